"""BMES Viterbi with bonuses above 0, on the rows that the predictor has left.

A word of one character is the state S, and one of two is the edge B>E, so their bonuses go onto edges. A
longer span is one more way from the state B at its start to the state E at its end: a jump, which scores what
the edges between would, and the bonus. With a bonus for 云杉苑:

        在        云        杉        苑        东
        S ------> B ------> M ------> E ------> B
                   `--- B>M + M>E + bonus ---^

The path without the jump stays, but can never win. That is why a bonus below 0 needs models/tracks.py.
"""

import numpy as np

from spacy_cws.native.jit import inline, signed, stay_separate, subroutine, unsigned
from spacy_cws.native.vector import LANES, load, peek, poke
from spacy_cws.segmenting.constraints.bonuses import N_SHORT, Bonuses
from spacy_cws.segmenting.models.compiled.bmes import B_M, M_E, M_M, N_STATES, B, E, S
from spacy_cws.segmenting.models.compiled.predictor import mark_margins, step_back
from spacy_cws.segmenting.models.compiled.scratch import CHUNK, BlockScratch
from spacy_cws.segmenting.models.compiled.viterbi_step import (
    first_scores,
    levelled,
    penalties_under,
    score_of,
    short_bonuses,
    viterbi_step,
    with_score,
)
from spacy_cws.text.batch import JOIN, MARGIN

LARGEST_BONUS = 1 << 22  # times the model's scale. With more, a chunk's sums might not fit in 32 bits.
_NO_JUMP = -(1 << 62)
_JUMPED = 1 << N_STATES  # a bit beside Viterbi's choices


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


@subroutine
def _take_off(scale: float, bonuses: Bonuses, t: int, begin: int, farthest: int, s: BlockScratch) -> int:
    """Note the jumps from t, whose state B scores `begin`. Return the farthest position with a landing.

    s.landings has the best jump's score for each position up to there, and s.word_starts has its start.
    """
    stay_separate()
    for k in range(peek(bonuses.first, t) + N_SHORT, peek(bonuses.first, t + 1)):
        length = peek(bonuses.lengths, k)
        last, bonus = t + length - 1, signed(bonuses.values[unsigned(k)] * np.float32(scale))
        for ahead in range(max(farthest, t) + 1, last + 1):
            poke(s.landings, ahead, _NO_JUMP)
        score, farthest = begin + _inside(s.sums, t, length) + bonus, max(farthest, last)
        if score > peek(s.landings, last):
            poke(s.landings, last, score)
            poke(s.word_starts, last, t)
    return farthest


@subroutine
def _forwards(scale: float, bonuses: Bonuses, gaps: np.ndarray, choices: np.ndarray, s: BlockScratch) -> None:
    """Write Viterbi's choices. A state's true score is `level` more than its lane of `best`."""
    stay_separate()
    best, level, farthest, earned = first_scores(), 0, 0, penalties_under(0)
    end = len(gaps) - MARGIN
    for first in range(MARGIN, end, CHUNK):
        best, top = levelled(best)
        level += top
        for t in range(first, min(first + CHUNK, end)):
            best, won = viterbi_step(best, load(s.sums, t * LANES), penalties_under(peek(gaps, t)) + earned)
            earned = short_bonuses(bonuses.values, peek(bonuses.first, t), scale)
            if t <= farthest and peek(s.landings, t) > level + score_of(best, E):
                best, won = with_score(best, E, peek(s.landings, t) - level), won | _JUMPED
            if peek(bonuses.first, t + 1) - peek(bonuses.first, t) > N_SHORT and peek(gaps, t) != JOIN:
                farthest = _take_off(scale, bonuses, t, level + score_of(best, B), farthest, s)
            poke(choices, t, won)
    poke(choices, end, viterbi_step(best, load(s.sums, end * LANES), earned)[1])  # the last line feed


@subroutine
def decode_with_jumps(
    scale: float, bonuses: Bonuses, gaps: np.ndarray, cuts: np.ndarray, s: BlockScratch
) -> None:
    """Write the block's cuts. `bonuses.first` goes by the block's positions."""
    _forwards(scale, bonuses, gaps, cuts, s)
    state, t = S, len(gaps) - MARGIN
    while t >= MARGIN:
        if peek(cuts, t) & (_JUMPED * (state == E)):
            start, state = peek(s.word_starts, t), B
            while t > start:
                poke(cuts, t, 0)
                t -= 1
        state, t = step_back(cuts, t, state), t - 1
    mark_margins(cuts)
