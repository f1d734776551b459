"""Listed terms among the words of a text, however the model has cut them.

A term is found where one word, or several in a row, spell it. So it starts and ends at the edge of a word.
Of two terms that overlap, the one that starts first is found, and of those the longer one.
"""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, PATTERN_PREFIX
from spacy_cws.text.list_folds import list_fold
from spacy_cws.text.words import Spans, Words

_CHINESE = r"[^\x00-\u2fff]"
# Writers may or may not put a space between Chinese and Latin characters: 5G网络 and 5G 网络.
_OPTIONAL_SPACE = re.compile(f"(?<=[a-z0-9]) ?(?={_CHINESE})|(?<={_CHINESE}) ?(?=[a-z0-9])")
# In classical prose, models take these verbs for the last character of the name before them: 孔明曰, 宝玉笑.
_VERBS_AFTER_NAMES = [*map(ord, "曰笑叹嘆歎见見问問")]


def spacings(plain: str) -> set[str]:
    """A folded term, and the same with and without its optional spaces."""
    return {plain, _OPTIONAL_SPACE.sub("", plain), _OPTIONAL_SPACE.sub(" ", plain)}


def listed(numbers: Mapping[str, int]) -> Listed:
    """What finds these folded words in any case, width and script."""
    # Here nothing is a pattern. In upper case the prefix is plain text, and matches all the same.
    literal = {word.upper() if word.startswith(PATTERN_PREFIX) else word: n for word, n in numbers.items()}
    return Listed(literal, list_fold())


class Phrases:
    def __init__(self, terms: Iterable[str]) -> None:
        """The terms are folded."""
        self._listed = listed(dict.fromkeys(terms, 0))

    def freed(self, words: Words) -> Words:
        """With each word that is a term and one of those verbs cut in two, unless it is a term itself."""
        (codes, _), (starts, ends) = words
        found = np.flatnonzero(ends - starts > 2)
        found = found[np.isin(codes[ends[found] - 1], _VERBS_AFTER_NAMES)]
        with_verb, without = Spans(starts[found], ends[found]), Spans(starts[found], ends[found] - 1)
        found = found[self._are_terms(codes, without) & ~self._are_terms(codes, with_verb)]
        if not len(found):
            return words
        cuts = ends[found] - 1
        return Words(words.batch, Spans(np.insert(starts, found + 1, cuts), np.insert(ends, found, cuts)))

    def _are_terms(self, codes: np.ndarray, spans: Spans) -> np.ndarray:
        return np.asarray(self._listed.matches(codes, spans).numbers != NOT_LISTED)

    def find(self, words: Words) -> tuple[np.ndarray, np.ndarray]:
        """The first and the last word of each occurrence."""
        matches = self._listed.matches(words.batch.codes, words.spans, MAX_ENTRY_LENGTH)
        firsts = np.flatnonzero(matches.numbers != NOT_LISTED)
        return firsts, matches.lasts[firsts]


def inside_runs(n: int, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """bool[n]: whether k lies in any of the ranges starts[i] <= k < ends[i], which do not overlap."""
    lengths = ends - starts
    is_inside = np.zeros(n, bool)
    is_inside[np.arange(lengths.sum()) + (ends - lengths.cumsum()).repeat(lengths)] = True
    return is_inside
