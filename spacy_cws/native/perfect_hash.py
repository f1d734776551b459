"""A hash function with no collisions on a given set of pairs, so that a look-up has no branch.

Pairs fall into small buckets, and each bucket has a salt that sends them to free places (hash and displace):

    pair --hash--> bucket --salts[bucket]--> salt;   (pair, salt) --hash--> place

A pair from outside the set also gets a place, so a table must keep each pair in its place to compare with.
The arithmetic is modulo 2^32, and the same for a number as for a vector of uint32.
"""

from typing import Any, NamedTuple

import numpy as np

from spacy_cws.native.arrays import Uint8s, Uint16s, Uint32s
from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke, store
from spacy_cws.native.wide import WIDE, as_uint32, load_wide

_FOR_BUCKET, _FOR_PLACE, _MIXER = (0x9E3779B1, 0x7FEB352D), (0x2C1B3C6D, 0x297A2D39), 0x45D9F3B5
_BITS = 32
_MASK = (1 << _BITS) - 1
_N_SALTS = 1 << 16
_BUCKET_BITS = 2  # there is a bucket for every four places


class PerfectHash(NamedTuple):
    salts: Uint16s
    shift: int  # 32 less the bits of a place: the high bits of a product are its well-mixed ones

    @property
    def n_places(self) -> int:
        return 1 << (_BITS - self.shift)


@inline
def _bucket(hashing: PerfectHash, first: Any, second: Any) -> Any:
    return ((first * _FOR_BUCKET[0] + second * _FOR_BUCKET[1]) & _MASK) >> (hashing.shift + _BUCKET_BITS)


@inline
def _place(hashing: PerfectHash, first: Any, second: Any, salt: Any) -> Any:
    salted = ((first * _FOR_PLACE[0] + second * _FOR_PLACE[1]) & _MASK) ^ salt
    return ((salted * _MIXER) & _MASK) >> hashing.shift


@inline
def place_of(hashing: PerfectHash, first: int, second: int) -> int:
    """Both are below 2^31."""
    return _place(hashing, first, second, peek(hashing.salts, _bucket(hashing, first, second)))


@subroutine
def locate_neighbours(hashing: PerfectHash, items: np.ndarray, n: int, width: int, out: np.ndarray) -> None:
    """out[i] = width * the place of (items[i], items[i + 1]) for i < n. Both need WIDE spare elements."""
    stay_separate()
    for i in range(0, n, WIDE):
        store(out, i, _bucket(hashing, as_uint32(load_wide(items, i)), as_uint32(load_wide(items, i + 1))))
    for i in range(n):
        poke(out, i, peek(hashing.salts, peek(out, i)))
    for i in range(0, n, WIDE):
        first, second = as_uint32(load_wide(items, i)), as_uint32(load_wide(items, i + 1))
        store(out, i, _place(hashing, first, second, load_wide(out, i)) * width)


@prepared
def _locate(
    hashing: PerfectHash, firsts: Uint32s, seconds: Uint32s, wants_buckets: bool, out: Uint32s
) -> None:
    for k in range(len(out)):
        first, second = peek(firsts, k), peek(seconds, k)
        out[k] = _bucket(hashing, first, second) if wants_buckets else place_of(hashing, first, second)


def places_of(hashing: PerfectHash, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    places = np.empty(len(firsts), np.uint32)
    _locate(hashing, firsts, seconds, False, places)
    return places


@prepared
def _find_salts(hashing: PerfectHash, firsts: Uint32s, seconds: Uint32s, is_taken: Uint8s) -> bool:
    """The pairs come bucket by bucket, the fullest first. Return False if some bucket does not fit."""
    start = 0
    while start < len(firsts):
        bucket, k = _bucket(hashing, peek(firsts, start), peek(seconds, start)), start
        while k < len(firsts) and _bucket(hashing, peek(firsts, k), peek(seconds, k)) == bucket:
            place = place_of(hashing, peek(firsts, k), peek(seconds, k))
            if not is_taken[place]:
                is_taken[place] = 1
                k += 1
                continue
            while k > start:
                k -= 1
                is_taken[place_of(hashing, peek(firsts, k), peek(seconds, k))] = 0
            if hashing.salts[bucket] == _N_SALTS - 1:
                return False
            hashing.salts[bucket] += 1
        start = k
    return True


def perfect_hash(firsts: np.ndarray, seconds: np.ndarray) -> PerfectHash:
    """For these pairs, which are uint32 and must differ from one another."""
    bits, buckets = (len(firsts) * 9 // 8 + 8).bit_length(), np.empty_like(firsts)
    while True:
        hashing = PerfectHash(np.zeros(1 << (bits - _BUCKET_BITS), np.uint16), _BITS - bits)
        _locate(hashing, firsts, seconds, True, buckets)
        order = np.argsort(buckets - (np.bincount(buckets) << _BITS)[buckets])
        if _find_salts(hashing, firsts[order], seconds[order], np.zeros(hashing.n_places, np.uint8)):
            return hashing
        bits += 1
