"""Settling the gaps of which a character model is sure, so that a slower model need not look at them."""

import numpy as np

from spacy_cws.linear.lanes import BEFORE, LAST, Lanes, barrier, step
from spacy_cws.native.arrays import Float32Rows, Uint8s
from spacy_cws.native.floats import top_lane
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, load, peek, poke, store
from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.models.beam import clause_end
from spacy_cws.text.batch import CUT, JOIN, MARGIN


@inline
def _settle(
    forwards: Lanes, backwards: Lanes, lead: float, best: np.ndarray, rows: np.ndarray, gaps: np.ndarray
) -> None:
    """gaps[t] = CUT if (the best path with a cut at t) - (the best without) > lead, and JOIN if < -lead.

    The best path of all obeys every settled gap, so one path is always left.
    """
    scores = barrier(forwards, BEFORE)
    for t in range(len(gaps)):
        scores = step(forwards, scores, rows, t)[0] + barrier(forwards, peek(gaps, t))
        store(best, t * LANES, scores)
    rest = barrier(forwards, LAST)
    for t in range(len(gaps) - 1, -1, -1):
        through, gap = load(best, t * LANES) + rest, peek(gaps, t)
        difference = top_lane(through + barrier(forwards, CUT)) - top_lane(through + barrier(forwards, JOIN))
        poke(gaps, t, (CUT if difference > 0 else JOIN) if abs(difference) > lead else gap)
        rest = step(backwards, rest + barrier(forwards, gap), rows, t)[0]


@prepared
def settle_clauses(
    forwards: Lanes,
    backwards: Lanes,
    lead: float,
    best: Float32Rows,
    rows: Float32Rows,
    bonuses: Bonuses,
    gaps: Uint8s,
) -> None:
    """Change a batch's gaps, but not near a bonus, which only the word model sees.

    `lead` is in the units of the rows. Scratch: best is float32[n, LANES], for the best scores so far.
    """
    a = MARGIN
    while a < len(gaps) - 1:
        b, has_bonus = clause_end(gaps, a), False
        if len(bonuses.first):
            for k in range(bonuses.first[a], bonuses.first[b]):
                has_bonus |= bonuses.values[k] != 0
        if b - a > 1 and not has_bonus:
            _settle(forwards, backwards, lead, best, rows[a:b], gaps[a:b])
        a = b
