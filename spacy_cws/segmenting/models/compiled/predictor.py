"""The compiled predictor: a few short loops over a block of text, with hardly a branch in any.

matching.py looks everything up, and locating.py says where the rows are. Here they are added, and decoded.
"""

import numpy as np

from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.vector import LANES, load, peek, poke, prefetch, store
from spacy_cws.native.wide import WIDE, halves, load_wide
from spacy_cws.segmenting.models.compiled.locating import (
    BEFORE,
    GAP,
    OWN,
    PAIR,
    PATTERN,
    REPEAT,
    describe_neighbours,
    locate_chunk,
)
from spacy_cws.segmenting.models.compiled.matching import match_block
from spacy_cws.segmenting.models.compiled.scratch import CHUNK, BlockScratch
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.models.compiled.viterbi_step import (
    first_scores,
    levelled,
    penalties_under,
    viterbi_step,
)
from spacy_cws.text.batch import MARGIN

BLOCK = 1024
_AHEAD = 12  # positions between asking for a character's rows and reading them


@inline
def _two_rows(rows: np.ndarray, located: np.ndarray, j: int, offset: int) -> np.ndarray:
    """The sum of one half of each of a character's four groups."""
    own, before = peek(located, OWN + j), peek(located, BEFORE + j)
    pair, gap = peek(located, PAIR + j), peek(located, GAP + j)
    return (
        load_wide(rows, own + offset)
        + load_wide(rows, before + offset)
        + load_wide(rows, pair + offset)
        + load_wide(rows, gap + offset)
    )


@inline
def _score_forwards(m: Merged, gaps: np.ndarray, choices: np.ndarray, s: BlockScratch, decodes: bool) -> None:
    """Viterbi through all the block's texts at once, since the margins between them allow only S.

    Character i has a row for each position from i - 2 to i + 1, the first of which is then complete:

        sums[i - 2] += row 0 of character i + row 1 of i - 1 + row 2 of i - 2 + row 3 of i - 3

    A wide vector holds rows 0 and 1, or rows 2 and 3, so one addition serves two positions.
    """
    n, rows, located = len(gaps), m.rows, s.located
    two_back = one_back = load_wide(rows, 0)  # zeros
    waiting, best = load(rows, 0), first_scores()
    for first in range(2, n, CHUNK):
        stop = min(first + CHUNK, n)
        locate_chunk(first, stop, s)
        best = levelled(best)[0]
        for j in range(stop - first):
            t = first + j - 2
            prefetch(rows, peek(located, OWN + j + _AHEAD))
            prefetch(rows, peek(located, BEFORE + j + _AHEAD))
            near, far = _two_rows(rows, located, j, 0), _two_rows(rows, located, j, WIDE)
            now, later = halves(near + two_back)
            single_rows = load(rows, peek(located, PATTERN + j)) + load(rows, peek(located, REPEAT + j))
            row = (now + waiting) + (single_rows + load(s.sums, t * LANES))
            two_back, one_back, waiting = one_back, far, later
            store(s.sums, t * LANES, row)
            if decodes:
                best, won = viterbi_step(best, row, penalties_under(peek(gaps, t)))
                poke(choices, t, won)


@subroutine
def score_block(m: Merged, gaps: np.ndarray, s: BlockScratch) -> None:
    stay_separate()
    _score_forwards(m, gaps, gaps, s, False)


@subroutine
def _score_and_choose(m: Merged, gaps: np.ndarray, choices: np.ndarray, s: BlockScratch) -> None:
    stay_separate()
    _score_forwards(m, gaps, choices, s, True)


@inline
def mark_margins(cuts: np.ndarray) -> None:
    for t in range(MARGIN):
        cuts[t] = cuts[len(cuts) - 1 - t] = 1


@inline
def step_back(cuts: np.ndarray, t: int, state: int) -> int:
    """Turn Viterbi's choices at t into a cut, and return the state at t - 1.

    A state is two bits: no cut before the character, and none after it. An edge adds the bit before those.
    """
    joined_before = state >> 1
    joined_earlier = (peek(cuts, t) >> state) & 1
    poke(cuts, t, 1 - joined_before)
    return 2 * joined_earlier + joined_before


@subroutine
def _trace_back(cuts: np.ndarray) -> None:
    stay_separate()
    state = 0
    for t in range(len(cuts) - MARGIN, MARGIN - 1, -1):
        state = step_back(cuts, t, state)
    mark_margins(cuts)


@inline
def predict_block(
    m: Merged, codes: np.ndarray, gaps: np.ndarray, cuts: np.ndarray, s: BlockScratch, decodes: bool
) -> None:
    """Leave the edges' scores in s.sums, for all but the last two positions, and write the cuts if asked to.

    The block is a batch of its own.
    """
    match_block(m, codes, s, s.sums)
    describe_neighbours(len(codes), s)
    if decodes:
        _score_and_choose(m, gaps, cuts, s)
        _trace_back(cuts)
    else:
        score_block(m, gaps, s)
