"""The job of `segment` when it has the filters of `count`, as for a topic model."""

import dataclasses
import itertools
from typing import Any

import numpy as np

from spacy_cws.analysis.negations import PLAIN
from spacy_cws.analysis.selection import Selection
from spacy_cws.analysis.vocabulary import chosen_spans, strings_of
from spacy_cws.annotator import engine_of, in_batches
from spacy_cws.jobs.base import Job, Record
from spacy_cws.jobs.words import WordJob
from spacy_cws.text.batch import Batch
from spacy_cws.text.folding import folded


@dataclasses.dataclass(frozen=True)
class FilteredWordJob(WordJob):
    """The words that `count` would count, in the order of the text."""

    selection: Selection = dataclasses.field(kw_only=True)

    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[str]]:
        return in_batches(lambda portion: self._found(portion)[0], texts, n_threads)

    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        return self.arrow_from_lists(column, n_threads)

    def text_lines(self, block: str) -> Any:
        return Job.text_lines(self, block)

    def as_text(self, items: list[str]) -> str:
        """A phrase with a space in it stays one word for whoever splits the line."""
        return " ".join(word.replace(" ", "_") for word in items)

    def records(self, texts: list[str]) -> list[Record]:
        lists, spans = self._found(texts)
        rest = iter(spans.tolist())
        return [
            {"text": text, "words": words, "spans": list(itertools.islice(rest, len(words)))}
            for text, words in zip(texts, lists, strict=True)
        ]

    def _found(self, texts: list[str]) -> tuple[list[list[str]], np.ndarray]:
        """The words of each text, and int[words, 2]: the span of each in its own text."""
        filters, batch = self.selection.filters, Batch.of(texts)
        selected = self.selection.select(engine_of(self.model).words(batch))
        _, firsts, kinds = np.unique(selected.keys, return_index=True, return_inverse=True)
        spans = np.stack(selected.words.spans, axis=1)
        names = strings_of(batch.codes, chosen_spans(selected.words.spans, firsts))
        if filters.renames:
            prefixes = (
                [PLAIN] * len(names) if selected.prefixes is None else selected.prefixes[firsts].tolist()
            )
            names = list(map(filters.name_of, names, prefixes))
        is_kept = np.fromiter(map(filters.keeps, map(folded, names)), bool, len(names))[kinds]
        words = np.array(names, object)[kinds[is_kept]].tolist()
        bounds = selected.chosen(is_kept).words.firsts()
        offsets = batch.starts[:-1].repeat(np.diff(bounds))
        lists = [words[first:last] for first, last in itertools.pairwise(bounds.tolist())]
        return lists, spans[is_kept] - offsets[:, None]
