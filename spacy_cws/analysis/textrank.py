"""TextRank (Mihalcea and Tarau 2004): a word matters if it stands near words that matter.

With w[i, j] the number of times that the words i and j stand in one window, the ranks solve

    r[i] = (1 - d) + d * sum over j of r[j] * w[i, j] / (sum over k of w[j, k])
"""

from collections.abc import Sequence

import numpy as np

from spacy_cws.text.arguments import checked_count
from spacy_cws.text.batch import MAX_TEXT_LENGTH

WINDOW = 5
_DAMPING = 0.85
_ROUNDS = 60  # each leaves at most the share d of the error


def ranks(nodes: np.ndarray, places: np.ndarray, window: int = WINDOW) -> np.ndarray:
    """The rank of each node. nodes[k] stands at places[k], which rise. A node is no neighbour of itself."""
    n_nodes, nodes = int(nodes.max(initial=-1)) + 1, nodes.astype(np.int64)
    pairs = [nodes[:0]]
    for step in range(1, min(window, len(nodes))):
        left, right = nodes[:-step], nodes[step:]
        are_near = (places[step:] - places[:-step] < window) & (left != right)
        pairs.append((np.minimum(left, right) * n_nodes + np.maximum(left, right))[are_near])
    edges, weights = np.unique(np.concatenate(pairs), return_counts=True)
    ends = np.divmod(edges, max(n_nodes, 1))
    sources, targets, weights = np.concatenate(ends), np.concatenate(ends[::-1]), np.tile(weights, 2)
    shares = _DAMPING * weights / np.bincount(sources, weights)[sources]
    rank: np.ndarray = np.ones(n_nodes)
    for _ in range(_ROUNDS):
        rank = 1 - _DAMPING + np.bincount(targets, shares * rank[sources], n_nodes)
    return rank


def textrank(words: Sequence[str | None], window: int = WINDOW) -> list[tuple[str, float]]:
    """(word, weight), the best first, whose weight is 1. None takes up a place, but is no candidate."""
    window = checked_count(window, "The window", MAX_TEXT_LENGTH)
    numbers: dict[str, int] = {}
    nodes = np.array([-1 if word is None else numbers.setdefault(word, len(numbers)) for word in words], int)
    places = np.flatnonzero(nodes >= 0)
    rank = ranks(nodes[places], places, window)
    weights = (rank / rank.max(initial=1 - _DAMPING)).round(12)  # so that equals keep the order of the text
    return sorted(zip(numbers, weights.tolist(), strict=True), key=lambda pair: -pair[1])
