"""The probabilities of a line's words, straight from the rows that the predictor has left.

It is models/probabilities.py for the BMES lattice without bonuses, with the four states in four variables:

                  他      在      博      物      馆
    states        S       S       B       M       E
    P(在)     = alpha[在, S] * beta[在, S]
    P(博物馆) = alpha[博, B] * potentials[物, B>M] * potentials[馆, M>E] * beta[馆, E]

Scores are 16-bit integers, so an exponential is the product of two look-ups, one for each byte.
"""

import numpy as np

from spacy_cws.native.arrays import Float64Rows, Float64s, Int16s, Uint8s
from spacy_cws.native.jit import inline, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, peek
from spacy_cws.segmenting.models.compiled.batches import edge_scores
from spacy_cws.segmenting.models.compiled.bmes import (
    B_E,
    B_M,
    E_B,
    E_S,
    M_E,
    M_M,
    N_STATES,
    S_B,
    S_S,
    B,
    E,
    M,
    S,
)
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.models.probabilities import FARTHEST
from spacy_cws.text.batch import CUT, FREE, JOIN, Batch

_BYTE = 256
_LOWEST_SCORE = -(1 << 15)
_ALLOWED = np.array(
    [[gap != (CUT if e & 2 else JOIN) for e in range(LANES)] for gap in (FREE, CUT, JOIN)], float
)
_CEILINGS = np.where(_ALLOWED, -_LOWEST_SCORE - 1, _LOWEST_SCORE).astype(np.int16)
LARGEST_SUM = 1e300  # beta could overflow where no path arrives


def falling_exponentials(scale: float) -> np.ndarray:
    """exp(-d / scale) is table[d % 256] * table[256 + d // 256], for each d below 65,536."""
    distances = np.concatenate([np.arange(_BYTE), _BYTE * np.arange(_BYTE)])
    return np.exp(-np.minimum(distances / scale, FARTHEST / 2))


@inline
def _inner_edge(follows_first: int, is_last: int) -> int:
    """The edge into a character that is not its word's first."""
    return (B_E if is_last else B_M) if follows_first else (M_E if is_last else M_M)


@inline
def exponentiate_sums(table: np.ndarray, sums: np.ndarray, t: int, gap: int, potentials: np.ndarray) -> None:
    """potentials[e] = exp(the score of e - that of the best allowed edge), or 0 if e is not allowed."""
    top = _LOWEST_SCORE
    for e in range(LANES):
        top = max(top, min(peek(sums, t * LANES + e), peek(_CEILINGS, gap * LANES + e)))
    for e in range(LANES):
        distance = max(top - peek(sums, t * LANES + e), 0)
        potential = table[unsigned(distance & (_BYTE - 1))] * table[unsigned(_BYTE + (distance >> 8))]
        potentials[e] = potential * _ALLOWED[unsigned(gap), e]


@prepared
def rate_line(
    table: Float64s,
    sums: Int16s,
    gaps: Uint8s,
    cuts: Uint8s,
    potentials: Float64Rows,
    alpha: Float64Rows,
    out: Float64s,
) -> None:
    """At the start of each word, out[t] = P(a cut before it, none inside, a cut after it); elsewhere 1.

    The arrays go by the n positions of a path, whose last is the line feed. sums is int16[n * 8]. Scratch:
    potentials is float64[n, 8] and alpha is float64[n, 4], both scaled so that each row of alpha sums to 1.
    """
    n = len(gaps)
    single, begin, end, middle = 1.0, 0.0, 0.0, 0.0
    for t in range(n):
        p = potentials[t]
        exponentiate_sums(table, sums, t, gaps[t], p)
        single, begin, end, middle = (
            single * p[S_S] + end * p[E_S],
            (single * p[S_B] + end * p[E_B]) * (t < n - 1),
            begin * p[B_E] + middle * p[M_E],
            begin * p[B_M] + middle * p[M_M],
        )
        inverse = 1.0 / ((single + begin) + (end + middle))
        single, begin, end, middle = single * inverse, begin * inverse, end * inverse, middle * inverse
        alpha[t, S], alpha[t, B], alpha[t, E], alpha[t, M] = single, begin, end, middle
        for e in range(LANES):
            p[e] *= inverse

    single, begin, end, middle = 1.0, 0.0, 0.0, 0.0  # now beta
    rest_of_word = 0.0  # from the word's next character on: its potentials, and beta at its end
    for t in range(n - 2, -1, -1):
        p = potentials[t + 1]
        rest_of_word *= p[_inner_edge(cuts[t], cuts[min(t + 2, n - 1)])]
        single, begin, end, middle = (
            min(p[S_S] * single + p[S_B] * begin, LARGEST_SUM),
            min(p[B_E] * end + p[B_M] * middle, LARGEST_SUM),
            min(p[E_S] * single + p[E_B] * begin, LARGEST_SUM),
            min(p[M_E] * end + p[M_M] * middle, LARGEST_SUM),
        )
        rest_of_word = (single if cuts[t] else end) if cuts[t + 1] else rest_of_word
        out[t] = min(alpha[t, S if cuts[t + 1] else B] * rest_of_word, 1.0) if cuts[t] else 1.0
    out[n - 1] = 1.0


def rate_batch(m: Merged, batch: Batch, gaps: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """float64[positions], as `rate_line` writes it for each text."""
    table, sums = falling_exponentials(m.scale), edge_scores(m, batch.codes).astype(np.int16)
    longest, found = int(np.diff(batch.starts).max(initial=0)), np.ones(len(gaps))
    potentials, alpha = np.empty((longest, LANES)), np.empty((longest, N_STATES))
    for path in batch.paths():
        rate_line(table, sums[path].ravel(), gaps[path], cuts[path], potentials, alpha, found[path])
    return found
