"""An open-addressing hash table from 64-bit keys to integers, and the hash of a string.

A table is int64[slots, 2], a key and its value in each row. `slots` is a power of two, and a table is
never more than two thirds full, so every probe ends. No table is stored in a model.
"""

import numpy as np

from spacy_cws.native.arrays import Int64Rows, Int64s
from spacy_cws.native.jit import inline, signed, stay_separate, subroutine, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.native.wide import lowest_bit

EMPTY = 0
SEED = 0x243F6A8885A308D3
_ODD = 0x9E3779B97F4A7C15 - (1 << 64)
_AHEAD = 24  # look-ups between asking for a slot and reading it
_BLOCK = 62  # look-ups, with a bit for each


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
    """From the product's highest bits, since only those depend on all of the key, its template too."""
    return (((times(key, _ODD) >> 32) & 0xFFFFFFFF) * len(table)) >> 32


@inline
def find_slot(table: np.ndarray, key: int) -> int:
    """The slot that holds `key`, or the empty one where it belongs."""
    slot = home_slot(table, key)
    # One branch serves both ways to stop.
    while min(unsigned(peek(table, 2 * slot) ^ key), unsigned(peek(table, 2 * slot))):
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def get(table: np.ndarray, key: int) -> int:
    """The key's value, or 0."""
    return peek(table, 2 * find_slot(table, key) + 1)


@inline
def ask_for(table: np.ndarray, key: int) -> None:
    """Have the key's slot on its way from memory."""
    prefetch(table, 2 * home_slot(table, key))


@subroutine
def get_all(table: np.ndarray, keys: np.ndarray, count: int, values: np.ndarray) -> None:
    """values[k] = get(table, keys[k]) for k < count. The two arrays may be one.

    The first loop tries each key's own slot, with no branch, so the processor waits for many slots at once.
    Only the keys that met another key there go on to the second.
    """
    stay_separate()
    for k in range(min(count, _AHEAD)):
        ask_for(table, peek(keys, k))
    for block in range(0, count, _BLOCK):
        unsettled = 0
        for k in range(block, min(block + _BLOCK, count)):
            ask_for(table, peek(keys, min(k + _AHEAD, count - 1)))
            key = peek(keys, k)
            place = 2 * home_slot(table, key)
            met, value = peek(table, place), peek(table, place + 1)
            is_other = (met != key) & (met != EMPTY)
            poke(values, k, key if is_other else value)
            unsettled |= is_other << (k - block)
        while unsettled:
            k = block + lowest_bit(unsettled)
            poke(values, k, get(table, peek(values, k)))
            unsettled &= unsettled - 1


@prepared
def _fill(table: Int64Rows, keys: Int64s, values: Int64s) -> None:
    for i in range(len(keys)):
        if keys[i] != EMPTY:
            slot = find_slot(table, keys[i])
            table[slot, 0] = keys[i]
            table[slot, 1] = values[i]


def make_table(keys: np.ndarray, values: np.ndarray, spare: int = 0) -> np.ndarray:
    """A table of these pairs, with capacity for so many more."""
    table = new_table(len(keys) + spare)
    _fill(table, np.array(keys, np.int64), np.array(values, np.int64))
    return table


def table_items(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The keys, sorted, and their values."""
    used = table[table[:, 0] != EMPTY]
    used = used[np.argsort(used[:, 0])]
    return used[:, 0].copy(), used[:, 1].copy()
