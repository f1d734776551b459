"""All the likely words of a line, straight from the rows that the predictor has left.

It is `list_likely` of models/probabilities.py for the BMES lattice without bonuses. confidence.py gives the
formula for one word. Here the backward pass comes first, so that the words come out by start and end.
"""

import numpy as np

from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.models.compiled.bmes import B_E, B_M, E_B, E_S, M_E, M_M, S_B, S_S, B, E, M, S
from spacy_cws.segmenting.models.compiled.confidence import LARGEST_SUM, exponentiate_sums
from spacy_cws.segmenting.models.probabilities import Posterior

_DRIFT = 1e20


@subroutine
def _backward(table: np.ndarray, sums: np.ndarray, gaps: np.ndarray, posterior: Posterior) -> float:
    """Return the sum over all paths. beta[t] is of the states after t characters.

    A division at each step would hold up the next, so the potentials are scaled only where beta drifts far.
    """
    stay_separate()
    beta = posterior.beta
    single, begin, end, middle = 1.0, 0.0, 0.0, 0.0  # the line feed is a word of its own
    for t in range(len(gaps) - 1, -1, -1):
        beta[t + 1, S], beta[t + 1, B], beta[t + 1, E], beta[t + 1, M] = single, begin, end, middle
        p = posterior.potentials[t]
        exponentiate_sums(table, sums, t, gaps[t], p)
        single, begin, end, middle = (
            p[S_S] * single + p[S_B] * begin,
            p[B_E] * end + p[B_M] * middle,
            p[E_S] * single + p[E_B] * begin,
            p[M_E] * end + p[M_M] * middle,
        )
        total = (single + begin) + (end + middle)
        if not 1 / _DRIFT < total < _DRIFT:
            single, begin, end, middle = single / total, begin / total, end / total, middle / total
            for e in range(LANES):
                p[e] /= total
    return single


@inline
def _add(spans: np.ndarray, count: int, start: int, end: int, is_likely: bool) -> int:
    """Each span is written, and only some are kept."""
    if count < len(spans):
        spans[count, 0], spans[count, 1] = start, end
    return count + is_likely


@subroutine
def list_likely_in_line(
    table: np.ndarray,
    sums: np.ndarray,
    gaps: np.ndarray,
    posterior: Posterior,
    least: float,
    spans: np.ndarray,
) -> int:
    """Return how many spans are words with at least this probability, and write those that fit.

    The arrays go by the n positions of a path, as in `rate_line`. spans is int32[capacity, 2].
    """
    stay_separate()
    total = _backward(table, sums, gaps, posterior)
    potentials, beta, count = posterior.potentials, posterior.beta, 0
    single, begin, end, middle = 1.0 / total, 0.0, 0.0, 0.0  # alpha, so that alpha * beta is a probability
    for start in range(len(gaps) - 1):
        p = potentials[start]
        single, begin, end, middle = (
            min(single * p[S_S] + end * p[E_S], LARGEST_SUM),
            min(single * p[S_B] + end * p[E_B], LARGEST_SUM),
            min(begin * p[B_E] + middle * p[M_E], LARGEST_SUM),
            min(begin * p[B_M] + middle * p[M_M], LARGEST_SUM),
        )
        count = _add(spans, count, start, start + 1, single * beta[start + 1, S] >= least)
        mass, t, state, closing, going_on = begin, start + 1, B, B_E, B_M
        while mass * beta[t, state] >= least:
            count = _add(spans, count, start, t + 1, mass * potentials[t, closing] * beta[t + 1, E] >= least)
            mass, t, state, closing, going_on = mass * potentials[t, going_on], t + 1, M, M_E, M_M
    return count
