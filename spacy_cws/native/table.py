"""An open-addressing hash table from 64-bit keys to integers, and the hash of a string.

A table is int64[slots, 2], a key and its value in each row. `slots` is a power of two, and a table is
never more than two thirds full, so every probe ends. No table is stored in a model.
"""

import numpy as np

from spacy_cws.native.arrays import Int64Rows, Int64s
from spacy_cws.native.jit import inline, signed, unsigned
from spacy_cws.native.prepared import prepared

EMPTY = 0
SEED = 0x243F6A8885A308D3
_ODD = 0x9E3779B97F4A7C15 - (1 << 64)


def new_table(n_keys: int) -> np.ndarray:
    return np.zeros((1 << (3 * n_keys // 2 + 2).bit_length(), 2), np.int64)


@inline
def times(a: int, b: int) -> int:
    """a * b modulo 2^64. numba lets LLVM assume that a signed product never overflows."""
    return signed(unsigned(a) * unsigned(b))


@inline
def extend_hash(prefix: int, item: int) -> int:
    """The hash of a sequence, from that of its prefix (SEED for none) and its last item. Never EMPTY."""
    mixed = times(prefix ^ item, _ODD)
    return (mixed ^ ((mixed >> 29) & 0x7FFFFFFFF)) | (1 << 62)


@inline
def hash_range(items: np.ndarray, start: int, end: int) -> int:
    key = SEED
    for i in range(start, end):
        key = extend_hash(key, signed(items[i]))
    return key


@inline
def home_slot(table: np.ndarray, key: int) -> int:
    return (times(key, _ODD) >> 32) & (len(table) - 1)


@inline
def find_slot(table: np.ndarray, key: int) -> int:
    """The slot that holds `key`, or the empty one where it belongs."""
    slot = home_slot(table, key)
    while min(unsigned(table[slot, 0] ^ key), unsigned(table[slot, 0])):  # one branch for both ways to stop
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def get(table: np.ndarray, key: int) -> int:
    """The key's value, or 0."""
    return table[find_slot(table, key), 1]


@prepared
def _fill(table: Int64Rows, keys: Int64s, values: Int64s) -> None:
    for i in range(len(keys)):
        if keys[i] != EMPTY:
            slot = find_slot(table, keys[i])
            table[slot, 0] = keys[i]
            table[slot, 1] = values[i]


def make_table(keys: np.ndarray, values: np.ndarray, room: int = 0) -> np.ndarray:
    """A table of these pairs, with room for so many more."""
    table = new_table(len(keys) + room)
    _fill(table, np.array(keys, np.int64), np.array(values, np.int64))
    return table


def table_items(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The keys, sorted, and their values."""
    used = table[table[:, 0] != EMPTY]
    used = used[np.argsort(used[:, 0])]
    return used[:, 0].copy(), used[:, 1].copy()
