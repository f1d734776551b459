"""The sum of all features' rows at each position, for any character model.

The rows that models/compiled/ can merge are merged, in *planes* of eight columns, and cost one look-up for
each character. Only the other groups list their events, for row_sums.py:

    codes -> each plane ----------------------------------------------> sums
         '-> symbols -> the lexicon's words -> each other group's events -^
"""

import functools
from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import COLUMN, Lattice
from spacy_cws.native.arrays import aligned_zeros
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.features.group import NO_WORDS, Encoded, FeatureGroup, Limits
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.features.lexicon_table import MAX_WORD_LENGTH, list_known_words
from spacy_cws.segmenting.models.compiled.merging import merge, unmerged
from spacy_cws.segmenting.models.compiled.planes import write_plane
from spacy_cws.segmenting.models.compiled.scratch import BlockScratch
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.models.compiled.token_pairs import with_pairs_only
from spacy_cws.segmenting.models.row_sums import SPARE_ROWS, RowTable, add_rows
from spacy_cws.segmenting.models.structure import GroupWeights, Structure
from spacy_cws.text.batch import MARGIN, PAD

PIECE = 1 << 14  # a longer text is scored a piece at a time, as events take far more memory than sums
# More than any feature sees to either side: strings that recur are sought 500 characters away.
_CONTEXT = 1024
CAPACITY = PIECE + 2 * (_CONTEXT + MARGIN)  # positions
_MAX_PLANES = 2  # each takes some 10 MB, however small the model is


def by_edge(lattice: Lattice, transitions: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """scores[t, e] = rows[t, e's column] + transitions[e]."""
    scores = rows.take(lattice.edges[:, COLUMN], axis=1)
    scores += transitions
    return scores


class ScoreTables(NamedTuple):
    """An edge's score at t is (sums[t, its column] + its transition) / scale."""

    structure: Structure
    lexicon: Lexicon
    planes: list[Merged]
    others: list[tuple[FeatureGroup, RowTable]]
    transitions: np.ndarray
    scale: float

    @classmethod
    def of(
        cls,
        structure: Structure,
        lexicon: Lexicon,
        weights: tuple[GroupWeights, ...],
        transitions: np.ndarray,
        scale: float,
    ) -> "ScoreTables":
        size, planes, rest = structure.row_size, [], list(weights)
        if size <= _MAX_PLANES * LANES:
            for first in range(0, size, LANES):
                parts = [part.columns(first, LANES) for part in weights]
                planes.append(merge(lexicon, parts, np.zeros(LANES, np.int16), scale))
            planes = [plane._replace(trie=planes[0].trie) for plane in planes]
            rest = [left for part in weights if (left := unmerged(part))]
        others = [(part.group, RowTable.of(part, size)) for part in map(with_pairs_only, rest)]
        return cls(structure, lexicon, planes, others, transitions.astype(np.float32), scale)

    def edge_scores(self, sums: np.ndarray) -> np.ndarray:
        """float32[n, edges], not yet divided by the scale."""
        return by_edge(self.structure.lattice, self.transitions, sums)


class Scorer:
    """It has its own scratch, and so serves one thread at a time.

    After a batch of up to CAPACITY positions, `symbols` are the batch's, and so are `words` if any group or
    the caller wants those.
    """

    def __init__(self, tables: ScoreTables, wants_words: bool = False) -> None:
        lexicon, scratch = tables.lexicon, BlockScratch.with_capacity(CAPACITY)
        self._lexicon, self._symbols = lexicon, scratch.symbols
        self._padded = aligned_zeros((CAPACITY + 2 * SPARE_ROWS, tables.structure.row_size), np.float32)
        self._sums, word_sums = self._padded[SPARE_ROWS:], aligned_zeros((CAPACITY * LANES,), np.float32)
        self._planes = [
            functools.partial(write_plane.ready, plane, scratch, word_sums, self._sums, k * LANES)
            for k, plane in enumerate(tables.planes)
        ]
        listing = [(group, rows) for group, rows in tables.others if group.has_lister]
        self._extracting = [(group, rows) for group, rows in tables.others if not group.has_lister]
        wants_words = wants_words or any(group.reads_words for group, _ in listing)
        self._words, self._list_words = (
            np.empty((MAX_WORD_LENGTH * CAPACITY * wants_words, 4), np.int64),
            None,
        )
        if wants_words:
            self._list_words = functools.partial(list_known_words.ready, lexicon.table)
        self._listers = []
        for group, rows in listing:
            fill, events = group.lister(lexicon.alphabet, lexicon.table, Limits(CAPACITY, len(self._words)))
            self._listers.append((fill, functools.partial(add_rows.ready, rows, self._padded, events)))
        self.symbols, self.words = self._symbols[:0], NO_WORDS

    def sums(self, codes: np.ndarray) -> np.ndarray:
        """float32[n, row size] for a batch's codes. The next call overwrites the result."""
        n = len(codes)
        if n > CAPACITY:
            return self._sums_in_pieces(codes)
        for write in self._planes:
            write(codes)
        if self._planes:
            self.symbols = self._symbols[:n]
        else:
            self._sums[:n], self.symbols = 0, self._lexicon.alphabet.encode(codes)
        if self._list_words:
            self.words = self._words[: self._list_words(self.symbols, self._words)]
        for fill, add in self._listers:
            add(fill(self.symbols, self.words))
        if self._extracting:
            self._add_extracted(Encoded(codes, self._lexicon.alphabet, self._lexicon.table))
        return self._sums[:n]

    def _add_extracted(self, text: Encoded) -> None:
        for group, rows in self._extracting:
            events = group.extract(text)
            add_rows(rows, self._padded, events, len(events))

    def _sums_in_pieces(self, codes: np.ndarray) -> np.ndarray:
        sums = np.empty((len(codes), self._sums.shape[1]), np.float32)
        for start in range(0, len(codes), PIECE):
            before = min(start, _CONTEXT)
            piece = np.pad(codes[start - before : start + PIECE + _CONTEXT], MARGIN, constant_values=PAD)
            sums[start : start + PIECE] = self.sums(piece)[MARGIN + before : -MARGIN][:PIECE]
        return sums
