"""BMES Viterbi with bonuses above 0, on the rows that the predictor has left.

A span with a bonus is one more way from the state B at its start to the state E at its end: a jump, which
scores what the edges between would, and the bonus. With a bonus for 云杉苑:

        在        云        杉        苑        东
        S ------> B ------> M ------> E ------> B
                   `--- B>M + M>E + bonus ---^

The path without the jump stays, but can never win. That is why a bonus below 0 needs models/tracks.py.
"""

import numpy as np

from spacy_cws.constraints.bonuses import Bonuses
from spacy_cws.models.compiled.predictor import Scratch
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.vector import LANES, peek, poke
from spacy_cws.text.batch import CUT, JOIN, MARGIN

_S, _B, _E, _M = range(4)
_S_S, _S_B, _B_E, _B_M, _E_S, _E_B, _M_E, _M_M = range(LANES)
_IMPOSSIBLE = -(1 << 60)


@inline
def _edge(sums: np.ndarray, t: int, edge: int) -> int:
    return peek(sums, t * LANES + edge)


@inline
def _inside(sums: np.ndarray, start: int, length: int) -> int:
    """The edges of a word after its first. For a word of one character the result means nothing."""
    total = _edge(sums, start + 1, _B_M if length > 2 else _B_E)
    for t in range(start + 2, start + length):
        total += _edge(sums, t, _M_M if t + 1 < start + length else _M_E)
    return total


@subroutine
def decode_with_jumps(scale: float, bonuses: Bonuses, gaps: np.ndarray, cuts: np.ndarray, s: Scratch) -> None:
    """Write the block's cuts. `bonuses.first` goes by the block's positions."""
    n, sums = len(gaps), s.sums
    landing, jumped = s.open_hashes, s.entries  # the best jump to each position: its score, and its length
    for t in range(n):
        poke(landing, t, _IMPOSSIBLE)
    single, begin, end, middle = 0, _IMPOSSIBLE, _IMPOSSIBLE, _IMPOSSIBLE
    for t in range(MARGIN, n - 2):
        by_first = (
            single + _edge(sums, t, _S_S),
            single + _edge(sums, t, _S_B),
            begin + _edge(sums, t, _B_E),
            begin + _edge(sums, t, _B_M),
        )
        by_second = (
            end + _edge(sums, t, _E_S),
            end + _edge(sums, t, _E_B),
            middle + _edge(sums, t, _M_E),
            middle + _edge(sums, t, _M_M),
        )
        choices = signed(by_second[_S] > by_first[_S]) | (signed(by_second[_B] > by_first[_B]) << _B)
        choices |= (signed(by_second[_E] > by_first[_E]) << _E) | (signed(by_second[_M] > by_first[_M]) << _M)
        poke(cuts, t, choices)
        if_joined, if_cut = _IMPOSSIBLE * (peek(gaps, t) == JOIN), _IMPOSSIBLE * (peek(gaps, t) == CUT)
        single = max(max(by_first[_S], by_second[_S]) + if_joined, _IMPOSSIBLE)
        begin = max(max(by_first[_B], by_second[_B]) + if_joined, _IMPOSSIBLE)
        end = max(max(by_first[_E], by_second[_E]) + if_cut, _IMPOSSIBLE)
        middle = max(max(by_first[_M], by_second[_M]) + if_cut, _IMPOSSIBLE)
        poke(jumped, t, peek(jumped, t) * (peek(landing, t) > end))
        end = max(end, peek(landing, t))
        for k in range(peek(bonuses.first, t), peek(bonuses.first, t + 1)):
            length, bonus = peek(bonuses.lengths, k), signed(bonuses.values[k] * scale + 0.5)
            single += bonus * (length == 1)
            last, score = t + length - 1, begin + _inside(sums, t, length) + bonus
            is_better = (length > 1) & (score > peek(landing, last))
            poke(jumped, last, peek(jumped, last) + (length - peek(jumped, last)) * is_better)
            poke(landing, last, peek(landing, last) + (score - peek(landing, last)) * is_better)

    state, jump_start = _S, n
    for t in range(n - 3, MARGIN - 1, -1):
        is_landing = (state == _E) & (peek(jumped, t) != 0)
        jump_start = min(jump_start, t + 1 - peek(jumped, t) + n * (not is_landing))
        joined_before = state >> 1
        joined_earlier = (peek(cuts, t) >> state) & 1
        if t > jump_start:  # inside a jump Viterbi's choices do not count
            joined_earlier = signed(t - 1 > jump_start)
        else:
            jump_start = n
        poke(cuts, t, 1 - joined_before)
        state = (joined_earlier << 1) | joined_before
