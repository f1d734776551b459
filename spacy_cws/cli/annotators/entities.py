"""The results of `entities`."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Self

from spacy_cws.cli.annotators.base import Annotator, Record
from spacy_cws.loading import load_ner
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.entity_finder import EntityFinder


@dataclasses.dataclass(frozen=True)
class EntityAnnotator(Annotator):
    finder: EntityFinder
    key = "entities"

    @property
    def segmenter(self) -> Segmenter:  # type: ignore[override]
        return self.finder.segmenter

    def with_segmenter(self, segmenter: Segmenter) -> Self:
        return dataclasses.replace(self, finder=load_ner(self.finder, segmenter=segmenter))

    def lists(self, texts: list[str]) -> list[list[dict[str, Any]]]:
        return [[entity._asdict() for entity in found] for found in self.finder.find_batch(texts)]

    def arrow_lists(self, column: Any, n_threads: int) -> Any:  # type: ignore[override]
        return self.finder.find_arrow(column, n_threads=n_threads)

    def as_text(self, items: list[dict[str, Any]]) -> str:
        return "; ".join(f"{item['text']}/{item['label']}" for item in items)  # a name may hold a space

    def records(self, texts: list[str]) -> list[Record]:
        return [
            {"text": text, "entities": found} for text, found in zip(texts, self.lists(texts), strict=True)
        ]

    @property
    def columns(self) -> dict[str, type]:
        return {"text": str, "label": str, "start": int, "end": int}

    def rows(self, text: str, items: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
        return [tuple(item.values()) for item in items]

    def before_repair(self, items: list[dict[str, Any]], offsets: Sequence[int]) -> list[dict[str, Any]]:
        return [
            item | {"start": int(offsets[item["start"]]), "end": int(offsets[item["end"] - 1]) + 1}
            for item in items
        ]
