"""What the single call of compiled.py reads, and the arrays that it works in."""

from typing import NamedTuple

import numpy as np

from spacy_cws.lazy import cached
from spacy_cws.linear.lattice import Lattice, make_lattice
from spacy_cws.native.arrays import Float32Rows, Float64s, Int32Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.vector import LANES, load, splat, store
from spacy_cws.output.strings import READY_STRINGS
from spacy_cws.segmenting.constraints.bonuses import (
    Bonuses,
    BonusTables,
    SearchScratch,
)
from spacy_cws.segmenting.constraints.forced_entries import DictionaryTables
from spacy_cws.segmenting.models.compiled.batches import copy_scores
from spacy_cws.segmenting.models.compiled.scratch import BlockScratch
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.models.probabilities import Posterior, sum_paths
from spacy_cws.segmenting.models.tracks import Tracks, lay_tracks
from spacy_cws.text.batch import MARGIN
from spacy_cws.text.words import Spans

MAX_LINE_LENGTH = 2000  # a longer text takes the usual way, which releases the GIL


class LineTables(NamedTuple):
    merged: Merged
    rules: Uint8s  # it begins with the kinds of characters
    user: DictionaryTables
    soft: BonusTables
    soft_forced: DictionaryTables
    has_odd_bonuses: bool  # some that jumps.py does not take
    gives_probabilities: bool
    exponentials: Float64s


class LineScratch(NamedTuple):
    """There is one for the whole process, and the GIL guards it."""

    codes: Uint32s
    folded: Uint32s
    gaps: Uint8s
    pinned: Uint8s
    cuts: Uint8s
    block: BlockScratch
    search: SearchScratch
    bonuses: Bonuses
    spans: Spans
    likely: Int32Rows  # these three are for overlapping search
    listed: Spans
    overlapping: Spans
    ready_strings: Int64s
    lattice: Lattice
    scores: Float32Rows
    tracks: Tracks
    posterior: Posterior
    probabilities: Float64s


@cached
def line_scratch() -> LineScratch:
    n, lattice = MAX_LINE_LENGTH + 2 * MARGIN, make_lattice("BMES")
    return LineScratch(
        codes=np.empty(n, np.uint32),
        folded=np.empty(n, np.uint32),
        gaps=np.empty(n, np.uint8),
        pinned=np.empty(n, np.uint8),
        cuts=np.empty(n, np.uint8),
        block=BlockScratch.with_capacity(n),
        search=SearchScratch.new(),
        bonuses=Bonuses.with_capacity(n, 4 * n),
        spans=Spans.with_capacity(4 * n),
        likely=np.empty((2 * n, 2), np.int32),
        listed=Spans.with_capacity(4 * n),
        overlapping=Spans.with_capacity(4 * n),
        ready_strings=READY_STRINGS,
        lattice=lattice,
        scores=np.empty((n, LANES), np.float32),
        tracks=Tracks.with_capacity(n, 4 * n),
        posterior=Posterior.with_capacity(lattice, n, 4 * n),
        probabilities=np.empty(n),
    )


@inline
def bonuses_from(tables: LineTables, scratch: LineScratch, start: int) -> Bonuses:
    """Those that were found last, with `start` as the first position."""
    found = scratch.bonuses
    return Bonuses(
        found.first[start : len(found.first) * (len(tables.soft.folds) > 0)], found.lengths, found.values
    )


@subroutine
def sum_line_paths(tables: LineTables, scratch: LineScratch, n: int) -> bool:
    """Forward-backward on the line that was decoded last. Return False if the scratch is too small."""
    stay_separate()
    a, b = MARGIN, n - MARGIN + 1
    if not lay_tracks(bonuses_from(tables, scratch, a), b - a, scratch.tracks):
        return False
    copy_scores(scratch.block, n, scratch.scores)
    for t in range(a, b):
        store(scratch.scores, t * LANES, load(scratch.scores, t * LANES) / splat(tables.merged.scale))
    sum_paths(scratch.lattice, scratch.scores[a:b], scratch.gaps[a:b], scratch.tracks, scratch.posterior)
    return True
