"""The Viterbi algorithm for the chain of chain.py, in 16-bit integers and sixteen states at a time.

    best[t, j] = scores[t, j] + max over i of (best[t - 1, i] + T[i, j])

Most states i cannot win for any j. Let b be the best state at t - 1. Then i can beat b somewhere only if

    best[t - 1, i] + slack[b, i] > best[t - 1, b],   where slack[b, i] = max over j of (T[i, j] - T[b, j]).

Only those are tried, which are mostly one or two, and the result is still exact.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int16Rows
from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.vector import peek, poke, store
from spacy_cws.native.wide import WIDE, lane_bits, largest_lane, load_wide, lowest_bit, maximum

FORBIDDEN = -12_000  # far below any real score, and twice it still fits into 16 bits
_LOWEST = -(1 << 15)


def lanes_for(n_states: int) -> int:
    return -(-n_states // WIDE) * WIDE


class Steps(NamedTuple):
    """The transitions, with each row padded to whole vectors by states that are never chosen."""

    forward: Int16Rows  # T
    backward: Int16Rows  # its first K rows, transposed
    slack: Int16Rows

    @classmethod
    def of(cls, transitions: np.ndarray) -> "Steps":
        k = transitions.shape[1]
        between = transitions[:k].astype(np.int32)
        slack = np.array([(between - row).max(axis=1) for row in between]).clip(_LOWEST, -_LOWEST - 1)
        padding = ((0, 0), (0, lanes_for(k) - k))
        parts = (np.ascontiguousarray(part, np.int16) for part in (transitions, between.T, slack))
        return cls(*(np.pad(part, padding, constant_values=_LOWEST) for part in parts))


@inline
def _add_row(target: np.ndarray, at: int, source: np.ndarray, row: int, lanes: int) -> None:
    for j in range(0, lanes, WIDE):
        store(target, at + j, load_wide(target, at + j) + load_wide(source, row * lanes + j))


@inline
def _best_state(scores: np.ndarray, at: int, lanes: int, n_states: int) -> int:
    """The first of the highest of scores[at : at + lanes]."""
    tops = load_wide(scores, at)
    for j in range(WIDE, lanes, WIDE):
        tops = maximum(tops, load_wide(scores, at + j))
    top, best = largest_lane(tops), 0
    for j in range(lanes - WIDE, -1, -WIDE):
        bits = lane_bits(load_wide(scores, at + j) == top)
        best = j + lowest_bit(bits) if bits else best
    return min(best, n_states - 1)


@subroutine
def best_states(steps: Steps, scores: np.ndarray, n: int, states: np.ndarray) -> None:
    """Write the best path's states. `scores` is int16[n + 1 or more, lanes], and is overwritten."""
    k, lanes = steps.slack.shape
    incoming = n * lanes  # the spare row
    _add_row(scores, 0, steps.forward, k, lanes)
    for t in range(n - 1):
        before = t * lanes
        best = _best_state(scores, before, lanes, k)
        fall = min(-peek(scores, before + best), -_LOWEST - 1)
        for j in range(0, lanes, WIDE):  # the best becomes 0, so that no sum grows with the chain
            store(scores, before + j, load_wide(scores, before + j) + fall)
            store(scores, incoming + j, load_wide(steps.forward, best * lanes + j))
        for first in range(0, lanes, WIDE):
            hopes = load_wide(scores, before + first) + load_wide(steps.slack, best * lanes + first)
            bits = lane_bits(hopes >= 1)
            while bits:
                state, bits = first + lowest_bit(bits), bits & (bits - 1)
                behind = peek(scores, before + state)
                for j in range(0, lanes, WIDE):
                    rival = load_wide(steps.forward, state * lanes + j) + behind
                    store(scores, incoming + j, maximum(load_wide(scores, incoming + j), rival))
        _add_row(scores, before + lanes, scores, n, lanes)

    _add_row(scores, (n - 1) * lanes, steps.forward, k + 1, lanes)
    for t in range(n - 1, -1, -1):
        state = _best_state(scores, t * lanes, lanes, k)
        poke(states, t, state)
        if t:
            _add_row(scores, (t - 1) * lanes, steps.backward, state, lanes)
