"""Tag schemes as automata, and the exact algorithms on them.

A path has one edge for each character of a text and one for the line feed after it. `scores` is
float32[n, edges]. gaps[t] constrains the edge at t: CUT allows only edges that open a word, JOIN only
the others.
"""

import functools
from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int64Rows
from spacy_cws.native.jit import bare_kernel, inline, kernel, subroutine, unsigned
from spacy_cws.text.batch import CUT, MARGIN


class Scheme(NamedTuple):
    tags: tuple[str, ...]
    transitions: str
    opening: tuple[str, ...]
    closing: tuple[str, ...]  # the first is the tag of a one-character word, after which a text starts


SCHEMES = {
    # Edge e of BMES is three bits: no cut before the previous character, before this one, and after it.
    "BMES": Scheme(("S", "B", "E", "M"), "S>S S>B B>E B>M E>S E>B M>E M>M", ("B", "S"), ("S", "E")),
    "BIE": Scheme(("B", "I", "E"), "B>B B>I B>E I>I I>E E>B", ("B",), ("B", "E")),
    "six": Scheme(
        ("S", "B", "B2", "B3", "M", "E"),
        "S>S S>B B>B2 B>E B2>B3 B2>E B3>M B3>E M>M M>E E>S E>B",
        ("B", "S"),
        ("S", "E"),
    ),
}
SOURCE, TARGET, FORBIDDING_GAP, COLUMN, LABEL_EDGE, IS_FINAL = range(6)
IMPOSSIBLE = -np.inf
MAX_LATENT_STATES = 16
LEAST_EXPONENT, LEAST_MARGINAL = -80, 1e-30  # they keep every allowed edge possible


class Lattice(NamedTuple):
    """`edges` is int64[E, 6]. An edge takes its score from one of the `n_columns` columns of a weight row."""

    edges: Int64Rows
    n_states: int
    initial: int
    n_columns: int


@functools.cache
def make_lattice(scheme_name: str, latent_states: int = 1, edge_features: bool = True) -> Lattice:
    scheme, k = SCHEMES[scheme_name], latent_states
    edges: list[tuple[int, ...]] = []
    for label_edge, transition in enumerate(scheme.transitions.split()):
        left, right = transition.split(">")
        forbidding = CUT + (right in scheme.opening)
        for source in range(scheme.tags.index(left) * k, (scheme.tags.index(left) + 1) * k):
            for target in range(scheme.tags.index(right) * k, (scheme.tags.index(right) + 1) * k):
                column = len(edges) if edge_features else target
                edges.append((source, target, forbidding, column, label_edge, right in scheme.closing))
    n_states = len(scheme.tags) * k
    initial = scheme.tags.index(scheme.closing[0]) * k
    return Lattice(np.array(edges, np.int64), n_states, initial, len(edges) if edge_features else n_states)


@inline
def is_allowed(edges: np.ndarray, e: int, gaps: np.ndarray, t: int) -> bool:
    return edges[e, FORBIDDING_GAP] != gaps[t] and (t + 1 < len(gaps) or edges[e, IS_FINAL] != 0)


@inline
def opens_word(edges: np.ndarray, e: int) -> bool:
    return edges[e, FORBIDDING_GAP] != CUT


@inline
def text_range(starts: np.ndarray, k: int) -> tuple[int, int]:
    """The positions of text k's path in a batch."""
    return starts[k], starts[k + 1] - MARGIN + 1


@subroutine
def viterbi(
    lattice: Lattice,
    scores: np.ndarray,
    gaps: np.ndarray,
    best: np.ndarray,
    back: np.ndarray,
    path: np.ndarray,
) -> float:
    """Write the edges of argmax sum_t scores[t, path[t]] to `path`, and return that sum.

    Scratch: best is float64[2, states], back is int16[n, states]. Of equal edges the first wins.
    """
    edges, n = lattice.edges, len(gaps)
    for state in range(lattice.n_states):
        best[0, state] = 0.0 if state == lattice.initial else IMPOSSIBLE
    for t in range(n):
        now, after = t & 1, 1 - (t & 1)
        for state in range(lattice.n_states):
            best[after, state], back[t, state] = IMPOSSIBLE, 0
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                target = unsigned(edges[e, TARGET])
                score = best[now, unsigned(edges[e, SOURCE])] + scores[t, e]
                better = score > best[after, target]
                back[t, target] = e if better else back[t, target]
                best[after, target] = score if better else best[after, target]
    state = 0
    for other in range(lattice.n_states):
        if best[n & 1, other] > best[n & 1, state]:
            state = other
    total = best[n & 1, state]
    for t in range(n - 1, -1, -1):
        path[t] = back[t, state]
        state = edges[path[t], SOURCE]
    return total


@kernel
def best_paths(lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """int16[n]: the best edge at each position of a batch, and -1 in its margins."""
    paths = np.full(len(gaps), -1, np.int16)
    best, back = np.empty((2, lattice.n_states)), np.empty((len(gaps), lattice.n_states), np.int16)
    for k in range(len(starts) - 1):
        a, b = text_range(starts, k)
        viterbi(lattice, scores[a:b], gaps[a:b], best, back, paths[a:b])
    return paths


@kernel
def best_cuts(lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The cuts of `best_paths`."""
    cuts = np.ones(len(gaps), np.uint8)
    for t, edge in enumerate(best_paths(lattice, scores, gaps, starts)):
        cuts[t] = edge < 0 or opens_word(lattice.edges, edge)
    return cuts


@subroutine
def exponentiate(scores: np.ndarray, potentials: np.ndarray) -> float:
    """potentials[t] = exp(scores[t] - max scores[t]), kept above 0. Return the sum of the maxima."""
    total = 0.0
    for t in range(len(scores)):
        top = scores[t, 0]
        for e in range(scores.shape[1]):
            top = max(top, scores[t, e])
        for e in range(scores.shape[1]):
            potentials[t, e] = np.exp(max(scores[t, e] - top, np.float32(LEAST_EXPONENT)))
        total += top
    return total


@subroutine
def forward_backward(
    lattice: Lattice, potentials: np.ndarray, gaps: np.ndarray, alpha: np.ndarray, marginals: np.ndarray
) -> float:
    """marginals[t, e] = P(edge e at t), where P(path) is in proportion to prod_t potentials[t, path[t]].

    Return the log of the sum over allowed paths. Scratch: alpha is float64[n + 3, states], rescaled to
    sum to 1 at each step; its last two rows hold beta.
    """
    edges, n, n_states = lattice.edges, len(gaps), lattice.n_states
    for state in range(n_states):
        alpha[0, state] = state == lattice.initial
    log_z, product = 0.0, 1.0
    for t in range(n):
        for state in range(n_states):
            alpha[t + 1, state] = 0.0
        total = 0.0
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                mass = alpha[t, unsigned(edges[e, SOURCE])] * potentials[t, e]
                alpha[t + 1, unsigned(edges[e, TARGET])] += mass
                total += mass
        inverse = 1.0 / total
        for state in range(n_states):
            alpha[t + 1, state] *= inverse
        product *= total
        if not 1e-100 < product < 1e100:
            log_z, product = log_z + np.log(product), 1.0

    after, now = n + 1, n + 2
    for state in range(n_states):
        alpha[after, state] = 1.0
    for t in range(n - 1, -1, -1):
        for state in range(n_states):
            alpha[now, state] = 0.0
        total = 0.0
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                mass = potentials[t, e] * alpha[after, unsigned(edges[e, TARGET])]
                alpha[now, unsigned(edges[e, SOURCE])] += mass
                total += mass * alpha[t, unsigned(edges[e, SOURCE])]
        inverse = 1.0 / total
        for e in range(len(edges)):
            mass = potentials[t, e] * alpha[after, unsigned(edges[e, TARGET])] * inverse
            marginals[t, e] = (
                mass * alpha[t, unsigned(edges[e, SOURCE])] if is_allowed(edges, e, gaps, t) else 0.0
            )
        for state in range(n_states):
            alpha[now, state] *= inverse
        after, now = now, after
    return log_z + np.log(product)


@bare_kernel
def _project(
    lattice: Lattice, labels: Lattice, marginals: np.ndarray, mass: np.ndarray, out: np.ndarray
) -> None:
    for t in range(len(marginals)):
        for e in range(len(labels.edges)):
            out[t, e] = LEAST_MARGINAL
        for e in range(len(lattice.edges)):
            out[t, unsigned(lattice.edges[e, LABEL_EDGE])] += marginals[t, e]
        for state in range(labels.n_states):
            mass[state] = 0.0
        for e in range(len(labels.edges)):
            mass[unsigned(labels.edges[e, SOURCE])] += out[t, e]
        for e in range(len(labels.edges)):
            out[t, e] /= mass[unsigned(labels.edges[e, SOURCE])]


@kernel
def _below_the_best(scores: np.ndarray) -> np.ndarray:
    """As the exponents of `exponentiate`."""
    out = np.empty_like(scores)
    for t in range(len(scores)):
        top = scores[t, 0]
        for e in range(scores.shape[1]):
            top = scores[t, e] if scores[t, e] > top else top
        for e in range(scores.shape[1]):
            out[t, e] = max(scores[t, e] - top, np.float32(LEAST_EXPONENT))
    return out


@kernel
def _label_probabilities(
    lattice: Lattice, labels: Lattice, potentials: np.ndarray, gaps: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    out, marginals = np.ones((len(gaps), len(labels.edges)), np.float32), np.empty_like(potentials)
    alpha, mass = np.empty((len(gaps) + 3, lattice.n_states)), np.empty(labels.n_states)
    for k in range(len(starts) - 1):
        a, b = text_range(starts, k)
        forward_backward(lattice, potentials[a:b], gaps[a:b], alpha, marginals)
        _project(lattice, labels, marginals[: b - a], mass, out[a:b])
    return out


def label_scores(
    lattice: Lattice, labels: Lattice, scores: np.ndarray, gaps: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """float32[n, label edges]: log P(tag at t | tag at t - 1, text), with the latent states summed out.

    NumPy takes exponentials and logarithms many at a time, which a kernel does not.
    """
    return np.log(_label_probabilities(lattice, labels, np.exp(_below_the_best(scores)), gaps, starts))
