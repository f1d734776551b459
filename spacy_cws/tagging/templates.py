"""Templates: which attributes make a feature, and to which words that feature gives a row of weights.

    Template("usual-1 word", "before own")

joins a word with the usual tags of the one before it, and adds to the scores of both. In a model for
entities, the places `first` and `last` are the word's first and last character alone.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import inline
from spacy_cws.native.table import SEED, extend_hash
from spacy_cws.native.vector import peek
from spacy_cws.tagging.attributes import ATTRIBUTES, N_ATTRIBUTES

PLACES = ("far_before", "before", "own", "after", "far_after", "first", "last")
REACH = 2  # places 0 to 2 * REACH are the words from REACH before to REACH after
N_WORD_PLACES = 2 * REACH + 1
FIRST_PLACE, LAST_PLACE = N_WORD_PLACES, N_WORD_PLACES + 1
HASH_BITS = 32
HASH_MASK = (1 << HASH_BITS) - 1
MAX_TEMPLATES, _MOST_TERMS = 128, 3
_TERM = re.compile(rf"({'|'.join(ATTRIBUTES)})([+-][1-{REACH}])?")


class Template(NamedTuple):
    terms: str
    places: str

    def offsets(self) -> list[int]:
        """Where each term stands in a chain's attributes, from the word's own first attribute."""
        matches = [match for term in self.terms.split() if (match := _TERM.fullmatch(term))]
        if not 0 < len(matches) == len(self.terms.split()) <= _MOST_TERMS:
            raise ValueError(f"{self.terms!r:.60} is not a feature's template")
        return [int(match[2] or 0) * N_ATTRIBUTES + ATTRIBUTES.index(match[1]) for match in matches]

    def place_numbers(self) -> list[int]:
        return sorted(set(map(PLACES.index, self.places.split())))

    @property
    def is_local(self) -> bool:
        """Whether it looks at one word alone."""
        return all(0 <= offset < N_ATTRIBUTES for offset in self.offsets())


def term_table(templates: Sequence[Template]) -> np.ndarray:
    """int32[templates, 3]: each one's offsets, of which the last is repeated to fill the row."""
    offsets = [template.offsets() for template in templates]
    return np.array([(row + row[-1:] * _MOST_TERMS)[:_MOST_TERMS] for row in offsets], np.int32)


@inline
def feature_key(terms: np.ndarray, template: int, attributes: np.ndarray, at: int) -> int:
    """(template + 1) << HASH_BITS | a hash of its terms, for the word whose attributes start at `at`."""
    key = SEED
    for k in range(_MOST_TERMS):
        key = extend_hash(key, peek(attributes, at + peek(terms, template * _MOST_TERMS + k)))
    return ((template + 1) << HASH_BITS) | ((key >> 16) & HASH_MASK)
