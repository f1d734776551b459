"""BMES Viterbi with bonuses above 0, on the rows that the predictor has left.

A word of one character is an edge into S, and one of two is the edge B>E, so their bonuses go onto those
edges. A longer span is one more way from the state B at its start to the state E at its end: a jump, which
scores what the edges between would, and the bonus. With a bonus for 云杉苑:

        在        云        杉        苑        东
        S ------> B ------> M ------> E ------> B
                   `--- B>M + M>E + bonus ---^

The path without the jump stays, but can never win. That is why a bonus below 0 needs models/tracks.py.
"""

import numpy as np

from spacy_cws.constraints.bonuses import Bonuses
from spacy_cws.models.compiled.bmes import B_E, B_M, E_B, E_S, M_E, M_M, S_B, S_S, B, E, M, S
from spacy_cws.models.compiled.predictor import Scratch, mark_margins
from spacy_cws.native.jit import inline, signed, subroutine, unsigned
from spacy_cws.native.vector import LANES, peek, poke
from spacy_cws.text.batch import CUT, JOIN, MARGIN

_IMPOSSIBLE, _NO_JUMP = -(1 << 58), -(1 << 62)
# By the gap before a character: the penalty for its opening a word, and for its not doing so.
_IF_JOINED, _IF_CUT = (np.array([_IMPOSSIBLE * (gap == kind) for gap in range(3)]) for kind in (JOIN, CUT))


@inline
def _edge(sums: np.ndarray, t: int, edge: int) -> int:
    return peek(sums, t * LANES + edge)


@inline
def _inside(sums: np.ndarray, start: int, length: int) -> int:
    """The edges of a word of three or more characters, after its first."""
    total = _edge(sums, start + 1, B_M)
    for t in range(start + 2, start + length):
        total += _edge(sums, t, M_M if t + 1 < start + length else M_E)
    return total


@inline
def _in_lanes(bonuses: Bonuses, k: int, scale: float) -> int:
    return signed(bonuses.values[unsigned(k)] * np.float32(scale))


@inline
def _better(first: int, second: int, penalty: int) -> tuple[int, int]:
    """The score of a state with these two ways in, and 1 if the second is better."""
    return max(first, second) + penalty, signed(second > first)


@subroutine
def _forwards(scale: float, bonuses: Bonuses, gaps: np.ndarray, choices: np.ndarray, s: Scratch) -> None:
    """Write Viterbi's choices, and to s.entries the length of the jump by which E is best reached, or 0."""
    n, sums, landing, jumped = len(gaps), s.sums, s.open_hashes, s.entries
    for t in range(n):
        poke(landing, t, _NO_JUMP)
    single, begin, end, middle, pair_bonus = 0, _IMPOSSIBLE, _IMPOSSIBLE, _IMPOSSIBLE, 0
    for t in range(MARGIN, n - MARGIN):
        first = peek(bonuses.first, t)
        if_joined, if_cut = peek(_IF_JOINED, peek(gaps, t)), peek(_IF_CUT, peek(gaps, t))
        to_single = _better(single + _edge(sums, t, S_S), end + _edge(sums, t, E_S), if_joined)
        to_begin = _better(single + _edge(sums, t, S_B), end + _edge(sums, t, E_B), if_joined)
        to_end = _better(begin + _edge(sums, t, B_E) + pair_bonus, middle + _edge(sums, t, M_E), if_cut)
        to_middle = _better(begin + _edge(sums, t, B_M), middle + _edge(sums, t, M_M), if_cut)
        poke(choices, t, to_single[1] | (to_begin[1] << B) | (to_end[1] << E) | (to_middle[1] << M))
        poke(jumped, t, peek(jumped, t) * (peek(landing, t) > to_end[0]))
        single, begin = to_single[0] + _in_lanes(bonuses, first, scale), to_begin[0]
        end, middle = max(to_end[0], peek(landing, t)), to_middle[0]
        pair_bonus = _in_lanes(bonuses, first + 1, scale)
        for k in range(first + 2, peek(bonuses.first, t + 1)):
            length = peek(bonuses.lengths, k)
            last, score = t + length - 1, begin + _inside(sums, t, length) + _in_lanes(bonuses, k, scale)
            if score > peek(landing, last) and peek(gaps, t) != JOIN:
                poke(landing, last, score)
                poke(jumped, last, length)
    t = n - MARGIN  # the line feed after the last text is a word of its own
    poke(choices, t, end + _edge(sums, t, E_S) > single + _edge(sums, t, S_S))


@subroutine
def decode_with_jumps(scale: float, bonuses: Bonuses, gaps: np.ndarray, cuts: np.ndarray, s: Scratch) -> None:
    """Write the block's cuts. `bonuses.first` goes by the block's positions."""
    _forwards(scale, bonuses, gaps, cuts, s)
    state, t = S, len(gaps) - MARGIN
    while t >= MARGIN:
        if (state == E) * peek(s.entries, t):
            for _ in range(peek(s.entries, t) - 1):
                poke(cuts, t, 0)
                t -= 1
            state = B
        joined_before = state >> 1
        joined_earlier = (peek(cuts, t) >> state) & 1
        poke(cuts, t, 1 - joined_before)
        state, t = (joined_earlier << 1) | joined_before, t - 1
    mark_margins(cuts)
