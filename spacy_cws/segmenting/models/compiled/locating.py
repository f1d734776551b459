"""From what matching.py has found to the indices of each position's rows, sixteen positions at a time.

Lanes past the end of a block hold whatever was there. Their indices are written, but never used.
"""

import numpy as np

from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.vector import LANES, poke, store
from spacy_cws.native.wide import WIDE, as_uint16, as_uint32, load_wide, maximum
from spacy_cws.segmenting.features.characters import CLASS_SPAN
from spacy_cws.segmenting.features.trie import FACT_BITS, IS_WORD
from spacy_cws.segmenting.models.compiled.scratch import BEHIND, CHUNK, N_LOCATED, BlockScratch
from spacy_cws.segmenting.models.compiled.tables import (
    CLASS_SHIFT,
    ENDING_SHIFT,
    FAR_REPEATS,
    GROUP,
    IS_SINGLE_WORD,
    N_LENGTHS,
    NEAR_REPEATS,
    PATTERNS,
    REPEATS,
    STARTING_SHIFT,
)
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, FIRST_CHARACTER

# The parts of `located`. The first four are groups of rows, and the others single rows.
OWN, BEFORE, PAIR, GAP, PATTERN, REPEAT = range(0, N_LOCATED * CHUNK, CHUNK)

# The bits of `neighbours`. The first two are also the lengths of the words that they stand for.
_IS_WORD, _ENDS_PAIR = IS_SINGLE_WORD, IS_WORD
_CLASS_MASK, _ENTRY_MASK = (1 << CLASS_BITS) - 1, -1 << FACT_BITS
_NEAR_SHIFT = CLASS_SHIFT + CLASS_BITS
_FAR_SHIFT = _NEAR_SHIFT + NEAR_REPEATS
_NEAR, _FAR = 1 << _NEAR_SHIFT, 1 << _FAR_SHIFT  # it equals the next character, or the next but one


@subroutine
def describe_neighbours(n: int, s: BlockScratch) -> None:
    stay_separate()
    for i in range(BEHIND):
        poke(s.neighbours, i, 0)
    for i in range(0, n, WIDE):
        symbols = load_wide(s.symbols, i)
        near, far = symbols == load_wide(s.symbols, i + 1), symbols == load_wide(s.symbols, i + 2)
        repeats = (near * _NEAR | far * _FAR) * (symbols >= FIRST_CHARACTER)
        facts = load_wide(s.character_facts, i) & (_NEAR - 1) | load_wide(s.pair_facts, i) & _ENDS_PAIR
        store(s.neighbours, BEHIND + i, as_uint16(facts) | repeats)


@inline
def _neighbours(s: BlockScratch, i: int) -> np.ndarray:
    return load_wide(s.neighbours, BEHIND + i)


@inline
def _longest(long_words: np.ndarray, i: int, pair: np.ndarray, single: np.ndarray) -> np.ndarray:
    return maximum(as_uint16(load_wide(long_words, i)), maximum(pair & _ENDS_PAIR, single & _IS_WORD))


@inline
def _pattern(s: BlockScratch, i: int) -> np.ndarray:
    """Of the five characters that end at i."""
    pattern = _neighbours(s, i) & 0
    for back in range(CLASS_SPAN):
        pattern |= ((_neighbours(s, i - back) >> CLASS_SHIFT) & _CLASS_MASK) << (CLASS_BITS * back)
    return pattern


@inline
def _repeats(s: BlockScratch, i: int) -> np.ndarray:
    """Those that position i - 2 feels."""
    bits = (_neighbours(s, i - FAR_REPEATS) & _FAR) << (FAR_REPEATS - 1)
    for back in range(NEAR_REPEATS):
        bits |= (_neighbours(s, i - 1 - back) & (_NEAR | _FAR)) << back
    return bits >> _NEAR_SHIFT


@subroutine
def locate_chunk(first: int, stop: int, s: BlockScratch) -> None:
    """Fill `located` for the characters from `first` on, as indices of `rows`."""
    stay_separate()
    for i in range(first, stop, WIDE):
        before, here, after = _neighbours(s, i - 1), _neighbours(s, i), _neighbours(s, i + 1)
        starting, ending = _longest(s.starting, i, after, here), _longest(s.ending, i, before, before)
        spanning = _longest(s.spanning, i, here, here & 0)
        lengths = ending << ENDING_SHIFT | starting << STARTING_SHIFT | spanning
        gap = (lengths + 1) * (load_wide(s.symbols, i) != EDGE)
        own, previous = load_wide(s.character_facts, i), load_wide(s.character_facts, i - 1)
        j = i - first
        store(s.located, OWN + j, (own & _ENTRY_MASK) + as_uint32(starting * GROUP))
        store(s.located, BEFORE + j, (previous & _ENTRY_MASK) + as_uint32((ending + N_LENGTHS) * GROUP))
        store(s.located, PAIR + j, load_wide(s.pair_facts, i) & _ENTRY_MASK)
        store(s.located, GAP + j, as_uint32(gap * GROUP))
        store(s.located, PATTERN + j, as_uint32(_pattern(s, i)) * LANES + PATTERNS)
        store(s.located, REPEAT + j, as_uint32(_repeats(s, i) * LANES + REPEATS))
