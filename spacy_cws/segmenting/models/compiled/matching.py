"""The predictor's first half: looking up a block's characters, pairs and long words.

Each loop is short, has no branch that depends on the text, and asks for the cache lines that the next will
read. So the processor waits for many of them at once. scratch.py draws what the loops leave.
"""

import numpy as np

from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.perfect_hash import locate_neighbours
from spacy_cws.native.vector import LANES, add_into, load, peek, poke, prefetch, store
from spacy_cws.native.wide import WIDE, as_uint32, load_wide
from spacy_cws.segmenting.features.trie import (
    BASE,
    FACTS,
    FOLLOWER_MASK,
    FOLLOWERS,
    PAIR_FIELDS,
    confirmed,
    pair_key,
    step,
)
from spacy_cws.segmenting.features.words import LONG_WORD
from spacy_cws.segmenting.models.compiled.scratch import AHEAD, BlockScratch
from spacy_cws.segmenting.models.compiled.tables import SHORTEST_LONG_WORD, WORD_CLASS, WORD_ROWS, Merged


@subroutine
def _find_characters(m: Merged, codes: np.ndarray, s: BlockScratch) -> None:
    stay_separate()
    for i in range(len(codes)):
        symbol = peek(m.symbol_of, peek(codes, i))
        poke(s.symbols, i, symbol)
        poke(s.character_facts, i, peek(m.symbol_facts, symbol))
    for i in range(0, len(codes), WIDE):
        firsts, seconds = as_uint32(load_wide(s.symbols, i)), as_uint32(load_wide(s.symbols, i + 1))
        store(s.pair_keys, i, pair_key(firsts, seconds))


@subroutine
def _find_pairs(m: Merged, n: int, s: BlockScratch) -> int:
    """Return at how many places a longer word may start."""
    stay_separate()
    pairs, n_open = m.trie.pairs, 0
    for i in range(AHEAD):
        prefetch(pairs, peek(s.pair_indices, i))
    for i in range(n - 2):
        prefetch(pairs, peek(s.pair_indices, i + AHEAD))
        index = confirmed(m.trie, peek(s.pair_indices, i), peek(s.pair_keys, i))
        poke(s.pair_facts, i + 1, peek(pairs, index + FACTS))
        prefetch(m.rows, peek(s.pair_facts, i + 1))
        # The start is written in any case, and kept only if the third character may follow the pair.
        poke(s.open_starts, n_open, i)
        n_open += (peek(pairs, index + FOLLOWERS) >> (peek(s.symbols, i + 2) & FOLLOWER_MASK)) & 1
    poke(s.pair_facts, 0, peek(s.pair_facts, 1))  # both ends of a block are line feeds
    poke(s.pair_facts, n - 1, peek(s.pair_facts, 1))
    for k in range(n_open):
        start = peek(s.open_starts, k)
        base = peek(pairs, peek(s.pair_indices, start) + BASE)
        poke(s.open_bases, k, base)
        prefetch(m.trie.longer, base + peek(s.symbols, start + 2))
    return n_open


@inline
def _first_row(entry: int, length: int) -> int:
    return entry * WORD_CLASS + (min(length, LONG_WORD) - SHORTEST_LONG_WORD) * WORD_ROWS * LANES


@subroutine
def _extend(m: Merged, n_open: int, length: int, s: BlockScratch) -> tuple[int, int]:
    """Take each open start to this length. Return how many stay open, and how many are words."""
    stay_separate()
    still_open = n_words = 0
    for k in range(n_open):
        start = peek(s.open_starts, k)
        base, word_class = step(m.trie, peek(s.open_bases, k), peek(s.symbols, start + length - 1))
        prefetch(m.trie.longer, base + peek(s.symbols, start + length) * (base != 0))
        poke(s.open_starts, still_open, start)
        poke(s.open_bases, still_open, base)
        still_open += base != 0
        entry = peek(m.class_entries, word_class)
        prefetch(m.word_rows, _first_row(entry, length))
        poke(s.word_starts, n_words, start)
        poke(s.word_entries, n_words, entry)
        n_words += word_class != 0
    return still_open, n_words


@inline
def _add_row(m: Merged, first_row: int, row: int, sums: np.ndarray, t: int) -> None:
    add_into(sums, t * LANES, load(m.word_rows, first_row + row * LANES))


@subroutine
def _add_words(m: Merged, n_words: int, length: int, s: BlockScratch, sums: np.ndarray) -> None:
    stay_separate()
    capped = min(length, LONG_WORD)
    for k in range(n_words):
        start, first_row = peek(s.word_starts, k), _first_row(peek(s.word_entries, k), length)
        end = start + length
        for j in range(2):
            _add_row(m, first_row, j, sums, start + j)
            _add_row(m, first_row, 2 + j, sums, end - 1 + j)
        poke(s.starting, start, capped)
        poke(s.spanning, start + 1, capped)
        poke(s.spanning, end - 1, capped)
        poke(s.ending, end, capped)
    for inside in range(2, length - 1):
        for k in range(n_words):
            t = peek(s.word_starts, k) + inside
            _add_row(m, _first_row(peek(s.word_entries, k), length), 4, sums, t)
            poke(s.spanning, t, capped)


@inline
def _clear(array: np.ndarray, n: int) -> None:
    for i in range(n):
        poke(array, i, 0)


@inline
def match_block(m: Merged, codes: np.ndarray, s: BlockScratch, word_sums: np.ndarray) -> None:
    """The trie is walked from all open starts at once, one character further in each round.

    The long words' rows are added to `word_sums`, which is s.sums or an array of floats like it.
    """
    n = len(codes)
    _find_characters(m, codes, s)
    locate_neighbours(m.trie.hashing, s.symbols, n, PAIR_FIELDS, s.pair_indices)
    n_open, length = _find_pairs(m, n, s), SHORTEST_LONG_WORD
    _clear(s.sums, n * LANES)
    _clear(s.starting, n)
    _clear(s.spanning, n)
    _clear(s.ending, n)
    while n_open:
        n_open, n_words = _extend(m, n_open, length, s)
        _add_words(m, n_words, length, s, word_sums)
        length += 1
