"""The keywords of each document in a collection, by TF-IDF or by TextRank.

For TF-IDF, a word that stands in d of the N documents has the rarity log((N + 1) / (d + p)). The collection
is taken to have one more document, an ordinary one, which holds the word with the probability p that the
lexicon gives it. That keeps a few documents from making a common word look rare. One alone has just -log(p).
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.collection import (
    GroupNumbers,
    Portion,
    for_each_word,
    portions_of,
    stream_words,
    with_progress,
)
from spacy_cws.analysis.filters import Filters, synonym_groups
from spacy_cws.analysis.keywords import Background, could_be_topic
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.analysis.numbering import Numbering, pair_keys, pairs_of, with_capacity
from spacy_cws.analysis.selection import Selected, Selection, word_selection
from spacy_cws.analysis.stop_words import read_stop_words
from spacy_cws.analysis.textrank import WINDOW, ranks
from spacy_cws.analysis.vocabulary import Vocabulary
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.loading import ModelSource
from spacy_cws.text.arguments import checked_count
from spacy_cws.text.batch import MAX_TEXT_LENGTH

METHODS = ("tfidf", "textrank")
Keywords = list[tuple[str, float]]

_WORDS_AT_ONCE = 1 << 15


class _Weighted(NamedTuple):
    """Words of whole documents. Each pair of a document and a word is there once."""

    documents: np.ndarray
    words: np.ndarray
    weights: np.ndarray

    def best(self, n: int) -> "_Weighted":
        """The first n of each document, in order."""
        order = np.lexsort((-self.weights, self.documents))
        documents = self.documents[order]
        kept = order[np.arange(len(order)) - documents.searchsorted(documents) < n]
        return _Weighted(*(column[kept] for column in self))


class _Reader:
    """Holds the candidates of a document until it is complete, and then only their weights.

    With `groups`, the texts of each group are one document, and none is complete before the end.
    """

    def __init__(self, filters: Filters, method: str, n: int, groups: GroupNumbers | None) -> None:
        self._filters, self._method, self._n, self._groups = filters, method, n, groups
        self.vocabulary = Vocabulary(filters.name_of if filters.renames else None)
        self.weighted: list[_Weighted] = []
        self._is_candidate = np.zeros(0, bool)  # by word
        self._waiting: list[np.ndarray] = []  # each has the rows: documents, words, places
        self._pairs = Numbering()  # of (group, word), which is all that TF-IDF needs of groups
        self._n_places = self._n_waiting = 0

    def add(self, portion: Portion, selected: Selected) -> None:
        new = self._candidates(portion, selected)
        if self._groups and self._method == "tfidf":
            self._pairs.add(pair_keys(new[0], new[1]))
            return
        if not new.size:
            return
        self._n_waiting += new.shape[1]
        if not self._groups and self._n_waiting > _WORDS_AT_ONCE:
            last_starts = int(new[0].searchsorted(new[0, -1]))
            if last_starts or self._waiting and self._waiting[-1][0, -1] < new[0, 0]:
                self._waiting.append(new[:, :last_starts])
                self._weigh_waiting()
                new = new[:, last_starts:]
                self._n_waiting = new.shape[1]
        self._waiting.append(new)

    def _candidates(self, portion: Portion, selected: Selected) -> np.ndarray:
        """int64[3, candidates]: the document, the word and the place of each."""
        n_old = len(self.vocabulary)
        words = self.vocabulary.add(selected.words, selected.keys, selected.prefixes)
        self._is_candidate = with_capacity(self._is_candidate, len(self.vocabulary))
        self._is_candidate[n_old : len(self.vocabulary)] = [
            self._filters.keeps(word) and could_be_topic(word) for word in self.vocabulary.plain[n_old:]
        ]
        documents = for_each_word(selected.words, portion.documents)
        places = np.arange(len(words)) if selected.places is None else selected.places
        places = places + self._n_places + WINDOW * documents  # no window reaches the next document
        self._n_places += selected.n_places
        if self._groups:
            documents = for_each_word(selected.words, self._groups.of_texts(portion))
        return np.stack([documents, words, places])[:, self._is_candidate[words]]

    def finish(self) -> None:
        if self._waiting:
            self._weigh_waiting()
        if len(self._pairs):
            keys = self._pairs.keys()
            order = keys.argsort()
            self._weigh(keys[order], self._pairs.counts[order])

    def _weigh_waiting(self) -> None:
        documents, words, places = np.hstack(self._waiting)
        self._waiting = []
        keys, nodes = np.unique(pair_keys(documents, words), return_inverse=True)
        self._weigh(keys, ranks(nodes, places) if self._method == "textrank" else np.bincount(nodes))

    def _weigh(self, keys: np.ndarray, values: np.ndarray) -> None:
        """`keys` are pairs of a document and a word, in order. `values` are their ranks or counts."""
        documents, words = (column.astype(np.int32) for column in pairs_of(keys))
        firsts, owners = np.unique(documents, return_index=True, return_inverse=True)[1:]
        if self._method == "textrank":
            weights = (values / np.maximum.reduceat(values, firsts)[owners]).round(12)
            self.weighted.append(_Weighted(documents, words, weights).best(self._n))
        else:
            weights = values / np.add.reduceat(values, firsts)[owners]
            self.weighted.append(_Weighted(documents, words, weights))


def _rarities(background: Background, names: list[str], weighted: list[_Weighted]) -> np.ndarray:
    n_documents = sum(len(np.unique(part.documents)) for part in weighted)
    if n_documents < 2:
        return background.idf(names)
    holders = np.zeros(len(names))
    for part in weighted:
        np.add.at(holders, part.words, 1.0)
    return np.log((n_documents + 1) / (holders + np.exp(-background.idf(names))))


def document_keywords(
    selection: Selection,
    portions: Iterable[Portion],
    method: str,
    n: int,
    groups: GroupNumbers | None = None,
    n_threads: int = 1,
    progress: bool = False,
) -> Iterator[tuple[int, str, float]]:
    """(document, word, weight) for the best n words of each document, by one of the METHODS.

    With `groups`, which this call fills, a document is a group's number.
    """
    reader = _Reader(selection.filters, method, n, groups)
    with with_progress(portions, "Reading", progress) as shown:
        stream_words(selection.segmenter, shown, selection.select, reader.add, n_threads)
    reader.finish()
    names, parts = reader.vocabulary.names(), iter(reader.weighted)
    if method == "tfidf":
        background = Background.of(engine_of(selection.segmenter).model.lexicon)
        rarities = _rarities(background, names, reader.weighted)
        parts = (part._replace(weights=part.weights * rarities[part.words]).best(n) for part in parts)
    return (
        (document, names[word], weight)
        for part in parts
        for document, word, weight in zip(*(column.tolist() for column in part), strict=True)
    )


def find_keywords(
    texts: Iterable[str | None],
    n: int = 10,
    *,
    method: str = "tfidf",
    model: "ModelSource | None" = None,
    soft_dict: WordList | None = None,
    user_dict: WordList | None = None,
    by: Iterable[Hashable] | None = None,
    synonyms: WordList | None = None,
    negations: bool = False,
    pos: str | Iterable[str] | None = None,
    stop_words: WordList | None = "default",
    n_threads: int = 1,
    progress: bool = False,
) -> list[Keywords] | dict[Hashable, Keywords]:
    """For each text, up to n (word, weight), the best first. With `by`, a dict of those for each group.

    `method` is "tfidf" or "textrank". The other arguments are those of `count_words`.
    """
    n = checked_count(n, "n", MAX_TEXT_LENGTH)
    if method not in METHODS:
        raise InputError(f"method is {' or '.join(map(repr, METHODS))}, not {method!r}")
    filters = Filters.of(read_stop_words(stop_words), negations=negations, synonyms=synonym_groups(synonyms))
    selection = word_selection(ModelChoice.of(model, soft_dict, user_dict), filters, pos)
    numbers, sizes = None if by is None else GroupNumbers(), []

    def portions() -> Iterator[Portion]:
        for portion in portions_of(texts, by):
            sizes.append(len(portion.documents))
            yield portion

    rows = document_keywords(selection, portions(), method, n, numbers, n_threads, progress)
    found: list[Keywords] = [[] for _ in range(len(numbers.numbers) if numbers else sum(sizes))]
    for document, word, weight in rows:
        found[document].append((word, weight))
    return dict(zip(numbers.numbers, found, strict=True)) if numbers else found
