"""The job `tags`."""

import dataclasses
from typing import TYPE_CHECKING, Any

from spacy_cws.annotator import engine_of
from spacy_cws.jobs.base import Job, Record, spans_of
from spacy_cws.output.spaced_text import spaced_words
from spacy_cws.storage.container import TAGGER
from spacy_cws.text.batch import Batch

if TYPE_CHECKING:
    from spacy_cws.tagging.tagger import Tagger  # noqa: F401


@dataclasses.dataclass(frozen=True)
class TagJob(Job["Tagger"]):
    universal: bool = False
    gives_both: bool = False  # the model's own tags and the universal ones, as CoNLL-U has a column for each
    name = "tags"
    kind = TAGGER
    arguments = ("universal",)

    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[dict[str, str]]]:
        tagged = self.model.tag_batch(texts, n_threads, self.universal)
        return [[{"word": word, "tag": tag} for word, tag in pairs] for pairs in tagged]

    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        return self.model.tag_arrow(column, n_threads, self.universal)

    def as_text(self, items: list[dict[str, str]]) -> str:
        return " ".join([f"{item['word']}/{item['tag']}" for item in items])

    def text_lines(self, block: str) -> Any:
        words = engine_of(self.segmenter).words(Batch.of_lines(block))
        numbers, names = engine_of(self.model).tags(words, self.universal)
        lines = spaced_words(words, numbers, [f"/{name}" for name in names])
        return super().text_lines(block) if lines is None else lines.data

    def records(self, texts: list[str]) -> list[Record]:
        tagged = self.model.tag_batch(texts, universal=self.universal and not self.gives_both)
        records: list[Record] = []
        for text, pairs in zip(texts, tagged, strict=True):
            words, tags = [word for word, _ in pairs], [tag for _, tag in pairs]
            records.append({"text": text, "words": words, "tags": tags, "spans": spans_of(text, words)})
        if self.gives_both:
            for record, pairs in zip(records, self.model.tag_batch(texts, universal=True), strict=True):
                record["universal"] = [tag for _, tag in pairs]
        return records
