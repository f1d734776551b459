"""The job `entities`."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spacy_cws.jobs.base import Job, Record
from spacy_cws.storage.container import NER

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder  # noqa: F401


@dataclasses.dataclass(frozen=True)
class EntityJob(Job["EntityFinder"]):
    name = "entities"
    kind = NER
    arguments = ("names", "amounts")

    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[dict[str, Any]]]:
        return [[entity._asdict() for entity in found] for found in self.model.find_batch(texts, n_threads)]

    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        return self.model.find_arrow(column, n_threads)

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
