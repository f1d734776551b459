"""How often each word occurs in a collection, and in how many of its documents."""

import collections
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.analysis.collection import Portion, for_each_word, portions_of, stream_words, with_progress
from spacy_cws.analysis.contexts import Contexts
from spacy_cws.analysis.numbering import DocumentCounts, Numbering, commonest, pair_keys, pairs_of
from spacy_cws.analysis.selection import Selected, Selection, selection_of
from spacy_cws.analysis.stop_words import is_punctuation, read_stop_words
from spacy_cws.analysis.vocabulary import Vocabulary
from spacy_cws.errors import InputTypeError


class WordCounts(collections.Counter[str]):
    """A Counter of words, the commonest first, with what else was counted."""

    def __init__(self, *arguments: Any, **counts: int) -> None:
        super().__init__(*arguments, **counts)
        self.documents: collections.Counter[str] = collections.Counter()  # how many hold each word
        self.labels: dict[str, str] = {}  # each entity's commonest
        self.groups: dict[Hashable, WordCounts] = {}

    def copy(self) -> "WordCounts":
        result = WordCounts(self)
        result.documents, result.labels = self.documents.copy(), self.labels.copy()
        result.groups = self.groups.copy()
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),), vars(self)


class Counted(NamedTuple):
    """The columns of a table, the commonest word first. Equal ones are in the order of the text."""

    words: list[str]
    labels: list[str]  # none, unless they are entities
    counts: np.ndarray
    documents: np.ndarray
    groups: dict[Hashable, "Counted"]

    def as_counter(self) -> WordCounts:
        result = WordCounts()
        dict.update(result, zip(self.words, self.counts.tolist(), strict=True))
        dict.update(result.documents, zip(self.words, self.documents.tolist(), strict=True))
        result.labels = dict(zip(self.words, self.labels, strict=False))
        result.groups = {group: counted.as_counter() for group, counted in self.groups.items()}
        return result


class Tally:
    """Takes a collection's portions in order. Its memory follows the vocabulary, and not the text."""

    def __init__(self, by_group: bool = False, with_contexts: bool = False) -> None:
        self.vocabulary = Vocabulary()
        self.contexts = Contexts(self.vocabulary) if with_contexts else None
        self.n_documents = self.n_characters = 0
        self._documents = DocumentCounts()
        self._by_group = by_group
        self._groups: dict[Hashable, int] = {}
        self._in_groups, self._documents_in_groups = Numbering(), DocumentCounts()  # of (group, word)
        self._labelled = Numbering()  # of (word, label)
        self._label_names: tuple[str, ...] = ()

    def read(self, selection: Selection, portions: Iterable[Portion], n_threads: int, progress: bool) -> None:
        with with_progress(portions, "Counting", progress) as shown:
            stream_words(selection.segmenter, shown, selection.select, self._add, n_threads)

    def _add(self, portion: Portion, selected: Selected) -> None:
        spellings = self.vocabulary.add_spellings(selected.words, selected.keys)
        words = self.vocabulary.words_of(spellings)
        documents = for_each_word(selected.words, portion.documents)
        self._documents.add(words, documents)
        self.n_documents = int(portion.documents.max(initial=self.n_documents - 1)) + 1
        self.n_characters += portion.n_characters
        if self._by_group:
            groups = np.resize(list(map(self._group_number, portion.groups)), len(portion.documents))
            pairs = self._in_groups.add(pair_keys(for_each_word(selected.words, groups), words))
            self._documents_in_groups.add(pairs, documents)
        if selected.labels is not None:
            self._labelled.add(pair_keys(words, selected.labels))
            self._label_names = selected.label_names
        if self.contexts:
            self.contexts.add(portion, selected.words, spellings)

    def _group_number(self, group: Hashable) -> int:
        if not isinstance(group, Hashable):
            raise InputTypeError(f"A value of by must be a name or a number, not a {type(group).__name__}")
        is_nan = isinstance(group, float) and group != group  # each NaN would be a group of its own
        return self._groups.setdefault(None if is_nan else group, len(self._groups))

    def word_counts(self, is_kept: Callable[[str], bool]) -> WordCounts:
        return self.counted(is_kept).as_counter()

    def counted(self, is_kept: Callable[[str], bool]) -> Counted:
        """Of the words whose folded form is kept."""
        names = np.array(self.vocabulary.names(), object)
        are_kept = np.fromiter(map(is_kept, self.vocabulary.plain), bool, len(names))
        labels = None
        if len(self._labelled):
            entities, numbers = pairs_of(self._labelled.keys())
            labels = np.array(self._label_names, object)[numbers[commonest(entities, self._labelled.counts)]]

        def in_order(words: np.ndarray, counts: np.ndarray, documents: np.ndarray) -> Counted:
            order = np.argsort(-counts, kind="stable")
            own_labels = [] if labels is None else labels[words[order]].tolist()
            return Counted(names[words[order]].tolist(), own_labels, counts[order], documents[order], {})

        words = np.flatnonzero(are_kept)
        whole = in_order(words, self.vocabulary.counts()[words], self._documents[words])
        groups, words = pairs_of(self._in_groups.keys())
        pairs = np.flatnonzero(are_kept[words])
        pairs = pairs[groups[pairs].argsort(kind="stable")]
        bounds = groups[pairs].searchsorted(np.arange(len(self._groups) + 1))
        for group, number in self._groups.items():
            own = pairs[bounds[number] : bounds[number + 1]]
            whole.groups[group] = in_order(
                words[own], self._in_groups.counts[own], self._documents_in_groups[own]
            )
        return whole


def word_filter(stop_words: frozenset[str], punctuation: bool, min_length: int = 1) -> Callable[[str], bool]:
    def is_kept(word: str) -> bool:
        is_long_enough = len(word) >= min_length
        return is_long_enough and word not in stop_words and (punctuation or not is_punctuation(word))

    return is_kept


def count_words(
    texts: Iterable[str],
    *,
    model: Any = None,
    by: Iterable[Hashable] | None = None,
    pos: str | Iterable[str] | None = None,
    entities: bool | str | Iterable[str] = False,
    stop_words: Any = "default",
    punctuation: bool = False,
    n_threads: int = 1,
    progress: bool = False,
) -> WordCounts:
    """A Counter of the words, whose `documents` says how many of the texts hold each.

    `model` is `coarse` unless another is given, as for `load`, or as a Tagger or EntityFinder. `by` has a
    group for each text, and `groups` then has the counts of each. `pos` keeps only some tags. `entities` is
    True or some labels. `stop_words` is a file, a list, or None for none; by default it is a short list of
    function words, which does not apply to entities.
    """
    selection = selection_of(model, pos, entities)
    is_default = isinstance(stop_words, str) and stop_words == "default"
    stops = read_stop_words(None if entities and is_default else stop_words)
    tally = Tally(by_group=by is not None)
    tally.read(selection, portions_of(texts, by), n_threads, progress)
    return tally.word_counts(word_filter(stops, punctuation))
