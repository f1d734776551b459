"""The running counts of a collection, as its portions stream past."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.collection import GroupNumbers, Portion, for_each_word, stream_words, with_progress
from spacy_cws.analysis.numbering import (
    DocumentCounts,
    Numbering,
    commonest,
    pair_keys,
    pairs_of,
    with_capacity,
)
from spacy_cws.analysis.selection import Selected, Selection
from spacy_cws.analysis.vocabulary import Vocabulary
from spacy_cws.lazy import cached
from spacy_cws.text.kinds import HAN, kind_table
from spacy_cws.text.words import Words

_N_TESTED_CODES = 0x20000  # the later letters are all Chinese characters


class Counted(NamedTuple):
    """The columns of a table, the commonest word first. Equal ones are in the order of the text."""

    words: list[str]
    labels: list[str] | None  # of entities
    counts: np.ndarray
    documents: np.ndarray
    total_words: int | None  # before any filter, and without punctuation
    groups: dict[Hashable, "Counted"]

    def shortened(self, min_count: int | None, top: int | None) -> "Counted":
        """Without the rarer words, in each group too."""
        if min_count is None and top is None:
            return self
        n = min(int((self.counts >= (min_count or 0)).sum()), top or len(self.words))
        labels = None if self.labels is None else self.labels[:n]
        groups = {group: counted.shortened(min_count, top) for group, counted in self.groups.items()}
        return Counted(self.words[:n], labels, self.counts[:n], self.documents[:n], self.total_words, groups)

    def with_zeros(self, listed: Iterable[str]) -> "Counted":
        """With the listed words that never occur at its end, in each group too."""
        seen = set(self.words)
        missing = [word for word in listed if word not in seen]
        labels = None if self.labels is None else self.labels + [""] * len(missing)
        counts, documents = (np.pad(column, (0, len(missing))) for column in (self.counts, self.documents))
        groups = {group: counted.with_zeros(listed) for group, counted in self.groups.items()}
        return Counted(self.words + missing, labels, counts, documents, self.total_words, groups)


@cached
def _letter_table() -> np.ndarray:
    """bool by code point: whether it is a letter or a digit, as `is_punctuation` sees it."""
    table = kind_table() == HAN
    table[:_N_TESTED_CODES] = np.fromiter(map(str.isalnum, map(chr, range(_N_TESTED_CODES))), bool)
    return np.asarray(table)


def words_in_each_text(words: Words) -> np.ndarray:
    """How many there are, without punctuation. Only whitespace lies between two words."""
    if not len(words.spans.starts):
        return np.zeros(len(words.batch.starts) - 1, np.int64)
    letters_so_far = _letter_table().take(words.batch.codes).cumsum(dtype=np.int32)
    has_letter = np.diff(letters_so_far.take(words.spans.ends - 1), prepend=0) > 0
    return np.diff(np.append(0, has_letter.cumsum())[words.firsts()])


class Tally:
    """Takes a collection's portions in order. Its memory follows the vocabulary, and not the text."""

    def __init__(self, selection: Selection, by_group: bool = False, with_totals: bool = False) -> None:
        self.selection, filters = selection, selection.filters
        self.vocabulary = Vocabulary(filters.name_of if filters.renames else None)
        self.n_documents = self.n_characters = 0
        self._by_group, self._with_totals = by_group, with_totals
        self._documents = DocumentCounts()
        self._groups = GroupNumbers()
        self._in_groups, self._documents_in_groups = Numbering(), DocumentCounts()  # of (group, word)
        self._totals = np.zeros(1, np.int64)  # by group
        self._labelled = Numbering()  # of (word, label)
        self._label_names: tuple[str, ...] = ()

    def read(
        self,
        portions: Iterable[Portion],
        n_threads: int = 1,
        progress: bool = False,
        also: Callable[[Portion, Selected], object] | None = None,
    ) -> None:
        """`also` is given each portion with its selected words."""

        def prepare(words: Words) -> tuple[Selected, np.ndarray | None]:
            return self.selection.select(words), words_in_each_text(words) if self._with_totals else None

        def consume(portion: Portion, prepared: tuple[Selected, np.ndarray | None]) -> None:
            self.add(portion, *prepared)
            if also:
                also(portion, prepared[0])

        with with_progress(portions, "Counting", progress) as shown:
            stream_words(self.selection.segmenter, shown, prepare, consume, n_threads)

    def add(self, portion: Portion, selected: Selected, totals: np.ndarray | None = None) -> np.ndarray:
        """Return the number of each word's spelling. `totals` has the number of all words in each text."""
        spellings = self.vocabulary.add_spellings(selected.words, selected.keys, selected.prefixes)
        words = self.vocabulary.words_of(spellings)
        documents = for_each_word(selected.words, portion.documents)
        self._documents.add(words, documents)
        self.n_documents = int(portion.documents.max(initial=self.n_documents - 1)) + 1
        self.n_characters += portion.n_characters
        groups = np.zeros(len(portion.documents), np.int64)
        if self._by_group:
            groups = self._groups.of_texts(portion)
            pairs = self._in_groups.add(pair_keys(for_each_word(selected.words, groups), words))
            self._documents_in_groups.add(pairs, documents)
            self._totals = with_capacity(self._totals, len(self._groups.numbers))
        if totals is not None:
            np.add.at(self._totals, groups, totals)
        if selected.labels is not None:
            self._labelled.add(pair_keys(words, selected.labels))
            self._label_names = selected.label_names
        return spellings

    def counted(self, is_kept: Callable[[str], bool] | None = None) -> Counted:
        """The words that the filters keep, or those whose folded form `is_kept`."""
        names, labels = np.array(self.vocabulary.names(), object), self._labels()
        are_kept = np.fromiter(map(is_kept or self.selection.filters.keeps, self.vocabulary.plain), bool)

        def in_order(words: np.ndarray, counts: np.ndarray, documents: np.ndarray, total: int) -> Counted:
            order = np.argsort(-counts, kind="stable")
            return Counted(
                words=names[words[order]].tolist(),
                labels=None if labels is None else labels[words[order]].tolist(),
                counts=counts[order],
                documents=documents[order],
                total_words=int(total) if self._with_totals else None,
                groups={},
            )

        words = np.flatnonzero(are_kept)
        whole = in_order(words, self.vocabulary.counts()[words], self._documents[words], self._totals.sum())
        groups, words = pairs_of(self._in_groups.keys())
        pairs = np.flatnonzero(are_kept[words])
        pairs = pairs[groups[pairs].argsort(kind="stable")]
        bounds = groups[pairs].searchsorted(np.arange(len(self._groups.numbers) + 1))
        for group, number in self._groups.numbers.items():
            own = pairs[bounds[number] : bounds[number + 1]]
            whole.groups[group] = in_order(
                words[own], self._in_groups.counts[own], self._documents_in_groups[own], self._totals[number]
            )
        return whole

    def _labels(self) -> np.ndarray | None:
        """The commonest label of each entity, by number."""
        if not self.selection.has_labels:
            return None
        entities, numbers = pairs_of(self._labelled.keys())
        return np.array(self._label_names, object)[numbers[commonest(entities, self._labelled.counts)]]
