"""Numbering and counting the distinct ones among many spans or keys, with no Python object for each."""

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64Rows, Int64s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import (
    EMPTY,
    ask_for,
    find_slot,
    hash_range,
    make_table,
    new_table,
    table_items,
)
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.text.words import Spans

_KEYS_AT_ONCE = 1 << 15  # a table needs slots for all of them to be new
_AHEAD = 16  # a rare word's row is fetched from memory while so many others are dealt with


@prepared
def _hash_spans(codes: Uint32s, spans: Spans, keys: Int64s) -> None:
    for k in range(len(keys)):
        keys[k] = hash_range(codes, spans.starts[k], spans.ends[k])


@prepared
def _number_keys(table: Int64Rows, counts: Int64s, n_known: int, keys: Int64s, numbers: Int32s) -> int:
    """numbers[k] is that of keys[k], and counts[number] grows by 1. Return how many keys are known now."""
    for k in range(len(keys)):
        ask_for(table, peek(keys, min(k + _AHEAD, len(keys) - 1)))
        slot = find_slot(table, keys[k])
        if table[slot, 0] == EMPTY:
            table[slot, 0], table[slot, 1] = keys[k], n_known
            n_known += 1
        numbers[k] = table[slot, 1]
    for k in range(len(keys)):
        poke(counts, peek(numbers, k), peek(counts, peek(numbers, k)) + 1)
    return n_known


@prepared
def _count_documents(numbers: Int32s, documents: Int64s, tallies: Int64Rows) -> None:
    """numbers[k] stands in documents[k]. A number's tally is (how many documents, 1 + the last of them)."""
    for k in range(len(numbers)):
        prefetch(tallies, 2 * peek(numbers, min(k + _AHEAD, len(numbers) - 1)))
        row, mark = 2 * peek(numbers, k), peek(documents, k) + 1
        poke(tallies, row, peek(tallies, row) + (peek(tallies, row + 1) != mark))
        poke(tallies, row + 1, mark)


def span_keys(codes: np.ndarray, spans: Spans) -> np.ndarray:
    """int64: a hash of 63 bits for the characters of each span."""
    keys = np.empty(len(spans.starts), np.int64)
    _hash_spans(codes, spans, keys)
    return keys


def pair_keys(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """A key for each pair of numbers. The keys sort as the pairs do."""
    return (firsts.astype(np.int64) + 1) << 32 | seconds


def pairs_of(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return (keys >> 32) - 1, keys & 0xFFFFFFFF


def with_capacity(array: np.ndarray, n_rows: int) -> np.ndarray:
    """The array, or a copy with zeros after it, that has at least so many rows."""
    if len(array) >= n_rows:
        return array
    longer = np.zeros((2 * n_rows, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


class Numbering:
    """Gives keys the numbers 0, 1, 2... in the order in which they first come, and counts them."""

    def __init__(self) -> None:
        self._table, self._counts, self._n_known = new_table(0), np.zeros(0, np.int64), 0

    def __len__(self) -> int:
        return self._n_known

    def add(self, keys: np.ndarray) -> np.ndarray:
        """int32: the number of each key."""
        numbers = np.empty(len(keys), np.int32)
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            part = slice(start, start + _KEYS_AT_ONCE)
            most = self._n_known + len(keys[part])
            if 3 * most > 2 * len(self._table):
                known = self._table[self._table[:, 0] != EMPTY]
                self._table = make_table(known[:, 0], known[:, 1], len(keys[part]))
            self._counts = with_capacity(self._counts, most)
            self._n_known = _number_keys(self._table, self._counts, self._n_known, keys[part], numbers[part])
        return numbers

    @property
    def counts(self) -> np.ndarray:
        """By number."""
        return self._counts[: self._n_known]

    def keys(self) -> np.ndarray:
        """By number."""
        keys, numbers = table_items(self._table)
        return keys[numbers.argsort()]


class DocumentCounts:
    """In how many documents each number stands. The documents come one after another."""

    def __init__(self) -> None:
        self._tallies = np.zeros((0, 2), np.int64)

    def add(self, numbers: np.ndarray, documents: np.ndarray) -> None:
        self._tallies = with_capacity(self._tallies, int(numbers.max(initial=-1)) + 1)
        _count_documents(numbers, documents, self._tallies)

    def __getitem__(self, numbers: np.ndarray) -> np.ndarray:
        return self._tallies[numbers, 0]


def commonest(owners: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """For each distinct owner in rising order, the index of its highest count, or the first of equal ones."""
    highest = np.zeros(owners.max(initial=-1) + 1, counts.dtype)
    np.maximum.at(highest, owners, counts)
    best = np.flatnonzero(counts == highest[owners])
    return best[np.unique(owners[best], return_index=True)[1]]
