"""The words that a model knows, and where they occur in a text."""

import dataclasses
import functools
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from spacy_cws.errors import ModelError
from spacy_cws.native.jit import bare_kernel, inline, kernel, signed
from spacy_cws.native.table import SEED, extend_hash, find_slot, get, new_table
from spacy_cws.text.alphabet import UNKNOWN_SIGN, Alphabet
from spacy_cws.text.batch import code_points

HEADER = "word\tcount\tauxiliary_count\toutside_count\toutside_tag\n"
COUNT, AUXILIARY, OUTSIDE, TAG = range(4)
MAX_WORD_LENGTH = 32
MAX_TAGS = 127
NEW_WORD_COUNT = 1  # a discovered word is trusted as far as one seen once in training

# A word's class packs, for each column, a bucket of so many bits at this shift. 0 is "not a word".
CLASS_FIELDS = {COUNT: (0, 3), AUXILIARY: (3, 2), OUTSIDE: (5, 3), TAG: (8, 7)}
CLASS_MASK = (1 << 15) - 1
_BUCKET_FLOORS = {
    COUNT: (1, 2, 3, 6, 20, 100),
    AUXILIARY: (1, 2, 6),
    OUTSIDE: (1, 4, 10, 40, 200, 1000, 10000),
}
_TAB, _NEWLINE = b"\t\n"


@inline
def continuation_bit(symbol: int) -> int:
    """Above its class, an entry has a 32-bit Bloom filter of the symbols that can follow it."""
    return 1 << (16 + (symbol & 31))


@bare_kernel
def _parse(codes: np.ndarray, bounds: np.ndarray, columns: np.ndarray) -> int:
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


@bare_kernel
def _insert(
    table: np.ndarray, symbol_of: np.ndarray, codes: np.ndarray, bounds: np.ndarray, slots: np.ndarray
) -> bool:
    """Enter each word and its prefixes; slots[line] is the word's. Return False if the table is too small."""
    room = 2 * len(table) // 3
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
            room -= table[slot, 0] != key
            if room < 0:
                return False
            table[slot, 0] = key
        slots[line] = slot
    return True


@kernel
def find_words(table: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """int64[m, 4]: start, length, class and hash of every lexicon word in the text, by start, then length."""
    found = np.empty((2 * len(symbols) + MAX_WORD_LENGTH, 4), np.int64)
    m = 0
    for start in range(len(symbols) - 1):
        if m + MAX_WORD_LENGTH > len(found):
            found = np.concatenate((found, np.empty_like(found)))
        key = SEED
        for end in range(start + 1, min(start + MAX_WORD_LENGTH + 1, len(symbols))):
            key = extend_hash(key, signed(symbols[end - 1]))
            entry = get(table, key)
            if entry & CLASS_MASK:
                found[m, 0], found[m, 1], found[m, 2], found[m, 3] = (
                    start,
                    end - start,
                    entry & CLASS_MASK,
                    key,
                )
                m += 1
            if not entry & continuation_bit(signed(symbols[end])):
                break
    return found[:m]


@kernel
def short_entries(table: np.ndarray, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The table's value for each string of two symbols, or of one where the second is negative."""
    entries = np.empty(len(firsts), np.int64)
    for k in range(len(firsts)):
        key = extend_hash(SEED, firsts[k])
        entries[k] = get(table, key if seconds[k] < 0 else extend_hash(key, seconds[k]))
    return entries


@dataclasses.dataclass(frozen=True)
class Entry:
    count: int = 0
    auxiliary: int = 0
    outside: int = 0
    tag: str = ""


class Lexicon:
    """The lexicon file's bytes (UTF-8, one word a line after HEADER), and a table of its folded words.

    The table maps the hash of each word, and of each prefix of one, to its class and continuation bits.
    Words that fold alike add their counts. Tags are numbered in order of first appearance, so a lexicon
    may grow at its end without any class changing its meaning.
    """

    def __init__(self, data: bytes, alphabet: Alphabet) -> None:
        self.data, self.alphabet = data, alphabet
        codes, bounds, self._columns = self._parsed()
        self._slots = np.empty(len(bounds), np.int32)
        self.table = new_table(len(bounds) * 5 // 4)
        while not _insert(self.table, alphabet.table, codes, bounds, self._slots):
            self.table = new_table(len(self.table))
        two = bounds[bounds[:, 1] - bounds[:, 0] > 1, 0]
        # For the compiled predictor: the first two symbols of every longer word.
        self.openings = np.stack([alphabet.encode(codes[two]), alphabet.encode(codes[two + 1])], axis=1)
        del codes, bounds
        self._classify(self.table, self._columns)

    @classmethod
    def of(cls, entries: Mapping[str, Entry], alphabet: Alphabet) -> "Lexicon":
        lines = (
            f"{word}\t{e.count or ''}\t{e.auxiliary or ''}\t{e.outside or ''}\t{e.tag}\n"
            for word, e in entries.items()
        )
        return cls((HEADER + "".join(lines)).encode("utf-8", "surrogatepass"), alphabet)

    def _text(self) -> str:
        return self.data[len(HEADER) :].decode("utf-8", "surrogatepass")

    def _parsed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        if not self.data.startswith(HEADER.encode()) or not self.data.endswith(b"\n"):
            raise ModelError("the lexicon lacks its header line or its end")
        codes = code_points(self._text())
        n_lines = self.data.count(b"\n") - 1
        bounds, columns = np.empty((n_lines, 2), np.int32), np.empty((n_lines, 4), np.int32)
        bad_line = _parse(codes, bounds, columns)
        if bad_line >= 0:
            raise ModelError(f"line {bad_line + 2} of the lexicon is malformed")
        _number_tags(columns, new_table(MAX_TAGS))
        return codes, bounds, columns

    def _classify(self, table: np.ndarray, columns: np.ndarray) -> None:
        table[:, 1] &= ~CLASS_MASK
        for column, floors in _BUCKET_FLOORS.items():
            buckets = np.searchsorted(floors, np.arange(floors[-1] + 1), side="right")
            _add_field(table, self._slots, columns, column, buckets << CLASS_FIELDS[column][0])
        _add_field(table, self._slots, columns, TAG, np.arange(MAX_TAGS + 1) << CLASS_FIELDS[TAG][0])

    def table_without(self, lines: np.ndarray, counts: np.ndarray, column: int) -> np.ndarray:
        """The table as it would be had these lines' words been seen so many times less."""
        columns, table = self._columns.copy(), self.table.copy()
        columns[lines, column] -= counts
        self._classify(table, columns)
        return table

    def entries(self) -> dict[str, Entry]:
        rows = (line.split("\t") for line in self._text().split("\n")[:-1])
        return {w: Entry(int(a or 0), int(b or 0), int(c or 0), tag) for w, a, b, c, tag in rows}

    @functools.cached_property
    def words(self) -> Sequence[str]:
        return [line.partition("\t")[0] for line in self._text().split("\n")[:-1]]

    @functools.cached_property
    def training_words(self) -> frozenset[str]:
        return frozenset(self.words[line] for line in np.flatnonzero(self._columns[:, COUNT]).tolist())

    def __len__(self) -> int:
        return len(self._slots)

    def equals(self, other: "Lexicon") -> bool:
        return self.data == other.data and np.array_equal(self.alphabet.table, other.alphabet.table)

    def with_words(self, words: Iterable[str], count: int) -> "Lexicon":
        """With these new words, as if each had been seen `count` times in training."""
        lines = "".join(f"{word}\t{count}\t\t\t\n" for word in words)
        return Lexicon(self.data + lines.encode("utf-8", "surrogatepass"), self.alphabet)


@bare_kernel
def _number_tags(columns: np.ndarray, seen: np.ndarray) -> None:
    """Replace each tag's hash by its number. Tags beyond MAX_TAGS count as none."""
    n_tags = 0
    for line in range(len(columns)):
        tag = signed(columns[line, TAG])
        slot = find_slot(seen, tag)
        if tag and not seen[slot, 0] and n_tags < MAX_TAGS:
            n_tags += 1
            seen[slot, 0], seen[slot, 1] = tag, n_tags
        columns[line, TAG] = seen[slot, 1] if tag else 0


def _add_field(
    table: np.ndarray, slots: np.ndarray, columns: np.ndarray, column: int, bits: np.ndarray
) -> None:
    _sum_into_classes(table, slots, columns, column, bits, np.zeros(len(table), np.int16))


@bare_kernel
def _sum_into_classes(
    table: np.ndarray,
    slots: np.ndarray,
    columns: np.ndarray,
    column: int,
    bits: np.ndarray,
    totals: np.ndarray,
) -> None:
    """class[slot] |= bits[the column's total over the slot's lines]; of several tags the highest counts."""
    for line in range(len(slots)):
        slot, value = slots[line], signed(columns[line, column])
        if slot >= 0 and value > 0:
            total = max(totals[slot], value) if column == TAG else totals[slot] + value
            totals[slot] = min(total, len(bits) - 1)
    for slot in range(len(table)):
        table[slot, 1] |= bits[totals[slot]]
