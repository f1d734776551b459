"""Bonuses for spans of a text as whole words, and the kernels that find a soft dictionary's entries.

In 上海南站, with the entries 上海, 海南 and 南站 at a bonus of 6 each:

    position   ...  3   4   5   6   7
    character       上  海  南  站
    first           0   1   2   3   3      the spans at t are first[t] to first[t + 1] - 1
    lengths         2   2   2
    values          6   6   6
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Float32s, Int32s, Int64Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.jit import inline, signed
from spacy_cws.native.perfect_table import PerfectTable, make_perfect_table, place_of, value_at
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, find_slot, get, hash_range, home_slot, new_table
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.text.batch import CUT, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import CODE_BITS

# A string's value in the tables: 32 bits that say which characters may follow it, then 16 of its bonus.
_BONUS_BITS, _STEP = 16, 1 / 16
_BONUS_MASK, _NO_BONUS = (1 << _BONUS_BITS) - 1, 0
_ZERO = 1 << (_BONUS_BITS - 1)  # stands for a bonus of 0, so that negative ones fit
MAX_BONUS = (_ZERO - 1) * _STEP


class Bonuses(NamedTuple):
    """A value is in units of log probability. The spans of a position are ordered by length.

    Only spans that the gaps allow as words are listed. Without a soft dictionary, `first` is empty.
    """

    first: Int32s
    lengths: Int32s
    values: Float32s

    @classmethod
    def with_room(cls, n_positions: int, n_spans: int) -> "Bonuses":
        return cls(
            np.empty(n_positions + 1, np.int32), np.empty(n_spans, np.int32), np.empty(n_spans, np.float32)
        )

    def spans(self) -> np.ndarray:
        """int[m, 2]: the start and end of each."""
        starts = np.repeat(np.arange(len(self.first[1:])), np.diff(self.first))
        return np.stack([starts, starts + self.lengths], axis=1)

    def of_path(self, path: slice) -> "Bonuses":
        return self._replace(first=self.first[path.start : path.stop + 1])


NO_BONUSES = Bonuses(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))


class BonusTables(NamedTuple):
    """`folds` gives each code point its plain form.

    The others hold the entries of 1, 2 and more characters.
    """

    folds: Uint32s
    singles: Int32s  # by plain code point; as long as is needed, and ending with a 0
    pairs: PerfectTable  # also the beginnings of longer entries
    longer: Int64Rows  # by hash, with their beginnings of three or more characters


NO_BONUS_TABLES = BonusTables(
    np.zeros(0, np.uint32),
    np.zeros(0, np.int32),
    PerfectTable(np.zeros(0, np.uint16), np.zeros(0, np.int64)),
    new_table(0),
)


@inline
def bonus_of(bonuses: Bonuses, start: int, end: int) -> np.float32:
    if len(bonuses.first):
        for k in range(bonuses.first[start], bonuses.first[start + 1]):
            if bonuses.lengths[k] == end - start:
                return bonuses.values[k]
    return np.float32(0)


@inline
def _follower_bit(code: int) -> int:
    return 1 << (_BONUS_BITS + (code & 31))


@prepared
def _insert(table: Int64Rows, codes: Uint32s, starts: Int64s, ends: Int64s, bonuses: Int64s) -> None:
    for k in range(len(starts)):
        key = hash_range(codes, starts[k], starts[k] + 2)
        for i in range(starts[k] + 2, ends[k]):
            key = extend_hash(key, signed(codes[i]))
            slot = find_slot(table, key)
            table[slot, 0] = key
            table[slot, 1] |= bonuses[k] if i + 1 == ends[k] else _follower_bit(signed(codes[i + 1]))


def make_bonus_tables(words: Batch, values: np.ndarray, folds: np.ndarray) -> BonusTables:
    """The words must be folded, and differ from one another."""
    codes, starts, ends = words.codes.astype(np.int64), words.starts[:-1], words.starts[1:] - MARGIN
    stored = np.rint(np.clip(values, -MAX_BONUS, MAX_BONUS) / _STEP).astype(np.int64) + _ZERO
    is_single, is_longer = ends - starts == 1, ends - starts > 2
    singles = np.zeros(codes[starts[is_single]].max(initial=0) + 2, np.int32)
    singles[codes[starts[is_single]]] = stored[is_single]

    keys, place = np.unique(
        ((codes[starts] << CODE_BITS) | codes[starts + 1])[~is_single], return_inverse=True
    )
    facts = np.where(is_longer, 1 << (_BONUS_BITS + (codes[starts + 2] & 31)), stored)
    pair_values = np.zeros(len(keys), np.int64)
    np.bitwise_or.at(pair_values, place, facts[~is_single])

    longer = new_table(int((ends - starts - 2)[is_longer].sum()))
    _insert(longer, words.codes, starts[is_longer], ends[is_longer], stored[is_longer])
    # A perfect table has no key 0, which two null characters would make.
    return BonusTables(folds, singles, make_perfect_table(keys + 1, pair_values), longer)


@inline
def _pair_key(folded: np.ndarray, i: int) -> int:
    return ((peek(folded, i) << CODE_BITS) | peek(folded, i + 1)) + 1


@inline
def _list_span(out: Bonuses, count: int, length: int, value: int, is_possible: bool) -> int:
    """Write the span in any case, which saves a branch, and count it only if it is an entry that may be a
    word.
    """
    poke(out.lengths, count, length)
    poke(out.values, count, np.float32((value & _BONUS_MASK) - _ZERO) * np.float32(_STEP))
    return count + (is_possible & ((value & _BONUS_MASK) != _NO_BONUS))


@prepared
def fold(folds: Uint32s, codes: Uint32s, folded: Uint32s) -> None:
    for i in range(len(codes)):
        poke(folded, i, peek(folds, peek(codes, i)))


@prepared
def find_bonuses(tables: BonusTables, folded: Uint32s, gaps: Uint8s, at_pair: Int64s, out: Bonuses) -> int:
    """List the entries in a folded batch. Return how many there are, or -1 if `out` has too little room.

    Scratch: at_pair has a number for each position. The first two loops fetch ahead what the next will read.
    """
    n, singles, slots, longer = len(folded), tables.singles, tables.pairs.slots, tables.longer
    for i in range(n - MARGIN):
        place = place_of(tables.pairs.shifts, slots, _pair_key(folded, i))
        prefetch(slots, place)
        poke(at_pair, i, place)
    for i in range(n - MARGIN):
        value = value_at(slots, peek(at_pair, i), _pair_key(folded, i))
        poke(at_pair, i, value)
        goes_on = (value & _follower_bit(peek(folded, i + 2))) != 0
        key = extend_hash(
            extend_hash(extend_hash(SEED, peek(folded, i)), peek(folded, i + 1)), peek(folded, i + 2)
        )
        prefetch(longer, 2 * home_slot(longer, key) * goes_on)
    count = 0
    for i in range(n - MARGIN):
        poke(out.first, i, count)
        if count + 2 > len(out.lengths):
            return -1
        may_start, after_one, value = peek(gaps, i) != JOIN, peek(gaps, i + 1), peek(at_pair, i)
        single = peek(singles, min(peek(folded, i), len(singles) - 1))
        count = _list_span(out, count, 1, single, may_start & (after_one != JOIN))
        is_open, end = may_start & (after_one != CUT), i + 2
        count = _list_span(out, count, 2, value, is_open & (peek(gaps, end) != JOIN))
        key = extend_hash(extend_hash(SEED, peek(folded, i)), peek(folded, i + 1))
        # The margin is all cuts, so this ends within the batch.
        while is_open & (peek(gaps, end) != CUT) & ((value & _follower_bit(peek(folded, end))) != 0):
            if count == len(out.lengths):
                return -1
            key, end = extend_hash(key, peek(folded, end)), end + 1
            value = get(longer, key)
            count = _list_span(out, count, end - i, value, peek(gaps, end) != JOIN)
    for i in range(n - MARGIN, n + 1):
        poke(out.first, i, count)
    return count
