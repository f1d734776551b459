"""What a Segmenter, a Tagger and an EntityFinder share, and the package's inner interface to them.

An annotator is the object that users hold: it takes strings and gives Python values. The work is done by its
engine, which takes and gives arrays. The package's other modules get the engine with `engine_of`, and use
nothing else that is private:

    annotator     engine        its main method
    Segmenter     WordEngine    words(batch)            segmenting/engine.py
    Tagger        TagEngine     tags(words, universal)  tagging/tag_engine.py
    EntityFinder  EntityEngine  entities(words)         tagging/entity_engine.py
"""

import abc
import copy
import functools
import operator
import os
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from spacy_cws.native.threads import map_on_threads
from spacy_cws.storage.container import FORMAT_VERSION
from spacy_cws.text.arguments import checked_threads, in_portions


class Engine(Protocol):
    @property
    def meta(self) -> dict[str, Any]:
        """The model's name, origin, licence and credits, as plain JSON data."""

    def facts(self) -> dict[str, Any]:
        """What `info` says beside `meta`."""


EngineType = TypeVar("EngineType", bound=Engine)
Result = TypeVar("Result")


class Annotator(abc.ABC, Generic[EngineType]):
    """Immutable, thread-safe and picklable. Each kind also has `segmenter` and `with_segmenter`."""

    kind: ClassVar[str]  # "segmenter", "tagger" or "ner"
    _engine: EngineType

    def __init__(self, engine: EngineType) -> None:
        vars(self)["_engine"] = engine

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(
            f"A {type(self).__name__} is immutable. Its with_ methods make a changed copy, "
            "or load it again with other arguments"
        )

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    @abc.abstractmethod
    def save(self, directory: str | os.PathLike[str]) -> None:
        """Write a spaCy pipeline directory."""

    @property
    def info(self) -> dict[str, Any]:
        """What the model is, where it came from, and its licence and credits."""
        common = {"kind": self.kind, "format_version": FORMAT_VERSION}
        return copy.deepcopy(self._engine.meta) | common | self._engine.facts()


def engine_of(annotator: Annotator[EngineType]) -> EngineType:
    return annotator._engine


def in_batches(
    job: Callable[[list[str]], list[Result]], texts: Iterable[str], n_threads: int
) -> list[Result]:
    """A result for each text, from a job that gives the results for a portion of the texts."""
    n_threads = checked_threads(n_threads)
    return functools.reduce(operator.iadd, map_on_threads(job, in_portions(texts), n_threads), [])
