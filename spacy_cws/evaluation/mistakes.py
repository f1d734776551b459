"""The commonest errors: stretches of text between two agreed cuts that are cut differently inside."""

import itertools
from collections import Counter
from typing import NamedTuple

import numpy as np

from spacy_cws.evaluation.alignment import Alignment, crossings

_CONTEXT_CHARS = 9


class Mistake(NamedTuple):
    gold: tuple[str, ...]
    predicted: tuple[str, ...]
    times: int
    before: str  # the context of the first occurrence
    after: str


def commonest_mistakes(alignment: Alignment, limit: int, *, only_crossings: bool = False) -> list[Mistake]:
    """Sentences whose characters differ from the gold's are left out."""
    text, edges, cuts = "".join(alignment.words), alignment.edges, alignment.cuts
    sentence_edges = edges[np.concatenate([[0], np.cumsum(alignment.counts[:, 2])])]
    agreed = np.flatnonzero(cuts[edges])  # indices into edges
    wrong = ~alignment.found[agreed[:-1]]
    if only_crossings:
        wrong &= np.logical_or.reduceat(crossings(alignment), agreed[:-1])
    differing = set(alignment.differing)
    counts: Counter[tuple[tuple[str, ...], tuple[str, ...]]] = Counter()
    contexts = {}
    for first, last in zip(agreed[:-1][wrong], agreed[1:][wrong], strict=True):
        start, end = edges[first], edges[last]
        sentence = int(np.searchsorted(sentence_edges, start, "right")) - 1
        if sentence in differing:
            continue
        offsets = start + np.flatnonzero(cuts[start : end + 1])
        key = tuple(alignment.words[first:last]), tuple(text[a:b] for a, b in itertools.pairwise(offsets))
        counts[key] += 1
        if key not in contexts:
            contexts[key] = (
                text[max(sentence_edges[sentence], start - _CONTEXT_CHARS) : start],
                text[end : min(sentence_edges[sentence + 1], end + _CONTEXT_CHARS)],
            )
    return [Mistake(*key, times, *contexts[key]) for key, times in counts.most_common(limit)]
