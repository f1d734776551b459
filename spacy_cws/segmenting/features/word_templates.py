"""The word model's features: the fourteen templates of Zhang and Clark 2007, and the lexicon's classes.

A word has an identity only if it is in the lexicon or one character long. Other strings are known by their
length and their outer characters, so that training on folds teaches the model how to treat new words.
Each function writes keys from out[m] on, and returns the new m.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import inline, kernel, signed, subroutine
from spacy_cws.native.table import SEED, extend_hash
from spacy_cws.native.vector import poke
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.features.group import TEMPLATE_SHIFT, Encoded
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.features.lexicon_table import count_first_words
from spacy_cws.segmenting.features.words import N_VIEWS, class_view
from spacy_cws.text.alphabet import SYMBOL_BITS

MAX_KEYS = 20  # for one character
MAX_PAIR_KEYS = 3
_LONGEST = 15
(
    _WORD,  # for a word of one character, also the template of that name
    _WORD_BIGRAM,
    _FIRST_LENGTH,
    _LAST_LENGTH,
    _ACROSS,
    _INSIDE,
    _FIRST_LAST,
    _WORD_NEXT,
    _PREVIOUS_WORD,
    _FIRSTS,
    _LASTS,
    _LENGTH_AFTER_WORD,
    _LENGTH_BEFORE_WORD,
    _CLASS,
) = range(1, 15)


class WordText(NamedTuple):
    """`words` is from `find_words`. Those that start at i are words[first_word[i] : first_word[i + 1]].

    `bonuses` are in the units of the model's weights here.
    """

    symbols: np.ndarray
    words: np.ndarray
    first_word: np.ndarray
    bonuses: Bonuses

    @classmethod
    def of(
        cls, codes: np.ndarray, lexicon: Lexicon, table: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> "WordText":
        text = Encoded(codes, lexicon.alphabet, table)
        return cls.with_words(text.symbols, text.words, bonuses)

    @classmethod
    def with_words(cls, symbols: np.ndarray, words: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> "WordText":
        return cls(symbols, words, first_words(words, len(symbols)), bonuses)


@kernel
def first_words(words: np.ndarray, n: int) -> np.ndarray:
    """int64[n + 1]: how many of the words start before each position."""
    first = np.empty(n + 1, np.int64)
    count_first_words(words, first)
    return first


@inline
def look_up(text: WordText, start: int, end: int) -> tuple[int, int]:
    """A string's identity and lexicon class, or zeros."""
    for w in range(text.first_word[start], text.first_word[start + 1]):
        if text.words[w, 1] == end - start:
            return text.words[w, 3], text.words[w, 2]
    return extend_hash(SEED, signed(text.symbols[start])) if end - start == 1 else 0, 0


@inline
def _pair(template: int, first: int, second: int) -> int:
    return (template << TEMPLATE_SHIFT) | (signed(first) << SYMBOL_BITS) | signed(second)


@inline
def _with_word(template: int, identity: int, other: int) -> int:
    return extend_hash(identity, _pair(template, 0, other))


@inline
def inside_key(symbols: np.ndarray, i: int) -> int:
    """For a gap that is not cut."""
    return _pair(_INSIDE, symbols[i - 1], symbols[i])


@inline
def across_key(symbols: np.ndarray, i: int) -> int:
    """For a gap that is cut. All the words that end there share it."""
    return _pair(_ACROSS, symbols[i - 1], symbols[i])


@inline
def word_keys(
    symbols: np.ndarray, start: int, end: int, identity: int, word_class: int, out: np.ndarray, m: int
) -> int:
    """All that does not depend on where the neighbouring words start and end, but for `across_key`."""
    before, first, last, after = symbols[start - 1], symbols[start], symbols[end - 1], symbols[end]
    length = min(end - start, _LONGEST)
    poke(out, m, _pair(_FIRST_LENGTH, first, length))
    poke(out, m + 1, _pair(_LAST_LENGTH, last, length))
    poke(out, m + 2, _pair(_FIRST_LAST, first, last))
    poke(out, m + 3, _pair(_FIRSTS, first, after))
    poke(out, m + 4, _pair(_LASTS, before, last))
    poke(out, m + 5, _pair(_CLASS, length, word_class != 0))
    m += 6
    if identity:
        out[m] = _with_word(_WORD, identity, 0)
        out[m + 1] = _with_word(_WORD_NEXT, identity, after)
        out[m + 2] = _with_word(_PREVIOUS_WORD, identity, before)
        m += 3
        for view in range(N_VIEWS):
            out[m] = _pair(_CLASS, 0, class_view(word_class, length, view))
            m += class_view(word_class, length, view) != 0
    return m


@inline
def pair_keys(left: int, left_length: int, right: int, right_length: int, out: np.ndarray, m: int) -> int:
    """For two neighbouring words, given by identity and length. A key may be written and not kept."""
    poke(out, m, _with_word(_LENGTH_AFTER_WORD, left, min(right_length, _LONGEST)))
    m += left != 0
    if right:
        poke(out, m, _with_word(_LENGTH_BEFORE_WORD, right, min(left_length, _LONGEST)))
        poke(out, m + 1, extend_hash(_with_word(_WORD_BIGRAM, left, 0), right))
        m += 1 + (left != 0)
    return m


@subroutine
def keys_at(text: WordText, cuts: np.ndarray, end: int, out: np.ndarray) -> int:
    """The keys that a segmentation gains at the gap before `end`: those of a word, or of a gap inside one."""
    if not cuts[end]:
        out[0] = inside_key(text.symbols, end)
        return 1
    start = end - 1
    while not cuts[start]:
        start -= 1
    previous = start - 1
    while not cuts[previous]:
        previous -= 1
    identity, word_class = look_up(text, start, end)
    out[0] = across_key(text.symbols, end)
    m = word_keys(text.symbols, start, end, identity, word_class, out, 1)
    return pair_keys(look_up(text, previous, start)[0], start - previous, identity, end - start, out, m)
