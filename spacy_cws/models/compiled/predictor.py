"""The compiled predictor: a few short loops over a block of text, with hardly a branch in any.

Separate loops let the processor overlap the cache misses of many positions. `peek` and `poke`
spare numba's check for negative indices.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.features.lexicon import CLASS_MASK, MAX_WORD_LENGTH, continuation_bit
from spacy_cws.features.words import LONG_WORD
from spacy_cws.models.compiled.tables import (
    AT_EDGE,
    BIGRAM_ROWS,
    CHARACTER_ROWS,
    ENDING,
    ENTRY_SHIFT,
    LENGTHS,
    REPEATS,
    STARTING,
    WORD_ROWS,
    Merged,
)
from spacy_cws.models.compiled.viterbi_step import levelled, viterbi_step
from spacy_cws.native.jit import allocator, inline, kernel, signed, subroutine
from spacy_cws.native.perfect_table import place_of
from spacy_cws.native.table import SEED, extend_hash, get, home_slot
from spacy_cws.native.vector import LANES, load, peek, poke, prefetch, store
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, FIRST_CHARACTER, SYMBOL_BITS
from spacy_cws.text.batch import MARGIN

_BLOCK = 512
# For each edge under a FREE, a CUT and a JOIN gap, and for its source at the start of a text.
_FORBIDDEN = ["00000000", "00110011", "11001100", "00111111"]
_PENALTIES = -(1 << 28) * np.array([list(map(int, row)) for row in _FORBIDDEN], np.int32)
_START = 3


def _short_lengths() -> np.ndarray:
    """The lengths at a gap as far as words of one and two characters go, by the last three positions' bits.

    A position's bits are: is EDGE, is a word, starts a word of two.
    """
    two_back, one_back, here = np.indices((8, 8, 8)).reshape(3, -1)
    ending = np.maximum(2 * (two_back & 1), one_back >> 1 & 1)
    starting = np.maximum(2 * (here & 1), here >> 1 & 1)
    return ((here >> 2) * AT_EDGE | ending << 6 | starting << 3 | 2 * (one_back & 1)).astype(np.uint16)


_SHORT_LENGTHS = _short_lengths()


class Scratch(NamedTuple):
    """By position. `lengths` has 3 bits each for the longest word that ends at, starts at and spans a gap.

    `sums` gathers the rows of what is rare: repetitions, and words of three or more characters.
    """

    symbols: np.ndarray
    entries: np.ndarray
    open_starts: np.ndarray
    open_hashes: np.ndarray
    lengths: np.ndarray
    sums: np.ndarray


@allocator
def new_scratch(n: int) -> Scratch:
    return Scratch(
        np.empty(n, np.uint16),
        np.empty(n, np.uint32),
        np.empty(n, np.uint32),
        np.empty(n, np.int64),
        np.empty(n, np.uint16),
        np.empty(LANES * n, np.int16),
    )


@inline
def _add_row(sums: np.ndarray, t: int, rows: np.ndarray, row: int) -> None:
    store(sums, t * LANES, load(sums, t * LANES) + load(rows, row * LANES))


@subroutine
def _find_bigrams(m: Merged, codes: np.ndarray, s: Scratch) -> int:
    """Fill symbols, entries and short lengths. Return at how many places a longer word may start."""
    n, symbols, shifts, slots = len(codes), s.symbols, m.bigram_shifts, m.bigram_slots
    previous = 0
    for i in range(n):
        symbol = peek(m.symbol_of, peek(codes, i))
        place = place_of(shifts, slots, previous << SYMBOL_BITS | symbol)
        prefetch(slots, place)
        poke(symbols, i, symbol)
        poke(s.open_hashes, i, place)
        previous = symbol
    n_open = bits = 0
    for i in range(n - 2):
        first, place = peek(symbols, i), peek(s.open_hashes, i + 1)
        value = peek(slots, place + 1) & -signed(
            peek(slots, place) == first << SYMBOL_BITS | peek(symbols, i + 1)
        )
        entry = (value >> ENTRY_SHIFT) * BIGRAM_ROWS * LANES
        prefetch(m.bigram_rows, entry)
        poke(s.entries, i, entry)
        bits = (bits << 3 | peek(m.symbol_facts, first) & 6 | value & 1) & 511
        poke(s.lengths, i, peek(_SHORT_LENGTHS, bits))
        poke(s.open_starts, n_open, i)
        n_open += value >> 1 >> (peek(symbols, i + 2) & 31) & 1
    for i in range(n - 2, n):
        s.entries[i], s.lengths[i] = 0, AT_EDGE
    for k in range(n_open):
        key = SEED
        for j in range(3):
            key = extend_hash(key, peek(symbols, peek(s.open_starts, k) + j))
        prefetch(m.lexicon, 2 * home_slot(m.lexicon, key))
        poke(s.open_hashes, k, key)
    return n_open


@subroutine
def _add_repetitions(m: Merged, n: int, s: Scratch) -> None:
    """Start `sums` anew."""
    symbols = s.symbols
    for j in range(n * LANES):
        poke(s.sums, j, 0)
    for t in range(MARGIN, n - MARGIN):
        symbol = peek(symbols, t)
        if (
            (symbol == peek(symbols, t + 1)) | (symbol == peek(symbols, t + 2))
        ) and symbol >= FIRST_CHARACTER:
            for distance in range(2):
                for j in range(4 + distance if symbol == peek(symbols, t + 1 + distance) else 0):
                    _add_row(s.sums, t - 1 + j, m.small_rows, REPEATS + 5 * distance + j)


@inline
def _set_length(lengths: np.ndarray, t: int, shift: int, length: int) -> None:
    poke(lengths, t, peek(lengths, t) & ~(7 << shift) | length << shift)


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
                    _set_length(s.lengths, t, 0, capped)
                _set_length(s.lengths, start, 3, capped)
                _set_length(s.lengths, start + 1, 0, capped)
                _set_length(s.lengths, end - 1, 0, capped)
                _set_length(s.lengths, end, 6, capped)
            symbol = peek(s.symbols, min(end, n - 1))
            key = extend_hash(key, symbol)
            goes_on = (entry & continuation_bit(symbol) != 0) & (symbol != EDGE)
            prefetch(m.lexicon, 2 * home_slot(m.lexicon, key) * goes_on)
            poke(s.open_starts, still_open, start)
            poke(s.open_hashes, still_open, key)
            still_open += goes_on
        n_open, length = still_open, length + 1


@subroutine
def _score_forwards(m: Merged, gaps: np.ndarray, choices: np.ndarray, s: Scratch) -> None:
    """Viterbi through all the block's texts at once, since the margins between them allow only S.

    Character i adds its rows to the sums of positions i - 2 to i + 2, the first of which is then complete.
    """
    n, rows, pairs, small = len(gaps), m.character_rows, m.bigram_rows, m.small_rows
    complete = back = here = ahead = load(rows, EDGE)  # zeros
    best, pattern, previous = load(_PENALTIES, _START * LANES), 0, 0
    for first in range(2, n, _BLOCK):
        best = levelled(best)
        for i in range(first, min(first + _BLOCK, n)):
            symbol, pair, lengths = peek(s.symbols, i), peek(s.entries, i), peek(s.lengths, i)
            own, gap = symbol * CHARACTER_ROWS * LANES, (LENGTHS + 3 * lengths) * LANES
            starting = own + (STARTING + 2 * (lengths >> 3 & 7)) * LANES
            ending = previous + (ENDING + 2 * (lengths >> 6 & 7)) * LANES
            pattern = (pattern << CLASS_BITS | peek(m.symbol_facts, symbol) >> 3) & (LENGTHS - 1)
            row = complete + load(rows, own) + load(small, pattern * LANES) + load(s.sums, (i - 2) * LANES)
            complete = back + load(rows, own + LANES) + load(pairs, pair)
            complete += load(small, gap) + load(rows, ending)
            back = here + load(rows, own + 2 * LANES) + load(pairs, pair + LANES)
            back += load(small, gap + LANES) + load(rows, ending + LANES) + load(rows, starting)
            here = ahead + load(rows, own + 3 * LANES) + load(pairs, pair + 2 * LANES)
            here += load(small, gap + 2 * LANES) + load(rows, starting + LANES)
            ahead, previous = load(rows, own + 4 * LANES) + load(pairs, pair + 3 * LANES), own
            best, won = viterbi_step(best, row, load(_PENALTIES, peek(gaps, i - 2) * LANES))
            poke(choices, i - 2, won)


@subroutine
def _trace_back(cuts: np.ndarray) -> None:
    """Turn Viterbi's choices into cuts.

    A state is two bits: no cut before the character, and none after it. An edge adds the bit before those.
    """
    n, state = len(cuts), 0
    for t in range(n - 3, MARGIN - 1, -1):
        choices = peek(cuts, t)
        poke(cuts, t, 1 - (state >> 1))
        state = (choices >> state & 1) << 1 | state >> 1
    for t in range(MARGIN):
        cuts[t] = cuts[n - 1 - t] = 1


@inline
def predict_block(m: Merged, codes: np.ndarray, gaps: np.ndarray, cuts: np.ndarray, s: Scratch) -> None:
    n_open = _find_bigrams(m, codes, s)
    _add_repetitions(m, len(codes), s)
    _add_long_words(m, len(codes), n_open, s)
    _score_forwards(m, gaps, cuts, s)
    _trace_back(cuts)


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
