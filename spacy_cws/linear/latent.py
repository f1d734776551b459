"""Summing out the latent states of a model without edge features, eight states at a time.

It gives what `lattice.label_scores` gives, which goes edge by edge. Here a position has only a weight for
each state, so a step of forward-backward is a product with one fixed matrix:

    alpha[t + 1] = (alpha[t] @ T) * p[t]      beta[t] = T @ (p[t] * beta[t + 1])
    P(edge s > u at t) is in proportion to alpha[t, s] * T[s, u] * p[t, u] * beta[t + 1, u]

T is exp(transitions), and p[t] is exp(rows[t]) for the states that gaps[t] allows. With k latent states, the
states of tag j are j * k to j * k + k - 1.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import (
    FORBIDDING_GAP,
    IS_FINAL,
    LEAST_EXPONENT,
    LEAST_MARGINAL,
    SOURCE,
    TARGET,
    Lattice,
    text_range,
)
from spacy_cws.native.arrays import Float32Rows, Float64Rows, Float64s, Int64Rows, Int64s, Uint8s, at_least
from spacy_cws.native.floats import lane_sum, to_double, where_above
from spacy_cws.native.jit import inline, stay_separate, subroutine, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, load, peek, splat, store, whole_vectors
from spacy_cws.text.batch import CUT, FREE, JOIN, Batch

_LAST = JOIN + 1  # beside the kinds of gap: at a path's last position
_DRIFT = (
    1e50  # a division at each step would hold up the next, so sums are scaled only when they drift so far
)


class _Tables(NamedTuple):
    """Rows of states are padded with zeros to whole vectors."""

    forwards: Float64Rows  # T
    backwards: Float64Rows  # T, transposed
    allowed: Float64Rows  # by FREE, CUT, JOIN and _LAST: 1 for an allowed state
    label_edges: Int64Rows
    n_latent: int
    initial: int


class _LatentScratch(NamedTuple):
    alpha: Float64Rows  # [positions + 1, states]
    beta: Float64s  # by state, at one position
    ahead: Float64s  # likewise: p * beta
    into_tag: Float64Rows  # [tag, s]: the mass of the edges from the state s into the tag's states
    masses: Float64s  # by edge of the tags' lattice
    from_tag: Float64s


@prepared
def _exponents(rows: Float32Rows, scale: float, n_states: int, out: Float32Rows) -> None:
    """out[t] = (rows[t] - max rows[t]) / scale, and no less than LEAST_EXPONENT."""
    size, least = rows.shape[1], splat(LEAST_EXPONENT)
    for t in range(len(rows)):
        top = rows[t, 0]
        for state in range(n_states):
            top = rows[t, state] if rows[t, state] > top else top
        for j in range(t * size, (t + 1) * size, LANES):
            exponents = (load(rows, j) - top) / scale
            exponents = where_above(exponents, splat(0), splat(0), exponents)  # of the padding
            store(out, j, where_above(exponents, least, exponents, least))


@inline
def _potentials(tables: _Tables, potentials: np.ndarray, gaps: np.ndarray, t: int, j: int) -> np.ndarray:
    size = potentials.shape[1]
    return to_double(load(potentials, t * size + j)) * load(tables.allowed, peek(gaps, t) * size + j)


@inline
def _keep_in_range(masses: np.ndarray, total: float) -> None:
    if not 1 / _DRIFT < total < _DRIFT:
        for state in range(len(masses)):
            masses[state] /= total


@subroutine
def _forward(tables: _Tables, potentials: np.ndarray, gaps: np.ndarray, alpha: np.ndarray) -> None:
    stay_separate()
    size, matrix = alpha.shape[1], tables.forwards
    for state in range(size):
        alpha[0, state] = state == tables.initial
    for t in range(len(gaps)):
        total = 0.0
        for j in range(0, size, LANES):
            masses = load(matrix, j) * alpha[t, 0]
            for source in range(1, len(matrix)):
                masses += load(matrix, source * size + j) * alpha[t, unsigned(source)]
            masses = masses * _potentials(tables, potentials, gaps, t, j)
            store(alpha, (t + 1) * size + j, masses)
            total += lane_sum(masses)
        _keep_in_range(alpha[t + 1], total)


@inline
def _step_back(tables: _Tables, scratch: _LatentScratch, t: int) -> float:
    """From `ahead`, the masses `into_tag` at t and the beta before. Return the sum of the masses."""
    size, k, matrix, total, all_beta = len(scratch.beta), tables.n_latent, tables.backwards, 0.0, 0.0
    for j in range(0, size, LANES):
        alpha, beta = load(scratch.alpha, t * size + j), to_double(splat(0))
        for tag in range(len(scratch.into_tag)):
            masses = to_double(splat(0))
            for target in range(tag * k, tag * k + k):
                masses += load(matrix, target * size + j) * scratch.ahead[unsigned(target)]
            store(scratch.into_tag, tag * size + j, masses * alpha)
            beta += masses
        store(scratch.beta, j, beta)
        total, all_beta = total + lane_sum(alpha * beta), all_beta + lane_sum(beta)
    _keep_in_range(scratch.beta, all_beta)
    return total


@inline
def _write_conditionals(tables: _Tables, scratch: _LatentScratch, total: float, out: np.ndarray) -> None:
    edges, k = tables.label_edges, tables.n_latent
    for tag in range(len(scratch.from_tag)):
        scratch.from_tag[tag] = 0.0
    for e in range(len(edges)):
        mass, tag = LEAST_MARGINAL * total, unsigned(edges[e, SOURCE])
        for source in range(k):
            mass += scratch.into_tag[unsigned(edges[e, TARGET]), unsigned(edges[e, SOURCE] * k + source)]
        scratch.masses[e] = mass
        scratch.from_tag[tag] += mass
    for e in range(len(edges)):
        out[e] = scratch.masses[e] / scratch.from_tag[unsigned(edges[e, SOURCE])]


@prepared
def _conditionals(
    tables: _Tables,
    scratch: _LatentScratch,
    potentials: Float32Rows,
    gaps: Uint8s,
    starts: Int64s,
    out: Float32Rows,
) -> None:
    """out[t, e] = P(the tag at t is e's target | the tag before is e's source), and 1 off the paths."""
    size = potentials.shape[1]
    for j in range(0, out.size, LANES):
        store(out, j, splat(1))
    for k in range(len(starts) - 1):
        a, b = text_range(starts, k)
        _forward(tables, potentials[a:b], gaps[a:b], scratch.alpha)
        for state in range(size):
            scratch.beta[state] = tables.allowed[_LAST, state]
        for t in range(b - 1, a - 1, -1):
            for j in range(0, size, LANES):
                store(scratch.ahead, j, load(scratch.beta, j) * _potentials(tables, potentials, gaps, t, j))
            _write_conditionals(tables, scratch, _step_back(tables, scratch, t - a), out[t])


def _tables(lattice: Lattice, labels: Lattice, transitions: np.ndarray) -> _Tables:
    edges, size = lattice.edges, whole_vectors(lattice.n_states)
    matrix, allowed = np.zeros((size, size)), np.zeros((_LAST + 1, size))
    matrix[edges[:, SOURCE], edges[:, TARGET]] = np.exp(
        np.maximum(transitions - transitions.max(), LEAST_EXPONENT)
    )
    for gap in (FREE, CUT, JOIN):
        allowed[gap, edges[:, TARGET]] = edges[:, FORBIDDING_GAP] != gap
    allowed[_LAST, edges[:, TARGET]] = edges[:, IS_FINAL]
    n, n_latent = lattice.n_states, lattice.n_states // labels.n_states
    return _Tables(matrix[:n], matrix.T[:n].copy(), allowed, labels.edges, n_latent, lattice.initial)


class LatentSums:
    """It has its own scratch, for `n` positions or so, and so serves one thread at a time."""

    def __init__(
        self, lattice: Lattice, labels: Lattice, transitions: np.ndarray, scale: float, n: int
    ) -> None:
        size, n_edges = whole_vectors(lattice.n_states), len(labels.edges)
        self._tables, self._scale = _tables(lattice, labels, transitions / scale), float(scale)
        by_state, by_tag = np.empty((2, size)), np.empty((labels.n_states, size))
        self._scratch = _LatentScratch(
            np.empty((n + 1, size)),
            by_state[0],
            by_state[1],
            by_tag,
            np.empty(n_edges),
            np.empty(labels.n_states),
        )
        self._potentials = np.empty((n, size), np.float32)
        self._out = np.empty((n, whole_vectors(n_edges)), np.float32)

    def label_rows(self, rows: np.ndarray, batch: Batch, gaps: np.ndarray) -> np.ndarray:
        """As `lattice.label_scores`, padded to whole vectors. The next call overwrites the result.

        NumPy takes exponentials and logarithms many at a time, which a kernel does not.
        """
        n, scratch = len(rows), self._scratch
        if n >= len(scratch.alpha):
            scratch = scratch._replace(alpha=at_least(scratch.alpha, n + 1))
        potentials, out = at_least(self._potentials, n)[:n], at_least(self._out, n)[:n]
        _exponents.ready(rows, self._scale, len(self._tables.forwards), potentials)
        _conditionals.ready(self._tables, scratch, np.exp(potentials, potentials), gaps, batch.starts, out)
        return np.log(out, out)
