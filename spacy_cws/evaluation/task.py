"""What the driver needs of a task: words, tags or entities."""

import abc
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

_OWN_SETTINGS = {
    "words": ("train_words", "new_words"),
    "tags": ("tags",),
    "entities": ("labels", "inclusive_end", "tag_names"),
}


class Settings(NamedTuple):
    """The arguments of `evaluate` that say how to read the gold and how to score."""

    encoding: str | None = None
    split: str | None = None
    column: str | None = None
    train_words: Any = None
    new_words: bool = False
    tags: str | None = None
    labels: Any = None
    inclusive_end: bool = False
    tag_names: str | Sequence[str] = ()

    @property
    def for_output(self) -> dict[str, Any]:
        """How to read another tool's output."""
        return {"encoding": self.encoding, "usual_split": "test"}

    @property
    def for_gold(self) -> dict[str, Any]:
        return self.for_output | {"split": self.split, "column": self.column}

    def meant_for_other_than(self, task: str | None) -> tuple[str, str] | None:
        """A setting that was given though it belongs to another task, and that task."""
        for owner, names in _OWN_SETTINGS.items():
            for name in names:
                value, default = getattr(self, name), self._field_defaults[name]
                is_given = value is not None if default is None else bool(value)
                if is_given and owner != task:
                    return name, owner
        return None


class Result(NamedTuple):
    scores: dict[str, Any]
    counts: NDArray[np.int64]  # for each sentence: correct, predicted and gold
    report: Callable[[dict[str, Any]], str]  # the HTML page, from the final scores


class Task(abc.ABC):
    """Holds the gold, and scores systems against it."""

    compared: ClassVar[tuple[str, ...]] = ("precision", "recall", "f")  # the scores kept of a baseline

    @abc.abstractmethod
    def __init__(self, gold: Any, settings: Settings, main_system: Any) -> None: ...

    @abc.abstractmethod
    def score(self, system: Any, name: str) -> Result: ...

    def score_baseline(self, system: Any, name: str) -> Result:
        return self.score(system, name)
