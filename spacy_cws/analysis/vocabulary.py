"""The distinct words of a collection. Spellings that differ only in case, width or script are one word."""

from collections.abc import Callable

import numpy as np

from spacy_cws.analysis.numbering import Numbering, commonest, span_keys, with_capacity
from spacy_cws.text.batch import PAD, code_points
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Spans, Words


def chosen_spans(spans: Spans, chosen: np.ndarray) -> Spans:
    return Spans(spans.starts[chosen], spans.ends[chosen])


def _as_lines(codes: np.ndarray, spans: Spans) -> tuple[str, Spans]:
    """The spans' characters with a line feed after each, and where they stand in that."""
    sizes = spans.ends - spans.starts + 1
    ends = sizes.cumsum(dtype=np.int32)
    gathered = codes[np.arange(sizes.sum()) + (spans.starts - ends + sizes).repeat(sizes)]
    gathered[ends - 1] = PAD
    return gathered.tobytes().decode("utf-32-le", "surrogatepass"), Spans(ends - sizes, ends - 1)


def _lines_of(words: list[str]) -> tuple[str, Spans]:
    """The words with a line feed after each, and where they stand in that."""
    sizes = np.fromiter(map(len, words), np.int32, len(words)) + 1
    ends = sizes.cumsum(dtype=np.int32)
    return "\n".join(words) + "\n", Spans(ends - sizes, ends - 1)


def _split(text: str, spans: Spans) -> list[str]:
    lines = text.split("\n")[:-1]
    if len(lines) == len(spans.starts):
        return lines
    # A dictionary's pattern has made a word with a line feed in it.
    return [text[start:end] for start, end in zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)]


def strings_of(codes: np.ndarray, spans: Spans) -> list[str]:
    return _split(*_as_lines(codes, spans))


def _first_places(numbers: np.ndarray, n_old: int) -> np.ndarray:
    """Where each number from `n_old` on first stands. There it is the highest so far, as they rise."""
    new = np.flatnonzero(numbers >= n_old)
    return new[np.diff(np.maximum.accumulate(numbers[new]), prepend=-1) > 0]


class Vocabulary:
    """Words are numbered in the order in which they first come. A string is made only for a new spelling.

    `name_of` gives the spelling that a word is counted under, from the word and the number of its prefix.
    """

    def __init__(self, name_of: Callable[[str, int], str] | None = None) -> None:
        self._name_of = name_of
        self.plain: list[str] = []  # the folded words, by number
        self.spellings: list[str] = []
        self._word_numbers, self._spelling_numbers = Numbering(), Numbering()
        self._word_of_spelling = np.zeros(0, np.int32)

    def __len__(self) -> int:
        return len(self.plain)

    def add(
        self, words: Words, keys: np.ndarray | None = None, prefixes: np.ndarray | None = None
    ) -> np.ndarray:
        """int32: the number of each running word. `keys` are their `span_keys`, if the caller has them.

        The keys of words with different `prefixes` must differ.
        """
        return self.words_of(self.add_spellings(words, keys, prefixes))

    def add_spellings(
        self, words: Words, keys: np.ndarray | None = None, prefixes: np.ndarray | None = None
    ) -> np.ndarray:
        """As `add`, but the numbers are indices into `spellings`."""
        n_old, codes = len(self.spellings), words.batch.codes
        numbers = self._spelling_numbers.add(span_keys(codes, words.spans) if keys is None else keys)
        if len(self._spelling_numbers) > n_old:
            new = _first_places(numbers, n_old)
            text, spans = _as_lines(codes, chosen_spans(words.spans, new))
            if self._name_of:
                own = [0] * len(new) if prefixes is None else prefixes[new].tolist()
                text, spans = _lines_of(list(map(self._name_of, _split(text, spans), own)))
            self._learn(text, spans)
        return numbers

    def _learn(self, text: str, spans: Spans) -> None:
        """Take in new spellings, all at once, since a large collection has millions."""
        plain, n_old = folded(text), len(self.spellings)
        numbers = self._word_numbers.add(span_keys(code_points(plain), spans))
        self.plain += map(_split(plain, spans).__getitem__, _first_places(numbers, len(self.plain)).tolist())
        self.spellings += _split(text, spans)
        self._word_of_spelling = with_capacity(self._word_of_spelling, len(self.spellings))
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
        return list(map(self.spellings.__getitem__, best.tolist()))
