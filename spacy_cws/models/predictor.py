"""The compiled predictor: a few short loops over a block of text, with hardly a branch in any.

Separate loops let the processor overlap the cache misses of many positions. `peek` and `poke`
spare numba's check for negative indices.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.features.lexicon import CLASS_MASK, MAX_WORD_LENGTH, continuation_bit
from spacy_cws.features.words import LONG_WORD
from spacy_cws.models.merged import (
    BIGRAM_ROWS,
    CHARACTER_ROWS,
    ENDING,
    ENTRY_SHIFT,
    LENGTHS,
    NO_LENGTHS,
    REPEATS,
    STARTING,
    WORD_ROWS,
    Merged,
)
from spacy_cws.native.jit import allocator, inline, kernel, signed, subroutine
from spacy_cws.native.perfect_table import place_of
from spacy_cws.native.table import SEED, extend_hash, get, home_slot
from spacy_cws.native.vector import LANES, load, peek, poke, prefetch, store
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, FIRST_CHARACTER, SYMBOL_BITS
from spacy_cws.text.batch import CUT, JOIN, MARGIN

_BLOCK = 512
_FORBIDDEN = -(1 << 40)


class Scratch(NamedTuple):
    """By position. `spans` is three planes: the longest word that starts at, ends at and spans a gap."""

    symbols: np.ndarray
    entries: np.ndarray
    open_starts: np.ndarray
    open_hashes: np.ndarray
    spans: np.ndarray
    sums: np.ndarray


@allocator
def new_scratch(n: int) -> Scratch:
    return Scratch(
        np.empty(n, np.uint16),
        np.empty(n, np.uint32),
        np.empty(n, np.uint32),
        np.empty(n, np.int64),
        np.empty(3 * n, np.uint8),
        np.empty(LANES * n, np.int16),
    )


@inline
def _add_row(sums: np.ndarray, t: int, rows: np.ndarray, row: int) -> None:
    store(sums, t * LANES, load(sums, t * LANES) + load(rows, row * LANES))


@subroutine
def _find_bigrams(m: Merged, codes: np.ndarray, s: Scratch) -> int:
    """Fill symbols, entries, and spans of up to two. Return at how many places a longer word may start."""
    n, symbols, shifts, slots = len(codes), s.symbols, m.bigram_shifts, m.bigram_slots
    key = 0
    for i in range(n):
        symbol = peek(m.symbol_of, peek(codes, i))
        key = (key << SYMBOL_BITS | symbol) & ((1 << 2 * SYMBOL_BITS) - 1)
        place = place_of(shifts, slots, key)
        prefetch(slots, place)
        prefetch(m.character_rows, symbol * CHARACTER_ROWS * LANES)
        poke(symbols, i, symbol)
        poke(s.open_hashes, i, place)
    n_open = was_pair = was_single = ended = 0
    for i in range(n - 2):
        first, second, place = peek(symbols, i), peek(symbols, i + 1), peek(s.open_hashes, i + 1)
        value = peek(slots, place + 1) & -signed(peek(slots, place) == first << SYMBOL_BITS | second)
        entry = (value >> ENTRY_SHIFT) * BIGRAM_ROWS
        prefetch(m.bigram_rows, entry * LANES)
        poke(s.entries, i, entry)
        is_pair, is_single = value & 1, peek(m.symbol_facts, first) & 1
        poke(s.spans, i, max(2 * is_pair, is_single))
        poke(s.spans, n + i, max(2 * ended, was_single))
        poke(s.spans, 2 * n + i, 2 * was_pair)
        ended, was_pair, was_single = was_pair, is_pair, is_single
        poke(s.open_starts, n_open, i)
        n_open += value >> 1 >> (peek(symbols, i + 2) & 31) & 1
    for k in range(n_open):
        i = peek(s.open_starts, k)
        key = extend_hash(
            extend_hash(extend_hash(SEED, peek(symbols, i)), peek(symbols, i + 1)), peek(symbols, i + 2)
        )
        prefetch(m.lexicon, 2 * home_slot(m.lexicon, key))
        poke(s.open_hashes, k, key)
    return n_open


@subroutine
def _add_characters(m: Merged, n: int, s: Scratch) -> None:
    """sums[t] = the rows of the five nearest characters, of the four nearest bigrams and of their classes."""
    symbols, rows, pairs, step = s.symbols, m.character_rows, m.bigram_rows, CHARACTER_ROWS * LANES
    pattern = c0 = c1 = c2 = c3 = b0 = b1 = b2 = 0
    for t in range(1, n - 2):
        symbol = peek(symbols, t + 2)
        pattern = (pattern << CLASS_BITS | peek(m.symbol_facts, symbol) >> 1) & (LENGTHS - 1)
        c4, b3 = symbol * step, peek(s.entries, min(t + 1, n - 3)) * LANES
        near = load(rows, c0 + 4 * LANES) + load(rows, c1 + 3 * LANES) + load(rows, c2 + 2 * LANES)
        near += load(rows, c3 + LANES) + load(rows, c4) + load(m.small_rows, pattern * LANES)
        near += load(pairs, b0 + 3 * LANES) + load(pairs, b1 + 2 * LANES) + load(pairs, b2 + LANES)
        store(s.sums, t * LANES, near + load(pairs, b3))
        c0, c1, c2, c3, b0, b1, b2 = c1, c2, c3, c4, b1, b2, b3
    for t in range(MARGIN, n - MARGIN):
        symbol = peek(symbols, t)
        if (symbol >= FIRST_CHARACTER) & (
            (symbol == peek(symbols, t + 1)) | (symbol == peek(symbols, t + 2))
        ):
            for distance in range(2):
                for j in range(4 + distance if symbol == peek(symbols, t + 1 + distance) else 0):
                    _add_row(s.sums, t - 1 + j, m.small_rows, REPEATS + 5 * distance + j)


@subroutine
def _add_long_words(m: Merged, n: int, n_open: int, s: Scratch) -> None:
    """Walk the lexicon from all open starts at once, one character further in each round."""
    length = 3
    while n_open and length <= MAX_WORD_LENGTH:
        still_open, capped = 0, min(length, LONG_WORD)
        for k in range(n_open):
            start, key = peek(s.open_starts, k), peek(s.open_hashes, k)
            entry, end = get(m.lexicon, key), start + length
            if entry & CLASS_MASK:
                row = (peek(m.class_entries, entry & CLASS_MASK) * (LONG_WORD + 1) + capped) * WORD_ROWS
                for j in range(2):
                    _add_row(s.sums, start + j, m.word_rows, row + j)
                    _add_row(s.sums, end - 1 + j, m.word_rows, row + 2 + j)
                for t in range(start + 2, end - 1):
                    _add_row(s.sums, t, m.word_rows, row + 4)
                    poke(s.spans, 2 * n + t, capped)
                for at in (start, n + end, 2 * n + start + 1, 2 * n + end - 1):
                    poke(s.spans, at, capped)
            symbol = peek(s.symbols, min(end, n - 1))
            key = extend_hash(key, symbol)
            goes_on = (entry & continuation_bit(symbol) != 0) & (symbol != EDGE)
            prefetch(m.lexicon, 2 * home_slot(m.lexicon, key) * goes_on)
            poke(s.open_starts, still_open, start)
            poke(s.open_hashes, still_open, key)
            still_open += goes_on
        n_open, length = still_open, length + 1


@subroutine
def _add_lengths(m: Merged, n: int, s: Scratch) -> None:
    """The rows of the longest words at each gap, alone and with the character."""
    rows, small, spans = m.character_rows, m.small_rows, s.spans
    now = following = load(rows, EDGE)
    for i in range(MARGIN, n - 2):
        symbol, starting = peek(s.symbols, i), peek(spans, i)
        ending_after = peek(spans, n + min(i + 1, n - 3))
        lengths = (peek(spans, n + i) * 8 + starting) * 8 + peek(spans, 2 * n + i)
        at = (LENGTHS + 3 * (lengths | NO_LENGTHS * (symbol == EDGE))) * LANES
        first = (symbol * CHARACTER_ROWS + STARTING + 2 * starting) * LANES
        last = (symbol * CHARACTER_ROWS + ENDING + 2 * ending_after) * LANES
        store(s.sums, (i - 1) * LANES, load(s.sums, (i - 1) * LANES) + now + load(small, at))
        now = following + load(small, at + LANES) + load(rows, first) + load(rows, last)
        following = load(small, at + 2 * LANES) + load(rows, first + LANES) + load(rows, last + LANES)
    store(s.sums, (n - 3) * LANES, load(s.sums, (n - 3) * LANES) + now)


@subroutine
def _viterbi(sums: np.ndarray, gaps: np.ndarray, cuts: np.ndarray) -> None:
    """Through all the block's texts at once, since the margins between them allow only S.

    A state is two bits: no cut before the character, and none after it. An edge adds the bit before those.
    """
    n = len(gaps)
    single, begin, end, middle = 0, _FORBIDDEN, _FORBIDDEN, _FORBIDDEN
    for t in range(MARGIN, n - 2):
        at, gap = t * LANES, peek(gaps, t)
        s0, s1 = single + peek(sums, at), end + peek(sums, at + 4)
        b0, b1 = single + peek(sums, at + 1), end + peek(sums, at + 5)
        e0, e1 = begin + peek(sums, at + 2), middle + peek(sums, at + 6)
        m0, m1 = begin + peek(sums, at + 3), middle + peek(sums, at + 7)
        poke(cuts, t, (s1 > s0) + 2 * (b1 > b0) + 4 * (e1 > e0) + 8 * (m1 > m0))
        if_cut, if_joined = (gap & JOIN) * _FORBIDDEN, (gap & CUT) * _FORBIDDEN
        single, begin = max(s0, s1) + if_cut, max(b0, b1) + if_cut
        end, middle = max(e0, e1) + if_joined, max(m0, m1) + if_joined
    state = 0
    for t in range(n - 3, MARGIN - 1, -1):
        choices = peek(cuts, t)
        poke(cuts, t, 1 - (state >> 1))
        state = (choices >> state & 1) << 1 | state >> 1
    for t in range(MARGIN):
        cuts[t] = cuts[n - 1 - t] = 1


@inline
def predict_block(m: Merged, codes: np.ndarray, gaps: np.ndarray, cuts: np.ndarray, s: Scratch) -> None:
    n_open = _find_bigrams(m, codes, s)
    _add_characters(m, len(codes), s)
    _add_long_words(m, len(codes), n_open, s)
    _add_lengths(m, len(codes), s)
    _viterbi(s.sums, gaps, cuts)


@kernel
def predict(m: Merged, codes: np.ndarray, starts: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The cuts of a batch, in blocks of whole texts that are small enough for the fastest cache."""
    longest = 0
    for k in range(len(starts) - 1):
        longest = max(longest, starts[k + 1] - starts[k])
    cuts, scratch = np.empty(len(codes), np.uint8), new_scratch(_BLOCK + longest + MARGIN)
    first = 0
    for last in range(1, len(starts)):
        if starts[last] - starts[first] >= _BLOCK or last == len(starts) - 1:
            a, b = starts[first] - MARGIN, starts[last]
            predict_block(m, codes[a:b], gaps[a:b], cuts[a:b], scratch)
            first = last
    return cuts
