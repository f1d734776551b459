"""The compiled predictor on a batch, in blocks of whole texts that are small enough for the fastest cache.

    codes    ⏎⏎⏎ text ⏎⏎⏎ text ⏎⏎⏎ text ⏎⏎⏎ text ⏎⏎⏎
    blocks   |----------------------|
                                 |----------------------|

With texts of 600 characters, a block is two of them, as here. Neighbouring blocks share a margin.
"""

import numpy as np

from spacy_cws.native.arrays import Float32Rows, Uint8s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, load, store, to_float
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.models.compiled.jumps import LARGEST_BONUS, decode_with_jumps
from spacy_cws.segmenting.models.compiled.predictor import BLOCK, predict_block
from spacy_cws.segmenting.models.compiled.scratch import BlockScratch
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.text.batch import MARGIN, Batch

_NO_SCORES = np.zeros((0, LANES), np.float32)


@inline
def copy_scores(scratch: BlockScratch, n: int, scores: np.ndarray) -> None:
    """Those of a block of n positions, but for its first margin and its last two positions."""
    for t in range(MARGIN, n - 2):
        store(scores, t * LANES, to_float(load(scratch.sums, t * LANES)))


@prepared
def _predict(
    m: Merged,
    batch: Batch,
    gaps: Uint8s,
    bonuses: Bonuses,
    scratch: BlockScratch,
    cuts: Uint8s,
    scores: Float32Rows,
) -> None:
    codes, starts = batch
    first = 0
    for last in range(1, len(starts)):
        if starts[last] - starts[first] >= BLOCK or last == len(starts) - 1:
            a, b = starts[first] - MARGIN, starts[last]
            predict_block(m, codes[a:b], gaps[a:b], cuts[a:b], scratch, not len(bonuses.first))
            if len(bonuses.first):
                own = Bonuses(bonuses.first[a : b + 1], bonuses.lengths, bonuses.values)
                decode_with_jumps(m.scale, own, gaps[a:b], cuts[a:b], scratch)
            if len(scores):
                copy_scores(scratch, b - a, scores[a:b])
            first = last


def odd_bonuses(m: Merged, values: np.ndarray) -> np.ndarray:
    """Which of them jumps.py does not take."""
    return (values < 0) | (values > np.float64(LARGEST_BONUS / m.scale))


def can_decode(m: Merged, values: np.ndarray) -> bool:
    return not len(values) or not odd_bonuses(m, np.array([values.min(), values.max()])).any()


def predict(
    m: Merged, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, scores: np.ndarray = _NO_SCORES
) -> np.ndarray:
    """The cuts. The bonuses must be such as `can_decode` accepts."""
    longest = int((batch.starts[1:] - batch.starts[:-1]).max(initial=0))
    cuts = np.ones(len(gaps), np.uint8)
    _predict(m, batch, gaps, bonuses, BlockScratch.with_capacity(BLOCK + longest + MARGIN), cuts, scores)
    return cuts


def edge_scores(m: Merged, codes: np.ndarray) -> np.ndarray:
    """float32[n, edges] for a batch's codes, not yet divided by the scale."""
    scores = np.zeros((len(codes), LANES), np.float32)
    if len(codes) > MARGIN:  # the margins keep texts apart, so the batch can pass for one text
        predict(
            m,
            Batch(codes, np.array([MARGIN, len(codes)])),
            np.zeros(len(codes), np.uint8),
            NO_BONUSES,
            scores,
        )
    return scores
