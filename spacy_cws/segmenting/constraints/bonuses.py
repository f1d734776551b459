"""Bonuses for spans of a text as whole words, and the kernels that find a soft dictionary's entries.

In 上海南站, with a bonus of 6 for 上海 and for 南站, and of 18 for all four characters:

    character    上         海     南     站
    first        0          3      5      7       the spans at t are first[t] to first[t + 1] - 1
    lengths      1  2  4    1  2   1  2   1  2
    values       0  6  18   0  0   0  6   0  0

Every position lists its spans of one and of two characters, if only with a bonus of 0. Short entries are so
common that asking whether there is one would cost more than adding nothing.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Float32s, Int16s, Int32s, Int64Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.jit import inline, signed, stay_separate, subroutine
from spacy_cws.native.perfect_hash import PerfectHash, locate_neighbours, perfect_hash, places_of
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import (
    SEED,
    ask_for,
    extend_hash,
    find_slot,
    get,
    hash_range,
    new_table,
)
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.native.wide import WIDE
from spacy_cws.text.batch import CUT, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import CODE_BITS, N_CODES

# A string's value in the tables: 32 bits that say which characters may follow it, and below them its bonus,
# as a signed number of 16 bits that counts in steps.
_BONUS_BITS, STEP = 16, 1 / 16
_BONUS_MASK = (1 << _BONUS_BITS) - 1
N_SHORT = 2  # the spans that every position lists
_CHUNK = 1024  # positions whose look-ups are under way together
_AHEAD = 32  # positions between asking for a pair's cache line and reading it
MAX_BONUS = (_BONUS_MASK >> 1) * STEP
_NO_SINGLES = np.zeros(N_CODES, np.int16)  # shared, as clearing it takes longer than making small tables


class Bonuses(NamedTuple):
    """A value is in units of log probability. The spans of a position are ordered by length.

    No span of three or more characters has a CUT inside, but otherwise the gaps may forbid a span. Without a
    soft dictionary, `first` is empty.
    """

    first: Int32s
    lengths: Int32s
    values: Float32s

    @classmethod
    def with_capacity(cls, n_positions: int, n_spans: int) -> "Bonuses":
        return cls(
            np.empty(n_positions + 1, np.int32), np.empty(n_spans, np.int32), np.empty(n_spans, np.float32)
        )

    def possible_spans(self, gaps: np.ndarray, sign: int = 1) -> np.ndarray:
        """int[m, 2]: the start and end of the allowed spans of two or more whose bonus has this sign."""
        starts = np.repeat(np.arange(len(self.first[1:])), np.diff(self.first))
        ends = starts + self.lengths
        is_allowed = (gaps[starts] != JOIN) & (gaps[starts + 1] != CUT) & (gaps[ends] != JOIN)
        return np.stack([starts, ends], axis=1)[is_allowed & (self.lengths > 1) & (sign * self.values > 0)]

    def times(self, factor: float) -> "Bonuses":
        return self._replace(values=self.values * np.float32(factor)) if len(self.values) else self

    def of_path(self, path: slice) -> "Bonuses":
        return self._replace(first=self.first[path.start : path.stop + 1])


NO_BONUSES = Bonuses(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))


class BonusTables(NamedTuple):
    """`folds` gives each code point its plain form.

    The others hold the entries of 1, 2 and more characters.
    """

    folds: Uint32s
    singles: Int16s  # by plain code point
    hashing: PerfectHash
    pairs: Int64Rows  # a key and its value in each place; also the beginnings of longer entries
    longer: Int64Rows  # by hash, with their beginnings of three or more characters


NO_BONUS_TABLES = BonusTables(
    np.zeros(0, np.uint32),
    np.zeros(0, np.int16),
    PerfectHash(np.zeros(0, np.uint16), 0),
    new_table(0),
    new_table(0),
)


class SearchScratch(NamedTuple):
    """Scratch for `find_bonuses`, by the positions of a chunk."""

    folded: Uint32s
    indices: Uint32s
    values: Int64s
    open_starts: Uint32s

    @classmethod
    def new(cls) -> "SearchScratch":
        folded, indices, open_starts = np.empty((3, _CHUNK + _AHEAD + WIDE), np.uint32)
        return cls(folded, indices, np.empty(_CHUNK, np.int64), open_starts)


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


def _pair_table(keys: np.ndarray, facts: np.ndarray) -> tuple[PerfectHash, np.ndarray]:
    """The value of a pair has the bits of all the facts with its key."""
    order = keys.argsort()
    keys, is_first = keys[order], np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    keys, values = keys[is_first], np.bitwise_or.reduceat(facts[order], is_first.nonzero()[0])
    firsts, seconds = (keys >> CODE_BITS).astype(np.uint32), (keys % (1 << CODE_BITS)).astype(np.uint32)
    hashing = perfect_hash(firsts, seconds)
    pairs, places = np.zeros((hashing.n_places, 2), np.int64), places_of(hashing, firsts, seconds)
    pairs[places, 0], pairs[places, 1] = keys, values
    return hashing, pairs


def make_bonus_tables(words: Batch, values: np.ndarray, folds: np.ndarray) -> BonusTables:
    """The words must be folded, and differ from one another."""
    codes, starts, ends = words.codes.astype(np.int64), words.starts[:-1], words.starts[1:] - MARGIN
    bounded = np.minimum(np.maximum(values, -MAX_BONUS), MAX_BONUS)
    stored, lengths = np.rint(bounded / STEP).astype(np.int64) & _BONUS_MASK, ends - starts
    is_single, is_longer = lengths == 1, lengths > 2
    singles = _NO_SINGLES
    if np.count_nonzero(is_single):
        singles = np.zeros(N_CODES, np.int16)
        singles[codes[starts[is_single]]] = stored[is_single]

    keys = (codes[starts] << CODE_BITS) | codes[starts + 1]
    facts = np.where(is_longer, 1 << (_BONUS_BITS + (codes[starts + 2] & 31)), stored)
    hashing, pairs = _pair_table(keys[~is_single], facts[~is_single])

    longer = new_table(int((lengths[is_longer] - 2).sum()))
    _insert(longer, words.codes, starts[is_longer], ends[is_longer], stored[is_longer])
    return BonusTables(folds, singles, hashing, pairs, longer)


@inline
def _pair_key(folded: np.ndarray, i: int) -> int:
    return (peek(folded, i) << CODE_BITS) | peek(folded, i + 1)


@inline
def _bonus_in(value: int) -> np.float32:
    return np.float32(np.int16(value)) * np.float32(STEP)


@prepared
def fold(folds: Uint32s, codes: Uint32s, folded: Uint32s) -> None:
    for i in range(len(codes)):
        poke(folded, i, peek(folds, peek(codes, i)))


@subroutine
def _look_up_pairs(tables: BonusTables, n: int, scratch: SearchScratch) -> int:
    """Fill scratch.values. Return at how many places a longer entry may start, and ask for its cache line."""
    stay_separate()
    pairs, folded, n_open = tables.pairs, scratch.folded, 0
    for i in range(_AHEAD):
        prefetch(pairs, peek(scratch.indices, i))
    for i in range(n):
        prefetch(pairs, peek(scratch.indices, i + _AHEAD))
        index = peek(scratch.indices, i)
        value = peek(pairs, index + 1) * (peek(pairs, index) == _pair_key(folded, i))
        poke(scratch.values, i, value)
        poke(scratch.open_starts, n_open, i)
        n_open += ((value >> _BONUS_BITS) >> (peek(folded, i + 2) & 31)) & 1
    for k in range(n_open):
        start = peek(scratch.open_starts, k)
        ask_for(tables.longer, hash_range(folded, start, start + 3))
    return n_open


@inline
def _list_short(
    tables: BonusTables, scratch: SearchScratch, chunk: int, i: int, out: Bonuses, count: int
) -> None:
    poke(out.first, chunk + i, count)
    poke(out.lengths, count, 1)
    poke(out.lengths, count + 1, 2)
    poke(out.values, count, _bonus_in(peek(tables.singles, peek(scratch.folded, i))))
    poke(out.values, count + 1, _bonus_in(peek(scratch.values, i)))


@subroutine
def _list_longer(
    tables: BonusTables, codes: np.ndarray, gaps: np.ndarray, start: int, out: Bonuses, count: int
) -> int:
    """The entries of three or more characters at `start`. Return the new count, or -1 if too many."""
    stay_separate()
    key, end = SEED, start + 2
    for i in range(start, end):
        key = extend_hash(key, peek(tables.folds, peek(codes, i)))
    while peek(gaps, end) != CUT:  # the margin is all cuts, so this ends within the batch
        if count == len(out.lengths):
            return -1
        key, end = extend_hash(key, peek(tables.folds, peek(codes, end))), end + 1
        value = get(tables.longer, key)
        bonus = _bonus_in(value)
        poke(out.lengths, count, end - start)
        poke(out.values, count, bonus)
        count += bonus != 0
        if not value & _follower_bit(peek(tables.folds, peek(codes, end))):
            break
    return count


@prepared
def find_bonuses(
    tables: BonusTables, codes: Uint32s, gaps: Uint8s, scratch: SearchScratch, out: Bonuses
) -> int:
    """List the spans of a batch. Return how many there are, or -1 if `out` is too small."""
    stay_separate()
    count = 0
    for chunk in range(0, len(codes) - MARGIN, _CHUNK):
        n = min(_CHUNK, len(codes) - MARGIN - chunk)
        fold(tables.folds, codes[chunk : chunk + n + 2], scratch.folded)
        locate_neighbours(tables.hashing, scratch.folded, n, 2, scratch.indices)
        n_open, listed = _look_up_pairs(tables, n, scratch), 0
        for k in range(n_open + 1):
            stop = peek(scratch.open_starts, k) + 1 if k < n_open else n
            if count + N_SHORT * (stop - listed) > len(out.lengths):
                return -1
            for i in range(listed, stop):
                _list_short(tables, scratch, chunk, i, out, count)
                count += N_SHORT
            if k < n_open and peek(gaps, chunk + stop) != CUT:
                count = _list_longer(tables, codes, gaps, chunk + stop - 1, out, count)
                if count < 0:
                    return -1
            listed = stop
    for i in range(len(codes) - MARGIN, len(codes) + 1):  # the last margin has no spans
        poke(out.first, i, count)
    return count
