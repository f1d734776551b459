"""A lattice of up to eight states in the lanes of a vector, so that a step treats all states at once.

An edge's *rank* is its place among the edges that enter its target. For the scheme BIE:

    lane      B      I      E
    rank 0    B>B    B>I    B>E
    rank 1    E>B    I>I    I>E

A step takes one rank at a time. It moves the sources' scores and the edges' weights into the targets' lanes,
adds them, and keeps the larger. A step backwards does the same with the edges that leave each state.

`rows` is float32[n, 8 or 16], and an edge scores rows[t, its column] + its transition. Floats add whole
numbers exactly up to 2^24, so for those the results are the same as in lattice.py, ties included.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import (
    COLUMN,
    FORBIDDING_GAP,
    IMPOSSIBLE,
    IS_FINAL,
    SOURCE,
    TARGET,
    Lattice,
    text_range,
)
from spacy_cws.native.arrays import Float32Rows, Int32Rows, Int64s, Uint8Rows, Uint8s
from spacy_cws.native.floats import permuted, top_lane, where_above
from spacy_cws.native.jit import inline, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, load, peek, poke, splat, store, to_float
from spacy_cws.native.wide import as_uint8, lane_bits, lowest_bit
from spacy_cws.text.batch import CUT, FREE, JOIN

MAX_COLUMNS = 2 * LANES
LAST, BEFORE = JOIN + 1, JOIN + 2  # beside the kinds of gap: at a path's last position, and before its first
_LEVEL_MASK = 15  # scores are brought back to 0 at every sixteenth position, so that they stay exact
_FLAGS = np.repeat([0, 1], LANES)


class Lanes(NamedTuple):
    """Each array has a row for each rank. A lane with no edge of that rank has an impossible transition."""

    neighbours: Int32Rows  # the state at the edge's other end
    columns: Int32Rows
    transitions: Float32Rows
    barriers: Float32Rows  # by FREE, CUT, JOIN, LAST and BEFORE instead: 0 for an allowed state


def fits_lanes(lattice: Lattice) -> bool:
    return lattice.n_states <= LANES and lattice.n_columns <= MAX_COLUMNS


def _barriers(lattice: Lattice) -> np.ndarray:
    barriers, edges = np.full((BEFORE + 1, LANES), IMPOSSIBLE, np.float32), lattice.edges
    for gap in (FREE, CUT, JOIN):
        barriers[gap, edges[edges[:, FORBIDDING_GAP] != gap, TARGET]] = 0
    barriers[LAST, edges[edges[:, IS_FINAL] != 0, TARGET]] = barriers[BEFORE, lattice.initial] = 0
    return barriers


def make_lanes(lattice: Lattice, transitions: np.ndarray, backwards: bool = False) -> Lanes:
    own, other = lattice.edges[:, [SOURCE, TARGET] if backwards else [TARGET, SOURCE]].T
    ranks = np.array([np.count_nonzero(own[:e] == own[e]) for e in range(len(own))])
    neighbours, columns = np.zeros((2, ranks.max() + 1, LANES), np.int32)
    weights = np.full(neighbours.shape, IMPOSSIBLE, np.float32)
    neighbours[ranks, own], columns[ranks, own] = other, lattice.edges[:, COLUMN]
    weights[ranks, own] = transitions
    return Lanes(neighbours, columns, weights, _barriers(lattice))


@inline
def barrier(lanes: Lanes, gap: int) -> np.ndarray:
    return load(lanes.barriers, gap * LANES)


@inline
def _through_rank(lanes: Lanes, rank: int, scores: np.ndarray, rows: np.ndarray, t: int) -> np.ndarray:
    columns, size = load(lanes.columns, rank * LANES), rows.shape[1]
    low, high = permuted(load(rows, t * size), columns), permuted(load(rows, (t + 1) * size - LANES), columns)
    edges = where_above(splat(LANES), to_float(columns), low, high) + load(lanes.transitions, rank * LANES)
    return permuted(scores, load(lanes.neighbours, rank * LANES)) + edges


@inline
def step(lanes: Lanes, scores: np.ndarray, rows: np.ndarray, t: int) -> tuple[np.ndarray, np.ndarray]:
    """By state, the max over its edges of (scores[neighbour] + the edge's score at t), and that neighbour.

    All the results may be less by one amount.
    """
    best, chosen = _through_rank(lanes, 0, scores, rows, t), load(lanes.neighbours, 0)
    for rank in range(1, len(lanes.neighbours)):
        rival = _through_rank(lanes, rank, scores, rows, t)
        chosen = where_above(rival, best, load(lanes.neighbours, rank * LANES), chosen)
        best = where_above(rival, best, rival, best)
    if not t & _LEVEL_MASK:
        best = best - top_lane(best)
    return best, chosen


@inline
def _best_state(scores: np.ndarray) -> int:
    """Of equals, the first."""
    is_best = where_above(splat(top_lane(scores)), scores, load(_FLAGS, 0), load(_FLAGS, LANES))
    return lowest_bit(lane_bits(is_best))


@prepared
def write_best_cuts(
    lanes: Lanes, back: Uint8Rows, rows: Float32Rows, gaps: Uint8s, starts: Int64s, cuts: Uint8s
) -> None:
    """Viterbi, for each text of a batch. Scratch: back is uint8[n, LANES]."""
    for t in range(len(cuts)):
        poke(cuts, t, 1)
    for k in range(len(starts) - 1):
        a, b = text_range(starts, k)
        best = barrier(lanes, BEFORE)
        for t in range(a, b):
            best, sources = step(lanes, best, rows, t)
            best += barrier(lanes, peek(gaps, t))
            store(back, t * LANES, as_uint8(sources))
        state = _best_state(best + barrier(lanes, LAST))
        for t in range(b - 1, a - 1, -1):
            poke(cuts, t, lanes.barriers[CUT, unsigned(state)] == 0)
            state = peek(back, t * LANES + state)
