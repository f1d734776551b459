"""The compiled predictor: a few short loops over a block of text, with hardly a branch in any.

Separate loops let the processor overlap the cache misses of many positions. Each fills some arrays of
`Scratch`, which all go by position. For 他在博物馆, where 博物 and 博物馆 are in the lexicon:

                   他    在    博    物    馆
    symbols        17    9     812   140   655    _find_bigrams
    entries        他在  在博  博物  物馆  馆⏎    _find_bigrams: where the rows of each pair are
    open_starts                博                 _find_bigrams: where a longer word may start
    lengths        0,1,0 1,1,0 1,3,0 1,1,3 2,1,3  the same, then _add_long_words: ending, starting, spanning
    sums                       row   row   row    _add_repetitions, _add_long_words: the rare rows
    starting       他1   在1   博3   物1   馆1    _locate_groups: the character's rows for that length
    ending         ⏎0    他1   在1   博1   物2    _locate_groups: those of the character before
    sums           row   row   row   row   row    _score_forwards adds all the rest, and takes Viterbi's steps
    cuts           1     1     1     0     0      _trace_back
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.features.lexicon_table import CLASS_MASK, CONTINUATION_BITS, MAX_WORD_LENGTH, continuation_bit
from spacy_cws.features.words import LONG_WORD
from spacy_cws.models.compiled.tables import (
    AT_EDGE,
    BIGRAM_ROWS,
    CHARACTER_ROWS,
    CLASS_SHIFT,
    ENDING_ROWS,
    ENDING_SHIFT,
    ENTRY_SHIFT,
    FACT_BITS,
    FIRST_GAP_ROW,
    FIRST_REPEAT_ROW,
    FOLLOWERS_SHIFT,
    GAP_ROWS,
    GROUP_ROWS,
    IS_EDGE,
    IS_WORD,
    LENGTH_MASK,
    N_PATTERNS,
    REPEAT_ROWS,
    SPANNING_SHIFT,
    STARTING_SHIFT,
    STARTS_PAIR,
    WORD_ROWS,
    Merged,
)
from spacy_cws.models.compiled.viterbi_step import first_scores, levelled, viterbi_step
from spacy_cws.native.arrays import Int16s, Int64s, Uint16s, Uint32s
from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.perfect_table import place_of, value_at
from spacy_cws.native.table import SEED, extend_hash, get, home_slot
from spacy_cws.native.vector import LANES, load, peek, poke, prefetch, store
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, FIRST_CHARACTER, SYMBOL_BITS
from spacy_cws.text.batch import MARGIN

BLOCK = 512
_AHEAD = 12  # positions between asking for a character's rows and reading them
# For each edge under a FREE, a CUT and a JOIN gap.
_FORBIDDEN, _IMPOSSIBLE = ["00000000", "00110011", "11001100"], -(1 << 28)
_PENALTIES = _IMPOSSIBLE * np.array([list(map(int, row)) for row in _FORBIDDEN], np.int32)


def _short_lengths() -> np.ndarray:
    """The lengths at a gap from words of one and two characters, by the last three positions' facts."""
    two_back, one_back, here = np.indices((1 << FACT_BITS,) * 3).reshape(3, -1)
    ending = np.where(two_back & STARTS_PAIR, 2, (one_back & IS_WORD) != 0)
    starting = np.where(here & STARTS_PAIR, 2, (here & IS_WORD) != 0)
    spanning = np.where(one_back & STARTS_PAIR, 2, 0)
    lengths = (ending << ENDING_SHIFT) | (starting << STARTING_SHIFT) | (spanning << SPANNING_SHIFT)
    return (lengths | np.where(here & IS_EDGE, AT_EDGE, 0)).astype(np.uint16)


_SHORT_LENGTHS = _short_lengths()


class Scratch(NamedTuple):
    symbols: Uint16s
    entries: Uint32s
    open_starts: Uint32s
    open_hashes: Int64s
    lengths: Uint16s
    sums: Int16s
    starting: Uint32s
    ending: Uint32s

    @classmethod
    def with_room(cls, n: int) -> "Scratch":
        return cls(
            symbols=np.empty(n, np.uint16),
            entries=np.empty(n, np.uint32),
            open_starts=np.empty(n, np.uint32),
            open_hashes=np.empty(n, np.int64),
            lengths=np.empty(n, np.uint16),
            sums=np.empty(LANES * n, np.int16),
            starting=np.empty(n + _AHEAD, np.uint32),
            ending=np.empty(n + _AHEAD, np.uint32),
        )


@inline
def _row(rows: np.ndarray, row: int) -> np.ndarray:
    return load(rows, row * LANES)


@inline
def _nth(rows: np.ndarray, index: int, n: int) -> np.ndarray:
    """The row that is n after the one at this index."""
    return load(rows, index + n * LANES)


@inline
def _add_row(sums: np.ndarray, t: int, rows: np.ndarray, row: int) -> None:
    store(sums, t * LANES, _row(sums, t) + _row(rows, row))


@inline
def _pair_key(first: int, second: int) -> int:
    return (first << SYMBOL_BITS) | second


@subroutine
def _find_bigrams(m: Merged, codes: np.ndarray, s: Scratch) -> int:
    """Fill symbols, entries and short lengths. Return at how many places a longer word may start."""
    n, symbols, slots = len(codes), s.symbols, m.bigram_slots
    places = s.open_hashes  # borrowed until the last loop: the place of the pair that ends at each position
    previous = 0
    for i in range(n):
        symbol = peek(m.symbol_of, peek(codes, i))
        place = place_of(m.bigram_shifts, slots, _pair_key(previous, symbol))
        prefetch(slots, place)
        poke(symbols, i, symbol)
        poke(places, i, place)
        previous = symbol
    n_open = recent_facts = 0
    for i in range(n - 2):
        first = peek(symbols, i)
        value = value_at(slots, peek(places, i + 1), _pair_key(first, peek(symbols, i + 1)))
        entry = (value >> ENTRY_SHIFT) * BIGRAM_ROWS * LANES
        prefetch(m.bigram_rows, entry)
        poke(s.entries, i, entry)
        facts = (peek(m.symbol_facts, first) & (IS_WORD | IS_EDGE)) | (value & STARTS_PAIR)
        recent_facts = ((recent_facts << FACT_BITS) | facts) & (len(_SHORT_LENGTHS) - 1)
        poke(s.lengths, i, peek(_SHORT_LENGTHS, recent_facts))
        # The start is written in any case, and kept only if the third character may follow the pair.
        third_bit = FOLLOWERS_SHIFT + (peek(symbols, i + 2) & (CONTINUATION_BITS - 1))
        poke(s.open_starts, n_open, i)
        n_open += (value >> third_bit) & 1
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
        recurs = (symbol == peek(symbols, t + 1)) | (symbol == peek(symbols, t + 2))
        if recurs & (symbol >= FIRST_CHARACTER):
            for between in range(2):
                if symbol == peek(symbols, t + 1 + between):
                    for j in range(4 + between):
                        _add_row(
                            s.sums, t - 1 + j, m.small_rows, FIRST_REPEAT_ROW + REPEAT_ROWS * between + j
                        )


@inline
def _set_length(lengths: np.ndarray, t: int, shift: int, length: int) -> None:
    poke(lengths, t, (peek(lengths, t) & ~(LENGTH_MASK << shift)) | (length << shift))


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
                    _set_length(s.lengths, t, SPANNING_SHIFT, capped)
                _set_length(s.lengths, start, STARTING_SHIFT, capped)
                _set_length(s.lengths, start + 1, SPANNING_SHIFT, capped)
                _set_length(s.lengths, end - 1, SPANNING_SHIFT, capped)
                _set_length(s.lengths, end, ENDING_SHIFT, capped)
            symbol = peek(s.symbols, min(end, n - 1))
            key = extend_hash(key, symbol)
            goes_on = ((entry & continuation_bit(symbol)) != 0) & (symbol != EDGE)
            prefetch(m.lexicon, 2 * home_slot(m.lexicon, key) * goes_on)
            poke(s.open_starts, still_open, start)
            poke(s.open_hashes, still_open, key)
            still_open += goes_on
        n_open, length = still_open, length + 1


@subroutine
def _locate_groups(n: int, s: Scratch) -> None:
    """As indices of `character_rows`. In loops of their own, LLVM does eight positions at a time."""
    for i in range(1, n):
        length = (peek(s.lengths, i) >> STARTING_SHIFT) & LENGTH_MASK
        poke(s.starting, i, (peek(s.symbols, i) * CHARACTER_ROWS + GROUP_ROWS * length) * LANES)
    for i in range(1, n):
        length = (peek(s.lengths, i) >> ENDING_SHIFT) & LENGTH_MASK
        poke(
            s.ending, i, (peek(s.symbols, i - 1) * CHARACTER_ROWS + ENDING_ROWS + GROUP_ROWS * length) * LANES
        )


@inline
def _score_forwards(m: Merged, gaps: np.ndarray, choices: np.ndarray, s: Scratch, decodes: bool) -> None:
    """Viterbi through all the block's texts at once, since the margins between them allow only S.

    Character i adds its rows to the sums of positions i - 2 to i + 2, the first of which is then complete.
    The other four wait in `complete`, `back`, `here` and `ahead`, which are named for the next character.
    """
    n, rows, pairs, small = len(gaps), m.character_rows, m.bigram_rows, m.small_rows
    complete = back = here = ahead = _row(rows, EDGE)  # zeros
    best, pattern = first_scores(_IMPOSSIBLE), 0
    for first in range(2, n, BLOCK):
        best = levelled(best)
        for i in range(first, min(first + BLOCK, n)):
            prefetch(rows, peek(s.starting, i + _AHEAD))
            prefetch(rows, peek(s.ending, i + _AHEAD))
            own, before, pair = peek(s.starting, i), peek(s.ending, i), peek(s.entries, i)
            gap = (FIRST_GAP_ROW + GAP_ROWS * peek(s.lengths, i)) * LANES
            character_class = peek(m.symbol_facts, peek(s.symbols, i)) >> CLASS_SHIFT
            pattern = ((pattern << CLASS_BITS) | character_class) & (N_PATTERNS - 1)
            row = complete + (load(rows, own) + _row(small, pattern) + _row(s.sums, i - 2))
            complete = back + (_nth(rows, own, 1) + load(rows, before) + load(pairs, pair) + load(small, gap))
            back = here + (
                _nth(rows, own, 2) + _nth(rows, before, 1) + _nth(pairs, pair, 1) + _nth(small, gap, 1)
            )
            here = ahead + (
                _nth(rows, own, 3) + _nth(rows, before, 2) + _nth(pairs, pair, 2) + _nth(small, gap, 2)
            )
            ahead = _nth(pairs, pair, 3)
            store(s.sums, (i - 2) * LANES, row)
            if decodes:
                best, won = viterbi_step(best, row, _row(_PENALTIES, peek(gaps, i - 2)))
                poke(choices, i - 2, won)


@inline
def mark_margins(cuts: np.ndarray) -> None:
    for t in range(MARGIN):
        cuts[t] = cuts[len(cuts) - 1 - t] = 1


@subroutine
def _trace_back(cuts: np.ndarray) -> None:
    """Turn Viterbi's choices into cuts.

    A state is two bits: no cut before the character, and none after it. An edge adds the bit before those.
    """
    n, state = len(cuts), 0
    for t in range(n - 3, MARGIN - 1, -1):
        joined_before = state >> 1
        joined_earlier = (peek(cuts, t) >> state) & 1
        poke(cuts, t, 1 - joined_before)
        state = (joined_earlier << 1) | joined_before
    mark_margins(cuts)


@inline
def predict_block(
    m: Merged, codes: np.ndarray, gaps: np.ndarray, cuts: np.ndarray, s: Scratch, decodes: bool
) -> None:
    """Leave the edges' scores in s.sums, for all but the last two positions, and write the cuts if asked to.

    The block is a batch of its own.
    """
    n_open = _find_bigrams(m, codes, s)
    _add_repetitions(m, len(codes), s)
    _add_long_words(m, len(codes), n_open, s)
    _locate_groups(len(codes), s)
    if decodes:  # each way gets a loop of its own from LLVM
        _score_forwards(m, gaps, cuts, s, True)
        _trace_back(cuts)
    else:
        _score_forwards(m, gaps, cuts, s, False)
