"""The compiled predictor's tables. merging.py fills them, and predictor.py reads them.

A row is eight 16-bit lanes, one for each BMES edge, and an edge's score is the sum of all rows at its
position.

    character_rows: for each symbol, 14 groups of four rows. A group is one cache line.
        groups 0..6     by the length of the longest word that starts with the character:
                        for the positions from two before it to one after it
        groups 7..13    by the length of the longest word that ends with it:
                        for the positions from its own to two after it, and one unused row

    bigram_slots: a pair of symbols -> bits 63..33 its entry | 32..1 which symbols may follow | 0 it is a word
    bigram_rows: 4 rows for each entry, for the positions from one before the pair to one after it.
        Pairs with no weights of their own share the entry of their class.

    small_rows
        0..32767      one row for each pattern of five characters' classes
        32768..35839  three rows for each set of lengths at a gap: bit 9 no character | 8..6 of the longest
                      word that ends there | 5..3 that starts there | 2..0 that spans it
        35840..35849  five rows for a character that equals the next, and five for the next but one

    word_rows: 5 rows for each class and length of a word of three or more characters

For example, at 欢 in 喜欢音乐, the longest word that starts with it has 1 character, and the longest that
ends with it has 2. So groups 1 and 7 + 2 of its entry are added. Between them they hold its five unigram rows
too.
"""

from typing import NamedTuple

from spacy_cws.features.characters import CLASS_SPAN
from spacy_cws.features.words import LONG_WORD
from spacy_cws.native.arrays import Int16s, Int64Rows, Int64s, Uint8s, Uint16s
from spacy_cws.text.alphabet import CLASS_BITS

GROUP_ROWS = 4
ENDING_ROWS = GROUP_ROWS * (LONG_WORD + 1)
CHARACTER_ROWS = 2 * ENDING_ROWS

BIGRAM_ROWS = 4
FOLLOWERS_SHIFT, ENTRY_SHIFT = 1, 33
WORD_ROWS = 5  # two at a word's start, two at its end, and one for each position between

LENGTH_MASK = 7
SPANNING_SHIFT, STARTING_SHIFT, ENDING_SHIFT = 0, 3, 6
AT_EDGE = 1 << 9
N_LENGTHS, GAP_ROWS, REPEAT_ROWS = 2 * AT_EDGE, 3, 5
N_PATTERNS = 1 << (CLASS_BITS * CLASS_SPAN)
FIRST_GAP_ROW = N_PATTERNS
FIRST_REPEAT_ROW = FIRST_GAP_ROW + GAP_ROWS * N_LENGTHS

# Three facts of a position. The first is in its pair's value, and the others, below its class, in
# `symbol_facts`.
STARTS_PAIR, IS_WORD, IS_EDGE = 1, 2, 4
FACT_BITS = CLASS_SHIFT = 3


class Merged(NamedTuple):
    scale: float  # how much of a lane makes one unit of log probability
    symbol_of: Uint16s  # by code point
    symbol_facts: Uint8s
    character_rows: Int16s
    bigram_shifts: Uint16s  # with the next, a perfect table
    bigram_slots: Int64s
    bigram_rows: Int16s
    small_rows: Int16s
    lexicon: Int64Rows  # see features/lexicon_table.py
    class_entries: Uint16s  # by a word's class: its place in `word_rows`
    word_rows: Int16s  # [class entry, length, WORD_ROWS]
