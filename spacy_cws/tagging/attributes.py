"""A word's attributes: the few numbers from which all its features are made."""

import numpy as np

from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.table import SEED, ask_for, extend_hash, get
from spacy_cws.native.vector import peek, poke
from spacy_cws.tagging.word_classes import CLASS_BITS, ClassTables, word_key
from spacy_cws.text.kinds import DIGIT, HAN, KIND_NAMES, LETTER

# Saved models name these, and their features depend on exactly how each is computed.
ATTRIBUTES = (
    *("word", "first", "second", "penult", "last"),  # the folded word, and four of its characters
    *("kinds", "length"),  # which kinds of character it has; its length and how it repeats itself
    *("listed", "cluster", "usual"),  # its classes
    *("first_usual", "last_usual", "first_cluster", "last_cluster"),  # its outer characters' classes as words
    *("stem", "tail"),  # the classes of all but its last character, and of all but its first
)
N_ATTRIBUTES = len(ATTRIBUTES)
(
    WORD, FIRST, SECOND, PENULT, LAST, KINDS, LENGTH, LISTED, CLUSTER, USUAL,
    FIRST_USUAL, LAST_USUAL, FIRST_CLUSTER, LAST_CLUSTER, STEM, TAIL,
) = range(N_ATTRIBUTES)  # fmt: skip

_CLASS_MASK = (1 << CLASS_BITS) - 1
_LONGEST = 6  # longer words count as this long
# Flags beside the bit of each kind of character.
_IS_NUMERAL, _HAS_CAPITAL, _HAS_SMALL, _HAS_DOT, _IS_ADDRESS = (1 << (len(KIND_NAMES) + k) for k in range(5))
_NUMERALS = np.zeros(1 << 16, np.uint8)
_NUMERALS[list(map(ord, "〇零一二三四五六七八九十百千万亿两几"))] = 1
_ZERO, _DOT, _AT, _SLASH, _SMALL_A, _SMALL_Z = map(ord, "0.@/az")


@inline
def _symbol(tables: ClassTables, codes: np.ndarray, t: int) -> int:
    plain = peek(tables.folds, peek(codes, t))
    return _ZERO if peek(tables.kinds, plain) == DIGIT else plain


@inline
def _shape(tables: ClassTables, codes: np.ndarray, start: int, end: int) -> int:
    """A key for which all digits are alike, so that 2024-05-01 is the same word as any other such date."""
    key = SEED
    for t in range(start, end):
        key = extend_hash(key, _symbol(tables, codes, t))
    return key


@inline
def _kinds(tables: ClassTables, codes: np.ndarray, start: int, end: int) -> int:
    bits, only_numerals, has_sign = 0, True, False
    for t in range(start, end):
        code = peek(codes, t)
        plain = peek(tables.folds, code)
        kind = peek(tables.kinds, plain)
        bits |= (1 << kind) | (_HAS_DOT * (plain == _DOT))
        if _SMALL_A <= plain <= _SMALL_Z:
            # Bit 5 tells the case of half-width letters, and bit 6 that of full-width ones.
            bits |= _HAS_SMALL if code & (0x20 if code < 0x80 else 0x40) else _HAS_CAPITAL
        only_numerals &= (kind == DIGIT) | ((kind == HAN) & (peek(_NUMERALS, plain & 0xFFFF) == 1))
        has_sign |= (plain == _AT) | (plain == _SLASH)
    is_address = has_sign & ((bits & _HAS_DOT) != 0) & ((bits & (1 << LETTER)) != 0)
    return bits | (_IS_NUMERAL * only_numerals) | (_IS_ADDRESS * is_address)


@inline
def _usual(classes: int) -> int:
    """The usual tags, or for a word too rare to have any, what the dictionaries say."""
    usual = (classes >> (2 * CLASS_BITS)) & _CLASS_MASK
    return usual << CLASS_BITS if usual else classes & _CLASS_MASK


@inline
def _asked_for(tables: ClassTables, codes: np.ndarray, start: int, end: int) -> int:
    """The key of a part of a word, whose slot is then on its way."""
    key = word_key(tables.folds, codes, start, end)
    ask_for(tables.classes, key)
    return key


@subroutine
def describe_word(
    tables: ClassTables, codes: np.ndarray, start: int, end: int, out: np.ndarray, at: int
) -> None:
    """Write the attributes of codes[start:end] to out[at : at + N_ATTRIBUTES]. 0 stands for no word."""
    stay_separate()
    stem, tail = _asked_for(tables, codes, start, end - 1), _asked_for(tables, codes, start + 1, end)
    head, foot = _asked_for(tables, codes, start, start + 1), _asked_for(tables, codes, end - 1, end)
    length, kinds = end - start, _kinds(tables, codes, start, end)
    first, last = _symbol(tables, codes, start), _symbol(tables, codes, end - 1)
    second = _symbol(tables, codes, start + 1) if length > 1 else 1
    penult = _symbol(tables, codes, end - 2) if length > 1 else 1
    repeats = (first == second) + 2 * (penult == last) + 4 * (first == penult) * (length > 2)
    key = word_key(tables.folds, codes, start, end)
    own = get(tables.classes, key)
    of_first, of_last = get(tables.classes, head), get(tables.classes, foot)
    of_stem, of_tail = (get(tables.classes, stem), get(tables.classes, tail)) if length > 2 else (0, 0)
    poke(out, at + WORD, (_shape(tables, codes, start, end) if kinds & (1 << DIGIT) else key) >> 8)
    poke(out, at + FIRST, first)
    poke(out, at + SECOND, second)
    poke(out, at + PENULT, penult)
    poke(out, at + LAST, last)
    poke(out, at + KINDS, kinds)
    poke(out, at + LENGTH, min(length, _LONGEST) + 8 * repeats * (kinds == 1 << HAN))
    poke(out, at + LISTED, 1 + (own & _CLASS_MASK))
    poke(out, at + CLUSTER, 1 + ((own >> CLASS_BITS) & _CLASS_MASK))
    poke(out, at + USUAL, _usual(own) if _usual(own) else -kinds)
    poke(out, at + FIRST_USUAL, 1 + _usual(of_first))
    poke(out, at + LAST_USUAL, 1 + _usual(of_last))
    poke(out, at + FIRST_CLUSTER, 1 + ((of_first >> CLASS_BITS) & _CLASS_MASK))
    poke(out, at + LAST_CLUSTER, 1 + ((of_last >> CLASS_BITS) & _CLASS_MASK))
    poke(out, at + STEM, 1 + _usual(of_stem))
    poke(out, at + TAIL, 1 + _usual(of_tail))
