"""The plain way to score characters: each event's key is looked up, and its rows are added to its window."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Float32Rows, Int16Rows, Int64Rows, aligned_zeros
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import ask_for, get, make_table
from spacy_cws.native.vector import LANES, add_into, load, peek, poke, prefetch
from spacy_cws.segmenting.features.group import MAX_WIDTH, template_of
from spacy_cws.segmenting.models.structure import GroupWeights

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
    def of(cls, weights: GroupWeights, size: int) -> "RowTable":
        """`size` is that of a row of the sums."""
        keys, rows, widths, firsts = weights.keys, weights.rows, weights.widths(), weights.first_rows()
        offsets = np.array([window.offset for window in weights.group.windows])[template_of(keys)]
        padded = aligned_zeros((len(rows), size), np.int16)
        padded[:, : rows.shape[1]] = rows
        values = size * ((firsts << (2 * _FIELD_BITS)) + ((offsets + SPARE_ROWS) << _FIELD_BITS) + widths)
        return cls(make_table(keys, values, spare=len(keys) + 4 * min(len(keys), _SMALL_TABLE)), padded)


@prepared
def add_rows(table: RowTable, sums: Float32Rows, events: Int64Rows, count: int) -> None:
    """sums[SPARE_ROWS + position + offset + j] += the key's row j, for `count` events, which are overwritten.

    A block goes through three loops, so that the memory that each needs is on its way meanwhile.
    """
    keys, rows = table
    for block in range(0, count, _BLOCK):
        end = min(block + _BLOCK, count)
        # The first block asks for its own slots too, and a small table is in the cache already.
        for m in range(end if block else 0, min(end + _BLOCK, count) if len(keys) > 8 * _SMALL_TABLE else 0):
            ask_for(keys, peek(events, 2 * m + 1))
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
                add_into(sums, place + j, load(rows, source + j))
