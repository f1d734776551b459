"""What a job must say about its results, so that they can be written in any format."""

import abc
import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

from spacy_cws.files.formats import encoded
from spacy_cws.files.reading import lines_of
from spacy_cws.loading import ModelSource, OpenModel, open_model
from spacy_cws.segmenter import Segmenter

Record = dict[str, Any]  # "text", and what was found in it
Model = TypeVar("Model", bound=OpenModel)


@dataclasses.dataclass(frozen=True)
class Job(abc.ABC, Generic[Model]):
    """A model, and the settings with which it annotates texts. Several threads may use one job at once."""

    model: Model
    name: ClassVar[str]  # also the usual name of the new column
    kind: ClassVar[str]  # of the model
    arguments: ClassVar[tuple[str, ...]] = ()  # those of `open` that only this job takes

    @classmethod
    def open(cls, model: ModelSource = "default", **settings: Any) -> Self:
        """A setting that is a field of the job goes to the job, and any other to the model's loader."""
        fields = {field.name for field in dataclasses.fields(cls)}
        own = {name: settings.pop(name) for name in fields & settings.keys()}
        return cls(cast(Model, open_model(cls.kind, model, **settings)), **own)

    @property
    def segmenter(self) -> Segmenter:
        return self.model.segmenter

    def with_segmenter(self, segmenter: Segmenter) -> Self:
        return dataclasses.replace(self, model=cast(Model, self.model.with_segmenter(segmenter)))

    @abc.abstractmethod
    def lists(self, texts: list[str], n_threads: int = 1) -> list[list[Any]]:
        """What a table's new column holds for each text. JSON can hold the items."""

    @abc.abstractmethod
    def arrow(self, column: Any, n_threads: int = 1) -> Any:
        """`lists` from one Arrow column to another."""

    @abc.abstractmethod
    def as_text(self, items: list[Any]) -> str:
        """One of those lists as a cell, or as a line of the format `text`."""

    @abc.abstractmethod
    def records(self, texts: list[str]) -> list[Record]:
        """For the formats that have a record for each text, such as JSON Lines."""

    def lists_or_none(self, texts: Sequence[str | None], n_threads: int = 1) -> list[list[Any] | None]:
        """`lists`, where a missing text has a missing list."""
        lists = iter(self.lists([text for text in texts if text is not None], n_threads))
        return [None if text is None else next(lists) for text in texts]

    def arrow_from_lists(self, column: Any, n_threads: int) -> Any:
        """`arrow` for a job whose items are strings, and whose model has no Arrow method for them."""
        import pyarrow as pa

        return pa.array(self.lists_or_none(column.to_pylist(), n_threads), pa.list_(pa.string()))

    def arrow_type(self) -> Any:
        import pyarrow as pa

        return self.arrow(pa.array([], pa.string())).type

    def text_lines(self, block: str) -> Any:
        """The format `text` for a block of whole lines, as a buffer of UTF-8."""
        return encoded("".join(self.as_text(items) + "\n" for items in self.lists(lines_of(block))))

    @property
    def columns(self) -> dict[str, type]:
        """The columns of a table that is made from plain text, besides the file and the line."""
        return {"text": str, self.name: str}

    def rows(self, text: str, items: list[Any]) -> list[tuple[Any, ...]]:
        """The rows that a text gives to that table."""
        return [(text, self.as_text(items))] if items else []

    def before_repair(self, items: list[Any], offsets: Sequence[int]) -> list[Any]:
        """The items of a repaired text, with their offsets moved to those in the original text."""
        return items


def spans_of(text: str, words: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for word in words:
        start = text.index(word, end)
        end = start + len(word)
        spans.append((start, end))
    return spans
