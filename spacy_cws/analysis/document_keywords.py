"""The keywords of each document in a collection, by TF-IDF or by TextRank.

For TF-IDF, a word that stands in d of the N documents has the rarity log((N + 1) / (d + p)). The collection
is taken to have one more document, an ordinary one, which holds the word with the probability p that the
lexicon gives it. That keeps a few documents from making a common word look rare. One alone has just -log(p).
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.collection import Portion, for_each_word, stream_words, with_progress
from spacy_cws.analysis.keywords import Background, could_be_topic
from spacy_cws.analysis.numbering import pair_keys, pairs_of, with_capacity
from spacy_cws.analysis.selection import Selected, Selection
from spacy_cws.analysis.textrank import WINDOW, ranks
from spacy_cws.analysis.vocabulary import Vocabulary
from spacy_cws.annotator import engine_of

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
    """Holds the candidates of a document until it is complete, and then only their weights."""

    def __init__(self, method: str, n: int, stop_words: frozenset[str]) -> None:
        self._method, self._n, self._stop_words = method, n, stop_words
        self.vocabulary = Vocabulary()
        self.weighted: list[_Weighted] = []
        self._is_candidate = np.zeros(0, bool)  # by word
        self._waiting: list[np.ndarray] = []  # each has the rows: documents, words, places
        self._n_places = self._n_waiting = 0

    def add(self, portion: Portion, selected: Selected) -> None:
        n_old, words = len(self.vocabulary), self.vocabulary.add(selected.words, selected.keys)
        self._is_candidate = with_capacity(self._is_candidate, len(self.vocabulary))
        self._is_candidate[n_old : len(self.vocabulary)] = [
            word not in self._stop_words and could_be_topic(word) for word in self.vocabulary.plain[n_old:]
        ]
        documents = for_each_word(selected.words, portion.documents)
        places = np.arange(len(words) + 1) if selected.places is None else selected.places
        new = np.stack([documents, words, self._n_places + places[:-1]])[:, self._is_candidate[words]]
        self._n_places += int(places[-1])
        if not new.size:
            return
        self._n_waiting += new.shape[1]
        last_starts = int(new[0].searchsorted(new[0, -1]))
        if self._n_waiting > _WORDS_AT_ONCE and (
            last_starts or self._waiting and self._waiting[-1][0, -1] < new[0, 0]
        ):
            self._waiting.append(new[:, :last_starts])
            self.weigh()
            new = new[:, last_starts:]
            self._n_waiting = new.shape[1]
        self._waiting.append(new)

    def weigh(self) -> None:
        if not self._waiting:
            return
        running_documents, running_words, places = np.hstack(self._waiting)
        self._waiting = []
        keys, nodes = np.unique(pair_keys(running_documents, running_words), return_inverse=True)
        documents, words = (column.astype(np.int32) for column in pairs_of(keys))
        firsts, owners = np.unique(documents, return_index=True, return_inverse=True)[1:]
        if self._method == "textrank":
            rank = ranks(nodes, places + WINDOW * running_documents)  # no window reaches the next document
            weights = (rank / np.maximum.reduceat(rank, firsts)[owners]).round(12)
            self.weighted.append(_Weighted(documents, words, weights).best(self._n))
        else:
            counts = np.bincount(nodes)
            self.weighted.append(
                _Weighted(documents, words, counts / np.add.reduceat(counts, firsts)[owners])
            )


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
    stop_words: frozenset[str],
    n_threads: int = 1,
    progress: bool = False,
) -> Iterator[tuple[int, str, float]]:
    """(document, word, weight) for the best n words of each document. `method` is "tfidf" or "textrank"."""
    reader = _Reader(method, n, stop_words)
    with with_progress(portions, "Reading", progress) as shown:
        stream_words(selection.segmenter, shown, selection.select, reader.add, n_threads)
    reader.weigh()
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
