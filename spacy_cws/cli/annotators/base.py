"""What a command must say about its results, so that they can be written in any format."""

import abc
from collections.abc import Callable, Sequence
from typing import Any, Self

from spacy_cws.files.reading import lines_of
from spacy_cws.segmenter import Segmenter

Record = dict[str, Any]  # "text", and what was found in it


class Annotator(abc.ABC):
    """Each method works on one thread, and several threads may call it at once."""

    key: str  # the new column's usual name
    segmenter: Segmenter
    # `lists` from one Arrow column to another, given a number of threads. Without it the items are strings.
    arrow_lists: Callable[[Any, int], Any] | None = None

    @abc.abstractmethod
    def with_segmenter(self, segmenter: Segmenter) -> Self: ...

    @abc.abstractmethod
    def lists(self, texts: list[str]) -> list[list[Any]]:
        """What a table's new column holds for each text."""

    @abc.abstractmethod
    def as_text(self, items: list[Any]) -> str:
        """One of those lists as a cell, or as a line of the format `text`."""

    @abc.abstractmethod
    def records(self, texts: list[str]) -> list[Record]:
        """For the other formats."""

    def text_lines(self, block: str) -> Any:
        """The format `text` for a block of whole lines, as a buffer of UTF-8."""
        return encoded("".join(self.as_text(items) + "\n" for items in self.lists(lines_of(block))))

    @property
    def columns(self) -> dict[str, type]:
        """Of a table that is made from plain text, besides the file and the line."""
        return {"text": str, self.key: str}

    def rows(self, text: str, items: list[Any]) -> list[tuple[Any, ...]]:
        """What a text gives to that table."""
        return [(text, self.as_text(items))] if items else []

    def before_repair(self, items: list[Any], offsets: Sequence[int]) -> list[Any]:
        """The items of a repaired text, with any places in it moved to those in the text as it was."""
        return items


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def spans_of(text: str, words: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for word in words:
        start = text.index(word, end)
        end = start + len(word)
        spans.append((start, end))
    return spans
