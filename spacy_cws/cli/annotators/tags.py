"""The results of `tag`."""

import dataclasses
from typing import Any, Self

from spacy_cws.annotator import engine_of
from spacy_cws.cli.annotators.base import Annotator, Record, spans_of
from spacy_cws.loading import load_tagger
from spacy_cws.output.spaced_text import spaced_words
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.tagger import Tagger
from spacy_cws.text.batch import Batch


@dataclasses.dataclass(frozen=True)
class TagAnnotator(Annotator):
    tagger: Tagger
    is_universal: bool
    gives_both: bool  # the model's own tags and the universal ones, as CoNLL-U has a column for each
    key = "tags"

    @property
    def segmenter(self) -> Segmenter:  # type: ignore[override]
        return self.tagger.segmenter

    def with_segmenter(self, segmenter: Segmenter) -> Self:
        return dataclasses.replace(self, tagger=load_tagger(self.tagger, segmenter=segmenter))

    def lists(self, texts: list[str]) -> list[list[dict[str, str]]]:
        tagged = self.tagger.tag_batch(texts, universal=self.is_universal)
        return [[{"word": word, "tag": tag} for word, tag in pairs] for pairs in tagged]

    def arrow_lists(self, column: Any, n_threads: int) -> Any:  # type: ignore[override]
        return self.tagger.tag_arrow(column, n_threads=n_threads, universal=self.is_universal)

    def as_text(self, items: list[dict[str, str]]) -> str:
        return " ".join([f"{item['word']}/{item['tag']}" for item in items])

    def text_lines(self, block: str) -> Any:
        words = engine_of(self.segmenter).words(Batch.of_lines(block))
        numbers, names = engine_of(self.tagger).tags(words, self.is_universal)
        lines = spaced_words(words, numbers, [f"/{name}" for name in names])
        return super().text_lines(block) if lines is None else lines.data

    def records(self, texts: list[str]) -> list[Record]:
        tagged = self.tagger.tag_batch(texts, universal=self.is_universal and not self.gives_both)
        records: list[Record] = []
        for text, pairs in zip(texts, tagged, strict=True):
            words, tags = [word for word, _ in pairs], [tag for _, tag in pairs]
            records.append({"text": text, "words": words, "tags": tags, "spans": spans_of(text, words)})
        if self.gives_both:
            for record, pairs in zip(records, self.tagger.tag_batch(texts, universal=True), strict=True):
                record["universal"] = [tag for _, tag in pairs]
        return records
