"""The predictor's first half for any character model: a lane is then one of its columns, and no BMES edge."""

from spacy_cws.native.arrays import Float32Rows, Float32s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import LANES, load, splat, store, to_float
from spacy_cws.segmenting.models.compiled.locating import describe_neighbours
from spacy_cws.segmenting.models.compiled.matching import match_block
from spacy_cws.segmenting.models.compiled.predictor import score_block
from spacy_cws.segmenting.models.compiled.scratch import BlockScratch
from spacy_cws.segmenting.models.compiled.tables import Merged


@prepared
def write_plane(
    m: Merged, s: BlockScratch, word_sums: Float32s, sums: Float32Rows, first_column: int, codes: Uint32s
) -> None:
    """sums[t, first_column : first_column + LANES] = the sum of the merged rows at t.

    The long words' rows are summed apart, as floats. In a run of letters or digits, so many words overlap
    that 16 bits would not hold their sum.
    """
    n = len(codes)
    for t in range(n):
        store(word_sums, t * LANES, splat(0))
    match_block(m, codes, s, word_sums)
    describe_neighbours(n, s)
    score_block(m, s.starting[:n], s)  # it wants an array of the block's length, and reads none of it
    for t in range(n):
        total = to_float(load(s.sums, t * LANES)) + load(word_sums, t * LANES)
        store(sums, t * sums.shape[1] + first_column, total)
