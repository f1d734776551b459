"""Keywords by TF-IDF, where the lexicon's counts stand in for a collection of documents.

A word that makes up the share p of all running words occurs in a document of L words with a probability of
about 1 - exp(-L p). Its inverse document frequency is minus the logarithm of that.
"""

import collections
import weakref
from collections.abc import Sequence

import numpy as np

from spacy_cws.analysis.numerals import is_address, is_numeral, is_pointing
from spacy_cws.analysis.stop_words import function_words, is_punctuation
from spacy_cws.lazy import cached_property
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.features.lexicon_table import AUXILIARY, COUNT, OUTSIDE, whole_words
from spacy_cws.text.batch import Batch
from spacy_cws.text.folding import folded
from spacy_cws.text.han import HAN_CHARACTER

_DOCUMENT_LENGTH = 300
_RAREST = 2e-7  # the share of a word that the lexicon has not counted
_SMALLEST_CORPUS = 1_000_000  # in a smaller one, a word that was seen once would seem common


def could_be_topic(plain: str) -> bool:
    """Whether a folded word is none of these: one character, signs, a number, an address, a pointing word."""
    if len(plain) < 2 or is_punctuation(plain):
        return False
    return not (is_numeral(plain) or is_address(plain) or is_pointing(plain))


class Background:
    """How common each word of a lexicon is."""

    _of_lexicon: "weakref.WeakKeyDictionary[Lexicon, Background]" = weakref.WeakKeyDictionary()

    def __init__(self, lexicon: Lexicon) -> None:
        self._alphabet, self._index = lexicon.alphabet, lexicon.index

    @cached_property
    def _shares_by_key(self) -> tuple[np.ndarray, np.ndarray]:
        """The words' keys in order, and the share of each."""
        table, slots, columns = self._index
        by_corpus = [
            columns[:, COUNT].astype(float) + columns[:, AUXILIARY],
            columns[:, OUTSIDE].astype(float),
        ]
        shares = np.max([counts / max(counts.sum(), _SMALLEST_CORPUS) for counts in by_corpus], axis=0)
        # Lines whose words fold alike share a slot.
        keys, place = np.unique(table[slots[slots >= 0], 0], return_inverse=True)
        largest = np.zeros(len(keys))
        np.maximum.at(largest, place, shares[slots >= 0])
        return keys, largest

    @classmethod
    def of(cls, lexicon: Lexicon) -> "Background":
        return cls._of_lexicon.setdefault(lexicon, cls(lexicon))

    def shares(self, words: Sequence[str]) -> np.ndarray:
        """Each word's share of all running words, and a tiny one for a word that was never counted."""
        batch, shares = Batch.of(words), np.zeros(len(words))
        numbers, keys = whole_words(self._index.table, self._alphabet.encode(batch.codes), batch.starts)
        known_keys, known_shares = self._shares_by_key
        shares[numbers] = known_shares[known_keys.searchsorted(keys)]
        # The lexicon knows letters only by their kind.
        shares *= [bool(HAN_CHARACTER.search(word)) for word in words]
        return shares + _RAREST

    def idf(self, words: Sequence[str]) -> np.ndarray:
        """The inverse document frequency of each word."""
        return -np.log(-np.expm1(-_DOCUMENT_LENGTH * self.shares(words)))

    def keywords(self, words: Sequence[str]) -> list[tuple[str, float]]:
        """The best first. Spellings that differ in case, width or script count as the commonest of them."""
        spellings: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
        for word, count in collections.Counter(words).items():
            plain = folded(word)
            if plain not in function_words() and could_be_topic(plain):
                spellings[plain][word] = count
        counts = {max(own, key=own.__getitem__): own.total() for own in spellings.values()}
        weights = np.array(list(counts.values())) / max(sum(counts.values()), 1) * self.idf(list(counts))
        return sorted(zip(counts, weights.tolist(), strict=True), key=lambda pair: -pair[1])
