"""The compiled predictor's tables. merging.py fills them, and predictor.py reads them.

A row is eight 16-bit lanes, one for each BMES edge, and an edge's score is the sum of all rows at its
position. Most rows come in groups of four. A group is one cache line, and is for the positions from two
before a character to one after it. All but the long words' rows are in one array, in these parts:

    gaps          a group of zeros, and then one for each set of lengths at the gap before the character:
                  bits 8..6 of the longest word that ends there | 5..3 that starts there | 2..0 that spans it
    repeats       one row for each set of repetitions nearby: bits 3..0 say which characters, from two before
                  the position to one after it, equal the next; bits 8..4 which, from three before, equal
                  the next but one
    patterns      one row for each pattern of five characters' classes
    characters    14 groups for each entry. Characters with no weights of their own share their class's entry.
                      0..6     for the character itself, by the length of the longest word that starts with it
                      7..13    for the next character, by the length of the longest word that ends here
    pairs         a group for each entry, for the pair's second character. Entries are shared likewise.

For example, at 欢 in 喜欢音乐, the longest word that starts with it has 1 character, and the longest that
ends with it has 2. So groups 1 and 7 + 2 of its entry are added. Between them they hold its five unigram rows
too.
"""

from typing import NamedTuple

from spacy_cws.native.arrays import Int16s, Uint16s, Uint32s
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.features.characters import CLASS_SPAN
from spacy_cws.segmenting.features.trie import Trie
from spacy_cws.segmenting.features.words import LONG_WORD
from spacy_cws.text.alphabet import CLASS_BITS

GROUP_ROWS = 4
GROUP = GROUP_ROWS * LANES
N_LENGTHS = LONG_WORD + 1
CHARACTER = 2 * N_LENGTHS * GROUP

STARTING_SHIFT, ENDING_SHIFT = 3, 6
N_GAPS = 1 << 9
NEAR_REPEATS, FAR_REPEATS = 4, 5  # how many positions feel a repetition
N_PATTERNS = 1 << (CLASS_BITS * CLASS_SPAN)

# Where the parts of `rows` begin.
REPEATS = (1 + N_GAPS) * GROUP
PATTERNS = REPEATS + (LANES << (NEAR_REPEATS + FAR_REPEATS))
CHARACTERS = PATTERNS + N_PATTERNS * LANES

WORD_ROWS = 5  # two at a word's start, two at its end, and one for each position between
SHORTEST_LONG_WORD = 3
WORD_CLASS = (N_LENGTHS - SHORTEST_LONG_WORD) * WORD_ROWS * LANES

# A symbol's facts: the index of its entry in `rows` | bits 4..2 its class | bit 0 whether it is a word.
IS_SINGLE_WORD, CLASS_SHIFT = 1, 2


class Merged(NamedTuple):
    scale: float  # how much of a lane makes one unit of log probability
    symbol_of: Uint16s  # by code point
    symbol_facts: Uint32s
    trie: Trie  # a pair's facts have the index of its entry in `rows`
    rows: Int16s
    class_entries: Uint16s  # by a word's class: its place in `word_rows`
    word_rows: Int16s  # [class entry, length from 3 on, WORD_ROWS]
