"""A first-order chain, in which each position has one of K states.

The lattice has a column of weights for each edge, which suits four tags. Here a feature has one weight for
each state, and the transitions have weights of their own. The states y[0], ..., y[n - 1] score

    T[START, y[0]] + sum of scores[t, y[t]] + sum of T[y[t - 1], y[t]] + T[END, y[n - 1]],

where T has K + 2 rows: one for each state that is left, then START = K and END = K + 1.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Float64Rows
from spacy_cws.native.jit import subroutine


class Marginals(NamedTuple):
    """What `add_marginals` fills, and its scratch."""

    states: Float64Rows  # [positions, K]
    transitions: Float64Rows  # [K + 2, K]
    alpha: Float64Rows  # [positions, K]
    beta: Float64Rows  # [2, K]

    @classmethod
    def with_capacity(cls, n_positions: int, n_states: int) -> "Marginals":
        rows = (n_positions, n_states + 2, n_positions, 2)
        return cls(*(np.zeros((n, n_states)) for n in rows))


@subroutine
def _normalise(row: np.ndarray) -> float:
    total = 0.0
    for j in range(len(row)):
        total += row[j]
    share = 1 / total
    for j in range(len(row)):
        row[j] *= share
    return total


@subroutine
def add_marginals(
    potentials: np.ndarray, steps: np.ndarray, steps_back: np.ndarray, sign: float, out: Marginals
) -> float:
    """Add `sign` times the probability of each state and the expected count of each transition. Return log Z.

    `potentials` is exp(scores), float64[n, K], and `steps` is exp(T). A 0 in either forbids.
    `steps_back` is the transpose of the first K rows of `steps`.

        alpha[t, j] ~ potentials[t, j] * sum over i of alpha[t - 1, i] * steps[i, j]
        beta[t, i]  ~ sum over j of steps[i, j] * potentials[t + 1, j] * beta[t + 1, j]

    Each row of alpha is scaled to sum to 1, and the scales multiply to Z. beta is scaled so that
    alpha[t, i] * beta[t, i] is the probability of state i at t.
    """
    n, k = potentials.shape
    alpha, beta, ahead = out.alpha, out.beta[0], out.beta[1]
    log_z = 0.0
    for t in range(n):
        row = alpha[t]
        for j in range(k):
            row[j] = 0.0 if t else steps[k, j]
        for i in range(k if t else 0):
            share, step = alpha[t - 1, i], steps[i]
            for j in range(k):
                row[j] += share * step[j]
        for j in range(k):
            row[j] *= potentials[t, j] * (steps[k + 1, j] if t == n - 1 else 1.0)
        log_z += np.log(_normalise(row))

    for j in range(k):
        beta[j] = 1.0
        out.transitions[k + 1, j] += sign * alpha[n - 1, j]
    for t in range(n - 1, -1, -1):
        for j in range(k):
            out.states[t, j] += sign * alpha[t, j] * beta[j]
            ahead[j] = beta[j] * potentials[t, j] * (steps[k + 1, j] if t == n - 1 else 1.0)
        if t == 0:
            break
        total = 0.0
        for i in range(k):
            beta[i] = 0.0
        for j in range(k):
            share, step = ahead[j], steps_back[j]
            for i in range(k):
                beta[i] += share * step[i]
        for i in range(k):
            total += alpha[t - 1, i] * beta[i]
        for i in range(k):
            beta[i] /= total
            share, step, counts = sign * alpha[t - 1, i] / total, steps[i], out.transitions[i]
            for j in range(k):
                counts[j] += share * step[j] * ahead[j]
    for j in range(k):
        out.transitions[k, j] += sign * alpha[0, j] * beta[j]
    return log_z
