"""The job `words`, and its variant for a search index."""

import dataclasses
import itertools
from typing import Any

from spacy_cws.annotator import engine_of, in_batches
from spacy_cws.jobs.base import Job, Record, spans_of
from spacy_cws.output.spaced_text import spaced_lines, spaced_words
from spacy_cws.output.strings import WORDS, items_of
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.search import search_words
from spacy_cws.storage.container import SEGMENTER
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Words


@dataclasses.dataclass(frozen=True)
class WordJob(Job[Segmenter]):
    has_confidence: bool = False
    nbest: int | None = None
    name = "words"
    kind = SEGMENTER

    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[str]]:
        return self.model.cut_batch(texts, n_threads)

    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        return self.model.cut_arrow(column, n_threads)

    def as_text(self, items: list[str]) -> str:
        return " ".join(items)

    def text_lines(self, block: str) -> Any:
        batch = Batch.of_lines(block)
        lines = spaced_lines(batch, engine_of(self.model).cuts(batch))
        return super().text_lines(block) if lines is None else lines.data

    def records(self, texts: list[str]) -> list[Record]:
        return [
            self._with_scores({"text": text, "words": words, "spans": spans_of(text, words)})
            for text, words in zip(texts, self.lists(texts), strict=True)
        ]

    def _with_scores(self, record: Record) -> Record:
        if self.has_confidence:
            record["confidence"] = [round(p, 6) for _, p in self.model.confidence(record["text"])]
        if self.nbest:
            listed = self.model.nbest(record["text"], self.nbest)
            record["nbest"] = [{"words": words, "score": round(score, 6)} for words, score in listed]
        return record


@dataclasses.dataclass(frozen=True)
class SearchJob(WordJob):
    """The words of `cut_for_search`.

    Those of a whole batch are found without the interpreter's lock, unless they are to overlap.
    """

    is_overlapping: bool = False
    is_folded: bool = False

    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[str]]:
        return in_batches(self._lists_of_portion, texts, n_threads)

    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        return self.arrow_from_lists(column, n_threads)

    def _words(self, batch: Batch) -> Words:
        engine = engine_of(self.model)
        return Words(batch, search_words(engine, batch, engine.cuts(batch)))

    def _found(self, texts: list[str]) -> list[list[tuple[str, int, int]]]:
        return [self.model.cut_for_search(text, self.is_overlapping, folded=self.is_folded) for text in texts]

    def _lists_of_portion(self, texts: list[str]) -> list[list[str]]:
        if self.is_overlapping:
            return [[word for word, _, _ in found] for found in self._found(texts)]
        words = self._words(Batch.of(texts))
        found = items_of(WORDS, ("\n" * MARGIN).join(texts), *words)  # the batch, read as one text
        if self.is_folded:
            plain = {word: folded(word) for word in set(found)}
            found = list(map(plain.__getitem__, found))
        return [found[first:last] for first, last in itertools.pairwise(words.firsts().tolist())]

    def text_lines(self, block: str) -> Any:
        is_plain = not self.is_overlapping and not self.is_folded
        lines = spaced_words(self._words(Batch.of_lines(block))) if is_plain else None
        return Job.text_lines(self, block) if lines is None else lines.data

    def records(self, texts: list[str]) -> list[Record]:
        return [
            self._with_scores({"text": text, "words": [f[0] for f in found], "spans": [f[1:] for f in found]})
            for text, found in zip(texts, self._found(texts), strict=True)
        ]
