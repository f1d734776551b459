"""The kernels that find a user dictionary's entries in a text, and fix the gaps in and around them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.jit import inline, signed, stay_separate, subroutine, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, ask_for, extend_hash, find_slot, get, new_table, times
from spacy_cws.native.vector import peek
from spacy_cws.native.wide import lowest_bit
from spacy_cws.text.batch import CUT, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import CODE_BITS, LETTER, SPACE, SYLLABLE

# Values in the table. One above WHOLE_ENTRY is WHOLE_ENTRY + 1 + the entry's place in the list of forced
# cuts.
_PREFIX, WHOLE_ENTRY = 1, 2
_ALONE = -1
_AHEAD = 32
_OPENER_MASK = 0xFFFF
_FIRST_KANA = 0x3040  # the jamo below it join into one hangul syllable


class DictionaryTables(NamedTuple):
    table: Int64Rows
    bloom: Int64s
    openers: Uint8s  # by the low bits of a code point: whether some entry starts with such a character
    has_singles: bool
    forced: Int64s  # the offsets of each entry's forced cuts, and a 0


@inline
def _filter_slot(bloom: np.ndarray, first: int, second: int) -> tuple[int, int]:
    key = extend_hash(SEED, (first << CODE_BITS) ^ second)
    return unsigned((key >> 32) & (len(bloom) - 1)), key


@inline
def _filter_bits(key: int, third: int) -> int:
    mixed = times(key ^ third, 0x2545F4914F6CDD1D)
    return (1 << ((mixed >> 58) & 63)) | (1 << ((mixed >> 52) & 63))  # two of a word's 64 bits


@prepared
def _insert(table: Int64Rows, bloom: Int64s, codes: Uint32s, starts: Int64s, values: Int64s) -> None:
    """The table gets each entry and its prefixes of three or more; the filter, its first three characters."""
    for k in range(len(values)):
        start, length = starts[k], starts[k + 1] - MARGIN - starts[k]
        slot, key = _filter_slot(
            bloom, signed(codes[start]), signed(codes[start + 1]) if length > 1 else _ALONE
        )
        bloom[slot] |= _filter_bits(key, signed(codes[start + 2]) if length > 2 else _ALONE)
        key = SEED
        for j in range(1, length + 1):
            key = extend_hash(key, signed(codes[start + j - 1]))
            if j > 2 or j == length:
                at = find_slot(table, key)
                table[at, 0], table[at, 1] = key, values[k] if j == length else max(table[at, 1], _PREFIX)


@inline
def _may_cut(kinds: np.ndarray, codes: np.ndarray, gaps: np.ndarray, i: int) -> bool:
    """Not inside a run or a Latin word. Kana and hangul run on from word to word, so they are open."""
    left, right = kinds[codes[i - 1]], kinds[codes[i]]
    if left == right == SYLLABLE and codes[i - 1] >= _FIRST_KANA and codes[i] >= _FIRST_KANA:
        return True
    return gaps[i] == CUT or (gaps[i] != JOIN and not left == right == LETTER)


@subroutine
def _likely_starts(tables: DictionaryTables, codes: np.ndarray, start: int, end: int) -> int:
    """A bit for each position where the filter allows an entry. Their slots are fetched side by side."""
    table, bloom, openers, has_singles, _ = tables
    bits = has_opener = 0
    for i in range(start, end):
        has_opener |= peek(openers, peek(codes, i) & _OPENER_MASK)
    for i in range(start, end if has_opener else start):  # a small dictionary mostly stops here
        first, second, third = peek(codes, i), peek(codes, i + 1), peek(codes, i + 2)
        slot, key = _filter_slot(bloom, first, second)
        pair, triple = _filter_bits(key, _ALONE), _filter_bits(key, third)
        likely = ((bloom[slot] & pair) == pair) | ((bloom[slot] & triple) == triple)
        if has_singles:
            slot, key = _filter_slot(bloom, first, _ALONE)
            single = _filter_bits(key, _ALONE)
            likely |= (bloom[slot] & single) == single
        bits |= signed(likely) << (i - start)
    waiting = bits
    while waiting:
        i, waiting = start + lowest_bit(waiting), waiting & (waiting - 1)
        key = extend_hash(SEED, peek(codes, i))
        for j in range(1, 4):
            key = extend_hash(key, peek(codes, i + j))
            ask_for(table, key)
    return bits


@subroutine
def _longest_entry(
    table: np.ndarray,
    kinds: np.ndarray,
    codes: np.ndarray,
    gaps: np.ndarray,
    pinned: np.ndarray,
    start: int,
    shortest: int,
) -> tuple[int, int]:
    """The end and value of the longest entry at `start` that spans no pinned gap, and ends inside no run."""
    key, best_end, best_value = SEED, start, 0
    for end in range(start + 1, len(codes)):
        key = extend_hash(key, signed(codes[end - 1]))
        value = get(table, key) if end - start >= shortest else 0
        if value >= WHOLE_ENTRY and _may_cut(kinds, codes, gaps, end):
            best_end, best_value = end, value
        if pinned[end] or (not value and end - start > 2):
            break
    return best_end, best_value


@inline
def _has_pin(pinned: np.ndarray, start: int, end: int) -> bool:
    found = False
    for gap in range(start + 1, end):
        found |= pinned[gap] != 0
    return found


@subroutine
def _fix_gaps(
    forced: np.ndarray,
    value: int,
    kinds: np.ndarray,
    codes: np.ndarray,
    start: int,
    end: int,
    pinned: np.ndarray,
    gaps: np.ndarray,
) -> None:
    """In and around a match, whose entry has this value in the table."""
    for j in range(start + 1, end):
        gaps[j], pinned[j] = JOIN, 1
    gaps[start] = gaps[end] = CUT
    pinned[start] = pinned[end] = 1
    place = value - WHOLE_ENTRY - 1
    while place >= 0 and forced[place]:
        gaps[start + forced[place]] = CUT
        place += 1
    for j in range(start + 1, end if value > WHOLE_ENTRY else 0):
        if gaps[j - 1] == CUT and kinds[codes[j - 1]] == SPACE:  # whitespace between words is all cuts
            gaps[j] = CUT


@prepared
def mark_entries(
    tables: DictionaryTables,
    kinds: Uint8s,
    codes: Uint32s,
    pattern_ends: Int32s,
    pinned: Uint8s,
    gaps: Uint8s,
) -> None:
    """The leftmost, then longest, match fixes its gaps. None starts or ends inside a run.

    pinned[i] says that someone with more right has fixed gap i, so that no match spans it. The gaps of the
    matches are pinned in turn. If not empty, pattern_ends[i] is where the longest pattern match at i ends.
    """
    stay_separate()
    free = 0
    for first in range(MARGIN, len(codes) - MARGIN, _AHEAD):
        stop = min(first + _AHEAD, len(codes) - MARGIN)
        waiting = _likely_starts(tables, codes, first, stop)
        for i in range(first, stop if len(pattern_ends) else first):
            waiting |= signed(pattern_ends[i] != 0) << (i - first)
        while waiting:
            i, waiting = first + lowest_bit(waiting), waiting & (waiting - 1)
            if i < free or not _may_cut(kinds, codes, gaps, i) or (pinned[i] and gaps[i] == JOIN):
                continue
            end, value = _longest_entry(tables.table, kinds, codes, gaps, pinned, i, 2 - tables.has_singles)
            pattern_end = signed(pattern_ends[i]) if len(pattern_ends) else 0
            if (
                end < pattern_end
                and _may_cut(kinds, codes, gaps, pattern_end)
                and not _has_pin(pinned, i, pattern_end)
            ):
                end, value = pattern_end, WHOLE_ENTRY
            if value:
                _fix_gaps(tables.forced, value, kinds, codes, i, end, pinned, gaps)
                free = end


def make_tables(words: Mapping[str, tuple[int, ...]]) -> DictionaryTables:
    """`words` maps each entry to the offsets at which it is cut."""
    forced: list[int] = []
    values = np.full(len(words), WHOLE_ENTRY, np.int64)
    for k, offsets in enumerate(words.values()):
        if offsets:
            values[k] += 1 + len(forced)
            forced += [*offsets, 0]
    batch = Batch.of(list(words))
    lengths = np.diff(batch.starts) - MARGIN
    table = new_table(int(np.maximum(lengths - 2, 1).sum()))
    bloom = np.zeros(1 << max(len(lengths) // 3, 255).bit_length(), np.int64)
    _insert(table, bloom, batch.codes, batch.starts, values)
    openers = np.zeros(_OPENER_MASK + 1, np.uint8)
    openers[batch.codes[batch.starts[:-1]] & _OPENER_MASK] = 1
    return DictionaryTables(
        table, bloom, openers, bool((lengths == 1).any()), np.array([*forced, 0], np.int64)
    )


# A kernel takes this in place of a dictionary that is not there, and knows it by its empty filter.
NO_ENTRIES = DictionaryTables(
    new_table(0), np.zeros(0, np.int64), np.zeros(0, np.uint8), False, np.zeros(1, np.int64)
)
