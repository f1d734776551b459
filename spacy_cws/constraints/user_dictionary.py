"""The user dictionary as constraints: the leftmost, then longest, match fixes the gaps in and around it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.constraints.dictionary_file import MAX_ENTRY_LENGTH, Entries
from spacy_cws.native.jit import bare_kernel, inline, signed, subroutine, unsigned
from spacy_cws.native.table import SEED, extend_hash, find_slot, get, home_slot, new_table, times
from spacy_cws.native.vector import peek, prefetch
from spacy_cws.text.batch import CUT, JOIN, MARGIN, Batch
from spacy_cws.text.kinds import LETTER, SYLLABLE, kind_table

NO_POSITIONS = np.zeros(0, np.int32)
_PREFIX, _WORD = (
    1,
    2,
)  # in the table; a higher value is _WORD + 1 + the entry's place in the list of forced cuts
_ALONE = -1
_AHEAD = 32
_FIRST_KANA = 0x3040  # the jamo below it join into one hangul syllable


class DictionaryTables(NamedTuple):
    table: np.ndarray
    bloom: np.ndarray
    has_singles: bool
    forced: np.ndarray  # the offsets of each entry's forced cuts, and a 0


@inline
def _filter_slot(bloom: np.ndarray, first: int, second: int) -> tuple[int, int]:
    key = extend_hash(SEED, first << 21 ^ second)
    return unsigned(key >> 32 & (len(bloom) - 1)), key


@inline
def _filter_bits(key: int, third: int) -> int:
    mixed = times(key ^ third, 0x2545F4914F6CDD1D)
    return 1 << (mixed >> 58 & 63) | 1 << (mixed >> 52 & 63)


@bare_kernel
def _insert(
    table: np.ndarray, bloom: np.ndarray, codes: np.ndarray, starts: np.ndarray, values: np.ndarray
) -> None:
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
    table, bloom, has_singles, _ = tables
    bits = 0
    for i in range(start, end):
        first, second, third = peek(codes, i), peek(codes, i + 1), peek(codes, i + 2)
        slot, key = _filter_slot(bloom, first, second)
        pair, triple = _filter_bits(key, _ALONE), _filter_bits(key, third)
        likely = (bloom[slot] & pair == pair) | (bloom[slot] & triple == triple)
        if has_singles:
            slot, key = _filter_slot(bloom, first, _ALONE)
            likely |= bloom[slot] & _filter_bits(key, _ALONE) == _filter_bits(key, _ALONE)
        bits |= signed(likely) << (i - start)
    for i in range(start, end if bits else start):
        if bits >> (i - start) & 1:
            key = extend_hash(SEED, peek(codes, i))
            for j in range(1, 4):
                key = extend_hash(key, peek(codes, i + j))
                prefetch(table, 2 * home_slot(table, key))
    return bits


@subroutine
def _longest_entry(
    table: np.ndarray,
    kinds: np.ndarray,
    codes: np.ndarray,
    gaps: np.ndarray,
    start: int,
    limit: int,
    shortest: int,
) -> tuple[int, int]:
    """The end and value of the longest entry at `start` that ends by `limit`, and not inside a run."""
    key, best_end, best_value = SEED, start, 0
    for end in range(start + 1, limit + 1):
        key = extend_hash(key, signed(codes[end - 1]))
        value = get(table, key) if end - start >= shortest else 0
        if value >= _WORD and _may_cut(kinds, codes, gaps, end):
            best_end, best_value = end, value
        if not value and end - start > 2:
            break
    return best_end, best_value


@bare_kernel
def mark_entries(
    tables: DictionaryTables,
    kinds: np.ndarray,
    codes: np.ndarray,
    pattern_ends: np.ndarray,
    boundaries: np.ndarray,
    gaps: np.ndarray,
) -> None:
    """`boundaries` is sorted. If not empty, pattern_ends[i] is where the longest pattern match at i ends."""
    table, _, has_singles, forced = tables
    free, next_boundary = 0, 0
    likely_bits = 0
    for i in range(MARGIN, len(codes) - MARGIN):
        if (i - MARGIN) % _AHEAD == 0:
            likely_bits = _likely_starts(tables, codes, i, min(i + _AHEAD, len(codes) - MARGIN))
        likely, likely_bits = likely_bits & 1, likely_bits >> 1
        pattern_end = signed(pattern_ends[i]) if len(pattern_ends) else 0
        if not (likely or pattern_end) or i < free or not _may_cut(kinds, codes, gaps, i):
            continue
        while next_boundary < len(boundaries) and boundaries[next_boundary] <= i:
            next_boundary += 1
        limit = signed(boundaries[next_boundary]) if next_boundary < len(boundaries) else len(codes) - 1
        end, value = _longest_entry(table, kinds, codes, gaps, i, limit, 2 - has_singles)
        if end < pattern_end <= limit and _may_cut(kinds, codes, gaps, pattern_end):
            end, value = pattern_end, _WORD
        if value:
            for j in range(i + 1, end):
                gaps[j] = JOIN
            gaps[i] = gaps[end] = CUT
            place = value - _WORD - 1
            while place >= 0 and forced[place]:
                gaps[i + forced[place]] = CUT
                place += 1
            free = end


def _pattern_matches(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """As finditer, but through a moving window, lest a pattern such as \\d+室 take quadratic time."""
    position = 0
    while position + 2 * MAX_ENTRY_LENGTH < len(text):
        limit = position + MAX_ENTRY_LENGTH
        following = limit
        for match in pattern.finditer(text, position, limit + MAX_ENTRY_LENGTH):
            if match.start() >= limit:
                break
            following = max(limit, match.end())
            yield match
        position = following
    yield from pattern.finditer(text, position)


class UserDictionary:
    """Entries match by their exact characters. A filter that stays in the cache spares most look-ups."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self._patterns = [re.compile(pattern) for pattern in entries.patterns]
        forced: list[int] = []
        values = np.full(len(entries.words), _WORD)
        for k, offsets in enumerate(entries.words.values()):
            if offsets:
                values[k] += 1 + len(forced)
                forced += [*offsets, 0]
        batch = Batch.of(list(entries.words))
        lengths = np.diff(batch.starts) - MARGIN
        table = new_table(int(np.maximum(lengths - 2, 1).sum()))
        bloom = np.zeros(1 << max(len(lengths) // 3, 255).bit_length(), np.int64)
        _insert(table, bloom, batch.codes, batch.starts, values)
        self.tables = DictionaryTables(table, bloom, bool((lengths == 1).any()), np.array([*forced, 0]))

    def __len__(self) -> int:
        return len(self.entries.words) + len(self._patterns)

    def _pattern_ends(self, batch: Batch) -> np.ndarray:
        ends = np.zeros(len(batch.codes), np.int32)
        for k, offset in enumerate(batch.starts[:-1].tolist()):
            text = batch.text(k)
            for pattern in self._patterns:
                for match in _pattern_matches(pattern, text):
                    if 0 < len(word := match[0].strip()) < MAX_ENTRY_LENGTH:
                        start = offset + match.start() + match[0].index(word)
                        ends[start] = max(ends[start], start + len(word))
        return ends

    def constrain(self, batch: Batch, gaps: np.ndarray, boundaries: np.ndarray = NO_POSITIONS) -> None:
        """Change the rules' `gaps`. No match starts or ends inside a run, or spans one of `boundaries`."""
        pattern_ends = self._pattern_ends(batch) if self._patterns else NO_POSITIONS
        mark_entries(self.tables, kind_table(), batch.codes, pattern_ends, boundaries, gaps)
