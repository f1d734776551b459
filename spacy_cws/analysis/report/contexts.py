"""A few of the places where each word stands, gathered while a collection streams past."""

import collections
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.collection import Portion
from spacy_cws.analysis.numbering import with_capacity
from spacy_cws.analysis.vocabulary import Vocabulary, chosen_spans
from spacy_cws.text.batch import MARGIN
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Words

_REACH = 28  # characters on either side
_AT_ONCE = 4
_RAREST = 1 / 50_000  # a rarer word gets no more contexts, which bounds their number


class Context(NamedTuple):
    before: str
    word: str
    after: str
    group: Hashable


class Contexts:
    """A spelling gets contexts when it is new, and each time that its count has doubled."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._n_words = vocabulary, 0
        self._due_at = np.zeros(0, np.int64)  # by spelling
        self._found: dict[str, list[Context]] = collections.defaultdict(list)  # by folded word

    def add(self, portion: Portion, words: Words, spellings: np.ndarray) -> None:
        """The vocabulary has just counted these words, and given them these numbers."""
        counts = self._vocabulary.spelling_counts[spellings]
        self._n_words += len(spellings)
        self._due_at = with_capacity(self._due_at, len(self._vocabulary.spellings))
        due = np.flatnonzero(counts >= np.maximum(self._due_at[spellings], self._n_words * _RAREST))
        if not len(due):
            return
        self._due_at[spellings[due]] = np.where(counts[due] < _AT_ONCE, 0, 2 * counts[due])
        chosen = due[_spread(spellings[due])]
        (codes, starts), spans = words.batch, chosen_spans(words.spans, chosen)
        texts = starts.searchsorted(spans.starts, "right") - 1
        firsts = np.maximum(spans.starts - _REACH, starts[texts])
        lasts = np.minimum(spans.ends + _REACH, starts[texts + 1] - MARGIN)
        whole = str(codes.data, "utf-32-le", "surrogatepass")
        columns = self._vocabulary.words_of(spellings[chosen]), texts, firsts, *spans, lasts
        for word, text, first, start, end, last in zip(*(column.tolist() for column in columns), strict=True):
            group = portion.groups[text % len(portion.groups)]
            context = Context(whole[first:start], whole[start:end], whole[end:last], group)
            self._found[self._vocabulary.plain[word]].append(context)

    def of(self, word: str, n: int) -> list[Context]:
        """Up to n different ones, from all over the collection."""
        found: Iterable[Context] = self._found.get(folded(word), ())
        different = list({context[:3]: context for context in found}.values())
        n = min(n, len(different))
        return [different[k] for k in np.linspace(0, len(different) - 1, n).round().astype(int).tolist()]


def _spread(numbers: np.ndarray) -> np.ndarray:
    """For each distinct number, the indices of a few occurrences that lie far apart, in rising order."""
    order = numbers.argsort(kind="stable")
    firsts, sizes = np.unique(numbers[order], return_index=True, return_counts=True)[1:]
    return np.unique(order[firsts[:, None] + sizes[:, None] * np.arange(_AT_ONCE) // _AT_ONCE])
