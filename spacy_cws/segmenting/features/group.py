"""What all feature groups share.

A group turns text into events, int64[m, 2]: a position and a key. The key names a template and what
that template saw. Each key owns one row of weights for each position in its template's window, so one
look-up serves all the positions that a character, a bigram or a word bears on.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple, Self

import numpy as np

from spacy_cws.native.jit import inline
from spacy_cws.native.vector import poke
from spacy_cws.segmenting.features.lexicon_table import find_words
from spacy_cws.text.alphabet import Alphabet

TEMPLATE_SHIFT = 56
VALUE_MASK = (1 << TEMPLATE_SHIFT) - 1
MAX_WIDTH = 15


class Window(NamedTuple):
    """An event at position p bears on positions p + offset to p + offset + width - 1."""

    offset: int
    width: int


@inline
def emit(events: np.ndarray, m: int, position: int, template: int, value: int) -> int:
    """Write event m, and return m + 1. Templates count from 1 in a key, so that no key is 0."""
    poke(events, 2 * m, position)
    poke(events, 2 * m + 1, (template + 1) << TEMPLATE_SHIFT | (value & VALUE_MASK))
    return m + 1


@inline
def emit_if(is_kept: bool, events: np.ndarray, m: int, position: int, template: int, value: int) -> int:
    """The same without a branch: the event is written in any case, so the buffer must hold it."""
    emit(events, m, position, template, value)
    return m + is_kept


def template_of(keys: np.ndarray) -> np.ndarray:
    return (keys >> TEMPLATE_SHIFT) - 1


def key_of(template: int, value: int) -> int:
    return (template + 1) << TEMPLATE_SHIFT | value


class Encoded:
    """A batch as feature groups see it."""

    def __init__(self, codes: np.ndarray, alphabet: Alphabet, lexicon_table: np.ndarray) -> None:
        self.alphabet, self.lexicon_table = alphabet, lexicon_table
        self.symbols = alphabet.encode(codes)
        self._words: np.ndarray | None = None

    @property
    def words(self) -> np.ndarray:
        if self._words is None:  # in Python 3.11, cached_property would make all threads share one lock
            self._words = find_words(self.lexicon_table, self.symbols)
        return self._words


class Lister(NamedTuple):
    """A group's prepared kernel, with its tables and its scratch, for one thread at a time.

    `fill(symbols, words)` writes a batch's events, and returns how many there are.
    """

    fill: Callable[[np.ndarray, np.ndarray], int]
    events: np.ndarray


class Limits(NamedTuple):
    """The most that a Lister will be given."""

    n_positions: int
    n_words: int


NO_WORDS = np.zeros((0, 4), np.int64)


def event_buffer(n: int) -> np.ndarray:
    return np.empty((n, 2), np.int64)


class Material(NamedTuple):
    """What a group may learn its tables from: the corpus's symbols, gold cuts and folds, and raw text."""

    symbols: np.ndarray
    cuts: np.ndarray
    folds: list[slice]
    raw: np.ndarray


@dataclasses.dataclass(frozen=True)
class FeatureGroup:
    """A group's fields are its settings in a recipe. `tables` holds what it learns before any weight.

    A group defines either `extract`, which is the easier, or `lister`, which costs less for each call.
    """

    name: ClassVar[str]
    reads_words: ClassVar[bool] = True
    # Of the tables beside "keys", which are all as long as that one.
    table_types: ClassVar[dict[str, type]] = {}
    tables: dict[str, np.ndarray] = dataclasses.field(default_factory=dict, compare=False, kw_only=True)

    @property
    def windows(self) -> list[Window]:
        """One for each template."""
        raise NotImplementedError

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        raise NotImplementedError

    def extract(self, text: Encoded) -> np.ndarray:
        words = text.words if self.reads_words else NO_WORDS
        fill, events = self.lister(text.alphabet, text.lexicon_table, Limits(len(text.symbols), len(words)))
        return events[: fill(text.symbols, words)]

    @property
    def has_lister(self) -> bool:
        return type(self).extract is FeatureGroup.extract

    def fit(self, material: Material) -> Iterator[Self]:
        """The group with its tables; then, for each fold, with tables that owe nothing to that fold."""
        for _ in range(len(material.folds) + 1):
            yield self

    def settings(self) -> dict[str, object]:
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name != "tables"}
