"""A hash table with no collisions, so that a look-up has no branch (hash and displace).

Keys fall into small buckets, and each bucket has a shift that sends its keys to free slots:

    key --hash--> bucket --shifts[bucket]--> shift;   (key, shift) --hash--> place in slots

A key that was never entered also gets a place, so the caller compares slots[place] with it.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int64s, Uint16s
from spacy_cws.native.jit import inline, signed, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek

_FIRST, _SECOND = 0x9E3779B97F4A7C15 - (1 << 64), 0x2545F4914F6CDD1D
_N_SHIFTS = 1 << 16
_BUCKET_SHIFT, _PLACE_SHIFT = 36, 34  # the high bits of a product are its well-mixed ones


class PerfectTable(NamedTuple):
    """`slots` is int64[2 * n], a key and its value in turn. Both lengths are powers of two. No key is 0."""

    shifts: Uint16s
    slots: Int64s


@inline
def _bucket(n_buckets: int, key: int) -> int:
    return unsigned((times(key, _FIRST) >> _BUCKET_SHIFT) & (n_buckets - 1))


@inline
def _place(size: int, key: int, shift: int) -> int:
    mixed = times(times(key, _FIRST) ^ times(shift, _FIRST), _SECOND)
    return unsigned((mixed >> _PLACE_SHIFT) & (size - 2))  # an even index, where a key stands


@inline
def place_of(shifts: np.ndarray, slots: np.ndarray, key: int) -> int:
    """The only index of `slots` at which the key can be."""
    return _place(len(slots), key, signed(shifts[_bucket(len(shifts), key)]))


@inline
def value_at(slots: np.ndarray, place: int, key: int) -> int:
    """The value at the key's place if the key is there, and otherwise 0."""
    all_ones_if_found = ((peek(slots, place) ^ key) - 1) >> 63  # keys are never negative
    return peek(slots, place + 1) & all_ones_if_found


@prepared
def _fill(shifts: Uint16s, slots: Int64s, keys: Int64s, values: Int64s) -> bool:
    """The keys come bucket by bucket, the fullest first. Return False if some bucket finds no room."""
    first = 0
    while first < len(keys):
        bucket, k = _bucket(len(shifts), keys[first]), first
        while k < len(keys) and _bucket(len(shifts), keys[k]) == bucket:
            at = place_of(shifts, slots, keys[k])
            if not slots[at]:
                slots[at], slots[at + unsigned(1)] = keys[k], values[k]
                k += 1
                continue
            while k > first:
                k -= 1
                slots[place_of(shifts, slots, keys[k])] = 0
            if shifts[bucket] == _N_SHIFTS - 1:
                return False
            shifts[bucket] += 1
        first = k
    return True


def make_perfect_table(keys: np.ndarray, values: np.ndarray) -> PerfectTable:
    """The keys must differ from one another."""
    n_slots = 1 << (len(keys) * 9 // 8 + 8).bit_length()
    while True:
        table = PerfectTable(np.zeros(n_slots // 4, np.uint16), np.zeros(2 * n_slots, np.int64))
        buckets = ((keys * _FIRST) >> _BUCKET_SHIFT) & (len(table.shifts) - 1)
        order = np.argsort(buckets - (np.bincount(buckets)[buckets] << 32))
        if _fill(*table, keys[order], values[order]):
            table.slots[1::2][table.slots[::2] == 0] = 0
            return table
        n_slots *= 2
