"""The distinct words of a collection. Spellings that differ only in case, width or script are one word."""

import numpy as np

from spacy_cws.analysis.numbering import Numbering, commonest, span_keys, with_room
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Spans, Words


def strings_of(codes: np.ndarray, spans: Spans) -> list[str]:
    if not len(spans.starts):
        return []
    text = str(codes.data, "utf-32-le", "surrogatepass")
    return [text[start:end] for start, end in zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)]


def chosen_spans(spans: Spans, chosen: np.ndarray) -> Spans:
    return Spans(spans.starts[chosen], spans.ends[chosen])


def _all_folded(spellings: list[str]) -> list[str]:
    at_once = folded("\n".join(spellings)).split("\n")
    return at_once if len(at_once) == len(spellings) else list(map(folded, spellings))


class Vocabulary:
    """Words are numbered in the order in which they first come. A string is made only for a new spelling."""

    def __init__(self) -> None:
        self.plain: list[str] = []  # the folded words, by number
        self._numbers: dict[str, int] = {}
        self.spellings: list[str] = []
        self._spelling_numbers = Numbering()
        self._word_of_spelling = np.zeros(0, np.int32)

    def __len__(self) -> int:
        return len(self.plain)

    def add(self, words: Words, keys: np.ndarray | None = None) -> np.ndarray:
        """int32: the number of each running word. `keys` are their `span_keys`, if the caller has them."""
        return self.words_of(self.add_spellings(words, keys))

    def add_spellings(self, words: Words, keys: np.ndarray | None = None) -> np.ndarray:
        """Likewise, but the numbers are indices into `spellings`."""
        n_old = len(self.spellings)
        numbers = self._spelling_numbers.add(
            span_keys(words.batch.codes, words.spans) if keys is None else keys
        )
        if len(self._spelling_numbers) > n_old:
            new = np.flatnonzero(numbers >= n_old)
            firsts = new[np.unique(numbers[new], return_index=True)[1]]
            self._learn(strings_of(words.batch.codes, chosen_spans(words.spans, firsts)))
        return numbers

    def _learn(self, spellings: list[str]) -> None:
        numbers = []
        for spelling, plain in zip(spellings, _all_folded(spellings), strict=True):
            if plain not in self._numbers:
                plain = spelling if plain == spelling else plain  # one string for both
                self._numbers[plain] = len(self.plain)
                self.plain.append(plain)
            numbers.append(self._numbers[plain])
        n_old = len(self.spellings)
        self.spellings += spellings
        self._word_of_spelling = with_room(self._word_of_spelling, len(self.spellings))
        self._word_of_spelling[n_old : len(self.spellings)] = numbers

    def words_of(self, spellings: np.ndarray) -> np.ndarray:
        return self._word_of_spelling.take(spellings)

    @property
    def spelling_counts(self) -> np.ndarray:
        return self._spelling_numbers.counts

    def counts(self) -> np.ndarray:
        """By number."""
        words = self._word_of_spelling[: len(self.spellings)]
        return np.bincount(words, self.spelling_counts).astype(np.int64)

    def names(self) -> list[str]:
        """The commonest spelling of each word, by number."""
        best = commonest(self._word_of_spelling[: len(self.spellings)], self.spelling_counts)
        return [self.spellings[k] for k in best.tolist()]
