"""The lexicon as a hash table, and where its words occur in a text.

The table maps the hash of each word, and of each beginning of one, to an entry:

    bits 47 to 16: which symbols may follow     bits 14 to 0: the word's class, or 0 for no word
                                                14..8 tag | 7..5 outside | 4..3 auxiliary | 2..0 count
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.errors import ModelError
from spacy_cws.native.arrays import Int16s, Int32Rows, Int32s, Int64Rows, Int64s, Uint16s, Uint32s
from spacy_cws.native.jit import inline, signed
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, ask_for, extend_hash, find_slot, get, new_table
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.alphabet import UNKNOWN_SIGN, Alphabet
from spacy_cws.text.batch import MARGIN, code_points

COUNT, AUXILIARY, OUTSIDE, TAG = range(4)
MAX_WORD_LENGTH = 32
MAX_TAGS = 127

# A word's class packs, for each column, a bucket of so many bits at this shift. 0 is "not a word".
CLASS_FIELDS = {COUNT: (0, 3), AUXILIARY: (3, 2), OUTSIDE: (5, 3), TAG: (8, 7)}
CLASS_MASK = (1 << 15) - 1
CONTINUATION_SHIFT, CONTINUATION_BITS = 16, 32
_BUCKET_FLOORS = {
    COUNT: (1, 2, 3, 6, 20, 100),
    AUXILIARY: (1, 2, 6),
    OUTSIDE: (1, 4, 10, 40, 200, 1000, 10000),
}
_BLOCK = 64  # positions whose slots are asked for together
_TAB, _NEWLINE = b"\t\n"


@inline
def continuation_bit(symbol: int) -> int:
    """Above its class, an entry has a 32-bit Bloom filter of the symbols that can follow it."""
    return 1 << (CONTINUATION_SHIFT + (symbol & (CONTINUATION_BITS - 1)))


@prepared
def _parse(codes: Uint32s, bounds: Int32Rows, columns: Int32Rows) -> int:
    """Fill bounds[line] with the word's range and columns[line] with its fields; return a bad line, or -1.

    An empty count is 0. A tag is returned as a hash of its characters, 0 for none.
    """
    i = 0
    for line in range(len(bounds)):
        bounds[line, 0] = i
        while codes[i] != _TAB and codes[i] != _NEWLINE:
            i += 1
        bounds[line, 1] = i
        for column in range(4):
            if codes[i] != _TAB:
                return line
            i += 1
            value = 0
            while codes[i] != _TAB and codes[i] != _NEWLINE:
                if column != TAG and not 48 <= codes[i] <= 57:
                    return line
                value = (value * 131 + codes[i] if column == TAG else value * 10 + codes[i] - 48) & 0x7FFFFFFF
                i += 1
            columns[line, column] = value
        if codes[i] != _NEWLINE:
            return line
        i += 1
    return -1


@prepared
def _insert(table: Int64Rows, symbol_of: Uint16s, codes: Uint32s, bounds: Int32Rows, slots: Int32s) -> bool:
    """Enter each word and its prefixes; slots[line] is the word's. Return False if the table is too small."""
    spare = 2 * len(table) // 3
    for line in range(len(bounds)):
        start, end = bounds[line, 0], bounds[line, 1]
        key, slot = SEED, -1
        for i in range(start, end if end - start <= MAX_WORD_LENGTH else start):
            symbol = signed(symbol_of[codes[i]])
            if symbol <= UNKNOWN_SIGN:
                slot = -1
                break
            if slot >= 0:
                table[slot, 1] |= continuation_bit(symbol)
            key = extend_hash(key, symbol)
            slot = find_slot(table, key)
            spare -= table[slot, 0] != key
            if spare < 0:
                return False
            table[slot, 0] = key
        slots[line] = slot
    return True


@prepared
def list_known_words(table: Int64Rows, symbols: Uint16s, found: Int64Rows) -> int:
    """Return how many words there are, or -1 if `found` is too small."""
    m = 0
    for start in range(len(symbols) - 1):
        if m + MAX_WORD_LENGTH > len(found):
            return -1
        for ahead in range(start, min(start + _BLOCK, len(symbols) - 1) if start % _BLOCK == 0 else 0):
            single = extend_hash(SEED, peek(symbols, ahead))
            ask_for(table, single)
            ask_for(table, extend_hash(single, peek(symbols, ahead + 1)))
        key = SEED
        for end in range(start + 1, min(start + MAX_WORD_LENGTH + 1, len(symbols))):
            key = extend_hash(key, peek(symbols, end - 1))
            entry = get(table, key)
            for field, value in enumerate((start, end - start, entry & CLASS_MASK, key)):
                poke(found, 4 * m + field, value)
            m += (entry & CLASS_MASK) != 0
            if not entry & continuation_bit(peek(symbols, end)):
                break
    return m


def find_words(table: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """int64[m, 4]: start, length, class and hash of every lexicon word in the text, by start, then length."""
    found = np.empty((2 * len(symbols) + MAX_WORD_LENGTH, 4), np.int64)
    while (count := list_known_words(table, symbols, found)) < 0:
        found = np.empty((2 * len(found), 4), np.int64)
    return found[:count]


@inline
def count_first_words(words: np.ndarray, first: np.ndarray) -> None:
    """first[i] = how many of the words of `find_words` start before position i."""
    for i in range(len(first)):
        poke(first, i, 0)
    for w in range(len(words)):
        poke(first, peek(words, 4 * w) + 1, w + 1)
    so_far = 0
    for i in range(len(first)):
        so_far = max(so_far, peek(first, i))
        poke(first, i, so_far)


def whole_words(table: np.ndarray, symbols: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of a batch's texts, the numbers of those that are lexicon words, and their hashes."""
    found = find_words(table, symbols)
    numbers = np.searchsorted(starts, found[:, 0], "right") - 1
    is_whole = found[:, 1] == np.diff(starts)[numbers] - MARGIN
    return numbers[is_whole], found[is_whole, 3]


def bucket_of(classes: np.ndarray, column: int) -> np.ndarray:
    shift, bits = CLASS_FIELDS[column]
    return (classes >> shift) & ((1 << bits) - 1)


@prepared
def _number_tags(columns: Int32Rows, seen: Int64Rows) -> None:
    """Replace each tag's hash by its number. Tags beyond MAX_TAGS count as none."""
    n_tags = 0
    for slot in range(len(seen)):
        n_tags = max(n_tags, seen[slot, 1])
    for line in range(len(columns)):
        tag = signed(columns[line, TAG])
        slot = find_slot(seen, tag)
        if tag and not seen[slot, 0] and n_tags < MAX_TAGS:
            n_tags += 1
            seen[slot, 0], seen[slot, 1] = tag, n_tags
        columns[line, TAG] = seen[slot, 1] if tag else 0


def parse_lines(codes: np.ndarray, tags: np.ndarray, lines_before: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The bounds of each line's word, and its columns. Every line must end with a line feed.

    `tags` is a table for MAX_TAGS keys, which keeps the tags' numbers from one piece of a file to the next.
    """
    n_lines = np.count_nonzero(codes == _NEWLINE)
    bounds, columns = np.empty((n_lines, 2), np.int32), np.empty((n_lines, 4), np.int32)
    bad_line = _parse(codes, bounds, columns)
    if bad_line >= 0:
        raise ModelError(f"line {lines_before + bad_line + 2} of the lexicon is malformed")
    _number_tags(columns, tags)
    return bounds, columns


@inline
def combined(column: int, total: int, value: int) -> int:
    """A word's total in a column, after one more line. Of several tags the highest counts."""
    return max(total, value) if column == TAG else total + value


@prepared
def _sum_into_classes(
    table: Int64Rows, slots: Int32s, columns: Int32Rows, column: int, bits: Int64s, totals: Int16s
) -> None:
    """class[slot] |= bits[the column's total over the slot's lines]."""
    for line in range(len(slots)):
        slot, value = slots[line], signed(columns[line, column])
        if slot >= 0 and value > 0:
            totals[slot] = min(combined(column, signed(totals[slot]), value), len(bits) - 1)
    for slot in range(len(table)):
        table[slot, 1] |= bits[totals[slot]]


def class_bits(column: int) -> np.ndarray:
    """By a word's total in this column, that part of its class. Any higher total counts as the last."""
    if column == TAG:
        return np.arange(MAX_TAGS + 1) << CLASS_FIELDS[TAG][0]
    floors = _BUCKET_FLOORS[column]
    return np.searchsorted(floors, np.arange(floors[-1] + 1), side="right") << CLASS_FIELDS[column][0]


def classify(table: np.ndarray, slots: np.ndarray, columns: np.ndarray) -> None:
    """Give each word its class. Line k of the lexicon has slots[k], and the fields columns[k]."""
    table[:, 1] &= ~CLASS_MASK
    for column in CLASS_FIELDS:
        _sum_into_classes(table, slots, columns, column, class_bits(column), np.zeros(len(table), np.int16))


class Index(NamedTuple):
    """`slots` and `columns` go by line."""

    table: np.ndarray
    slots: np.ndarray
    columns: np.ndarray


def make_index(lines: str, alphabet: Alphabet) -> Index:
    """`lines` are those of the lexicon's file after its header, each with its line feed."""
    codes = code_points(lines)
    del lines
    bounds, columns = parse_lines(codes, new_table(MAX_TAGS))
    slots, table = np.empty(len(bounds), np.int32), new_table(len(bounds))
    while not _insert(table, alphabet.table, codes, bounds, slots):
        table = new_table(len(table))
    del codes, bounds
    classify(table, slots, columns)
    return Index(table, slots, columns)
