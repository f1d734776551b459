"""The plain way to score characters: each event's key is looked up, and its rows are added to its window."""

from typing import NamedTuple

import numpy as np

from spacy_cws.features.group import MAX_WIDTH
from spacy_cws.native.arrays import Float32Rows, Int16Rows, Int16s, Int64Rows, Int64s, aligned_zeros
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import get, home_slot, make_table
from spacy_cws.native.vector import LANES, load, peek, poke, prefetch, store, to_float

SPARE_ROWS = MAX_WIDTH + 1  # of the sums, on either side, so that a window may reach beyond the text
_FIELD_BITS = 16
_FIELD_MASK = (1 << _FIELD_BITS) - 1
_BLOCK = 64  # events
_SMALL_TABLE = 1 << 12  # keys. It stays in the processor's cache even when mostly empty, which spares probes


class RowTable(NamedTuple):
    """A key's value is where its weights start | how far before its event they go | how many there are.

    All three count single weights, and the last two have _FIELD_BITS each. The middle one is measured in the
    sums with their spare rows.
    """

    keys: Int64Rows
    rows: Int16Rows

    @classmethod
    def of(
        cls, keys: np.ndarray, offsets: np.ndarray, widths: np.ndarray, rows: np.ndarray, size: int
    ) -> "RowTable":
        """Key k has the next widths[k] rows, for the positions from offsets[k] on."""
        padded = aligned_zeros((len(rows), size), np.int16)
        padded[:, : rows.shape[1]] = rows
        firsts = widths.cumsum() - widths
        values = size * ((firsts << (2 * _FIELD_BITS)) + ((offsets + SPARE_ROWS) << _FIELD_BITS) + widths)
        return cls(make_table(keys, values, room=len(keys) + 4 * min(len(keys), _SMALL_TABLE)), padded)


@prepared
def add_rows(table: RowTable, events: Int64Rows, sums: Float32Rows) -> None:
    """sums[SPARE_ROWS + position + offset + j] += the key's row j, for each event. `events` is overwritten.

    A block goes through three loops, so that the memory that each needs is on its way meanwhile.
    """
    keys, rows = table
    for block in range(0, len(events), _BLOCK):
        end = min(block + _BLOCK, len(events))
        for m in range(end, min(end + _BLOCK, len(events)) if len(keys) > 8 * _SMALL_TABLE else end):
            prefetch(keys, 2 * home_slot(keys, peek(events, 2 * m + 1)))
        n_found = block
        for m in range(block, end):
            found = get(keys, peek(events, 2 * m + 1))
            prefetch(rows, found >> (2 * _FIELD_BITS))
            prefetch(rows, (found >> (2 * _FIELD_BITS)) + (found & _FIELD_MASK) - 1)
            poke(events, 2 * n_found, peek(events, 2 * m))
            poke(events, 2 * n_found + 1, found)
            n_found += found != 0
        for m in range(block, n_found):
            found = peek(events, 2 * m + 1)
            source = found >> (2 * _FIELD_BITS)
            place = peek(events, 2 * m) * rows.shape[1] + ((found >> _FIELD_BITS) & _FIELD_MASK)
            for j in range(0, found & _FIELD_MASK, LANES):
                store(sums, place + j, load(sums, place + j) + to_float(load(rows, source + j)))


@prepared
def add_transitions(columns: Int64s, transitions: Int16s, sums: Float32Rows, scores: Float32Rows) -> None:
    """scores[t, e] = sums[t, columns[e]] + transitions[e]."""
    for e in range(len(columns)):
        column, own = np.uint64(columns[e]), np.float32(transitions[e])
        for t in range(len(scores)):
            scores[t, e] = sums[t, column] + own
