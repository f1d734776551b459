"""From the ranks of a text's strings to a token for each character (Yang et al. 2011, Tables 3 and 4).

ranks of a string:     | TCB | TCF | AVS | CNG |     RANK_BITS each
token of a character:  | rank | 1 + place |          the place in its string has PLACE_BITS
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int16s, Int32Rows, Int64s
from spacy_cws.native.jit import subroutine, unsigned
from spacy_cws.native.table import SEED, extend_hash, get_all
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.features.suffix_array import (
    MAX_LENGTH,
)
from spacy_cws.text.alphabet import EDGE

MEASURES = ("cng", "avs", "tcf", "tcb")
TCB = MEASURES.index("tcb")
RANK_BITS, PLACE_BITS = 4, 3
MAX_RANK = (1 << RANK_BITS) - 1
_NO_STRING = -(1 << PLACE_BITS)  # no place lifts it above 0


class StringScratch(NamedTuple):
    """Scratch, with a place for each position."""

    ranks: Int32Rows  # [length - 1, start]
    starts: Int64s  # these three are of the strings that are still being looked up
    keys: Int64s
    found: Int64s
    ranked: Int16s
    tokens: Int16s

    @classmethod
    def with_capacity(cls, n: int) -> "StringScratch":
        (starts, keys, found), (ranked, tokens) = np.empty((3, n), np.int64), np.empty((2, n), np.int16)
        return cls(np.empty((MAX_LENGTH, n), np.int32), starts, keys, found, ranked, tokens)


@subroutine
def find_ranks(table: np.ndarray, symbols: np.ndarray, scratch: StringScratch) -> None:
    """scratch.ranks[length - 1, start] = the string's ranks, or 0."""
    starts, keys, n_starts = scratch.starts, scratch.keys, len(symbols)
    for start in range(n_starts):
        poke(starts, start, start)
        poke(keys, start, SEED)
    for last in range(MAX_LENGTH):  # a length at a time, so that the cache misses overlap
        ranks, n_found = scratch.ranks[last], 0
        for start in range(len(symbols)):
            poke(ranks, start, 0)
        while n_starts and starts[n_starts - 1] + last >= len(symbols):
            n_starts -= 1
        for k in range(n_starts):
            poke(keys, k, extend_hash(peek(keys, k), peek(symbols, peek(starts, k) + last)))
        get_all(table, keys, n_starts, scratch.found)
        for k in range(n_starts):
            start, key, found = peek(starts, k), peek(keys, k), peek(scratch.found, k)
            poke(ranks, start, found)
            poke(starts, n_found, start)
            poke(keys, n_found, key)
            n_found += found != 0  # a longer string cannot be more frequent
        n_starts = n_found


@subroutine
def rank_tokens(symbols: np.ndarray, measure: int, length: int, scratch: StringScratch) -> None:
    """scratch.tokens = a column of the paper's Table 3:
    8 * rank + 1 + a character's place in its best string.

    The best string has the highest rank, and of equals the leftmost. 0 where no string fits.
    """
    n, ranks, ranked, tokens = len(symbols), scratch.ranks[length - 1], scratch.ranked, scratch.tokens
    for start in range(n):
        poke(ranked, start, ((peek(ranks, start) >> (RANK_BITS * measure)) & MAX_RANK) << PLACE_BITS)
        poke(tokens, start, 0)
    n_starts = n - length + 1
    for place in range(length):
        for start in range(n_starts):
            ranked[start] = _NO_STRING if symbols[unsigned(start + place)] == EDGE else ranked[start]
    for place in range(length):  # the leftmost string has the highest place, so the best token is highest
        later = tokens[place:]
        for start in range(n_starts):
            later[start] = max(later[start], np.int16(ranked[start] + 1 + place))


@subroutine
def match_tokens(n: int, scratch: StringScratch) -> None:
    """scratch.tokens = the paper's Table 4: forward maximum matching with the terms.

    A token is 8 * (is last) + 1 + place, and 0 outside the terms.
    """
    start = 0
    while start < n:
        length, scratch.tokens[start] = MAX_LENGTH, 0
        while length and not (scratch.ranks[length - 1, start] >> (RANK_BITS * TCB)):
            length -= 1
        for place in range(length):
            is_last = place == length - 1
            scratch.tokens[start + place] = (is_last << PLACE_BITS) | (1 + place)
        start += max(length, 1)
