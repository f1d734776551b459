"""The arrays that the predictor's loops hand to one another.

For 他在博物馆, with 博物 and 博物馆 in the lexicon:

                  他     在     博     物     馆     ⏎
symbols           17     9      812    140    655    0       matching.py
character_facts   他     在     博     物     馆     ⏎       the same: with where each one's rows are
pair_facts        ⏎他    他在   在博   博物   物馆   馆⏎     the same
open_starts                     博                           the same: where a longer word may start
starting          0      0      3      0      0      0       the same: the lengths of the long words
spanning          0      0      0      3      3      0
ending            0      0      0      0      0      3
sums                            row    row    row    row     the same: those words' rows
located           ...    ...    ...    ...    ...    ...     locating.py: where all the other rows are
sums              row    row    row    row    row    row     predictor.py adds them, and decodes
cuts              1      1      1      0      0      1
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int16s, Int64s, Uint8s, Uint16s, Uint32s
from spacy_cws.native.vector import LANES
from spacy_cws.native.wide import WIDE

CHUNK = 128  # positions that are located, and then scored, together
N_LOCATED = 6
BEHIND = 8  # `neighbours` begins with so many zeros, since a position looks at those before it
AHEAD = 32  # positions between asking for a pair's cache line and reading it
_BEYOND = BEHIND + AHEAD + WIDE  # those, and a wide vector, may reach past the last position


class BlockScratch(NamedTuple):
    symbols: Uint16s
    character_facts: Uint32s
    pair_facts: Uint32s
    pair_keys: Uint32s  # these two go by a pair's first position
    pair_indices: Uint32s
    open_starts: Uint32s
    open_bases: Uint32s
    word_starts: Uint32s
    word_entries: Uint16s
    starting: Uint8s
    spanning: Uint8s
    ending: Uint8s
    neighbours: Uint16s  # what the positions nearby want to know of each
    located: Uint32s
    sums: Int16s
    landings: Int64s  # for jumps.py

    @classmethod
    def with_capacity(cls, n: int) -> "BlockScratch":
        arrays = {name: np.empty(n + _BEYOND, dtype) for name, dtype in _BY_POSITION.items()}
        return cls(
            located=np.empty(N_LOCATED * CHUNK, np.uint32), sums=np.empty(LANES * n, np.int16), **arrays
        )


_BY_POSITION = {
    name: np.dtype(kind.__metadata__[0])
    for name, kind in BlockScratch.__annotations__.items()
    if name not in ("located", "sums")
}
