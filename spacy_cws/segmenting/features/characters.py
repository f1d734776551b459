"""Features of the characters alone: n-grams, classes and repetitions (Sun, Wang and Li 2012, 3.2.1)."""

import dataclasses
import functools
from collections.abc import Sequence

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.lazy import cached_property
from spacy_cws.native.arrays import Int64Rows, Int64s, Uint16s
from spacy_cws.native.jit import inline, kernel
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek
from spacy_cws.segmenting.features.group import (
    Encoded,
    FeatureGroup,
    Limits,
    Lister,
    Window,
    emit,
    emit_if,
    event_buffer,
)
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, FIRST_CHARACTER, SYMBOL_BITS, Alphabet

UNIGRAM, BIGRAM, TRIGRAM, FOURGRAM, SKIP_BIGRAM = range(5)
CLASS_SPAN = 5


@prepared
def _ngram_events(widths: Int64s, events: Int64Rows, symbols: Uint16s, words: Int64Rows) -> int:
    """Each event is written, and kept unless it reaches the edge of the text, which only a bigram may."""
    m = 0
    for i in range(len(symbols) - 2):
        a, b, c = peek(symbols, i), peek(symbols, i + 1), peek(symbols, i + 2)
        d, pair = peek(symbols, min(i + 3, len(symbols) - 1)), a << SYMBOL_BITS | b
        if widths[UNIGRAM]:
            m = emit_if(a != EDGE, events, m, i, UNIGRAM, a)
        if widths[BIGRAM]:
            m = emit_if(pair != 0, events, m, i, BIGRAM, pair)
        if widths[TRIGRAM]:
            m = emit_if(min(a, b, c) != EDGE, events, m, i, TRIGRAM, pair << SYMBOL_BITS | c)
        if widths[FOURGRAM]:
            four = (pair << SYMBOL_BITS | c) << SYMBOL_BITS | d
            m = emit_if(min(a, b, c, d) != EDGE, events, m, i, FOURGRAM, four)
        if widths[SKIP_BIGRAM]:
            m = emit_if(b != EDGE, events, m, i, SKIP_BIGRAM, a << SYMBOL_BITS | c)
    return m


@registry.features.register("characters.v1")
@dataclasses.dataclass(frozen=True)
class Characters(FeatureGroup):
    """Each setting is [first, last]: where such an n-gram may start, counted from the tagged character."""

    name = "characters.v1"
    reads_words = False
    unigrams: Sequence[int] = (-2, 2)
    bigrams: Sequence[int] = (-2, 1)
    trigrams: Sequence[int] = ()
    fourgrams: Sequence[int] = ()
    skip_bigrams: Sequence[int] = ()

    def __post_init__(self) -> None:
        for order, (setting, span) in enumerate(self._spans().items()):
            lowest, highest = -2 - order % 4, 2 if order == UNIGRAM else 1
            lowest = max(lowest, -3) if order > BIGRAM else -2
            if span and not (len(span) == 2 and lowest <= span[0] <= span[1] <= highest):
                raise RecipeError(f"{setting} must be [] or [first, last] within [{lowest}, {highest}]")

    def _spans(self) -> dict[str, Sequence[int]]:
        return {n: getattr(self, n) for n in ("unigrams", "bigrams", "trigrams", "fourgrams", "skip_bigrams")}

    @cached_property
    def windows(self) -> list[Window]:
        return [Window(-s[1], s[1] - s[0] + 1) if s else Window(0, 0) for s in self._spans().values()]

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        widths = np.array([window.width for window in self.windows], np.int64)
        events = event_buffer(limits.n_positions * int(np.count_nonzero(widths)))
        return Lister(functools.partial(_ngram_events.ready, widths, events), events)


@kernel
def _class_events(symbols: np.ndarray, classes: np.ndarray) -> np.ndarray:
    events = np.empty((2 * len(symbols), 2), np.int64)
    m = pattern = 0
    for i in range(len(symbols)):
        pattern = (pattern << CLASS_BITS | classes[symbols[i]]) & ((1 << CLASS_BITS * CLASS_SPAN) - 1)
        if i >= 3 and (symbols[i - 2] != EDGE or symbols[i - 3] != EDGE):
            m = emit(events, m, i - 2, 0, pattern)
            m = emit(events, m, i - 2, 1, middle_classes(pattern))
    return events[:m]


@inline
def middle_classes(pattern: int) -> int:
    return (pattern >> CLASS_BITS) & ((1 << (3 * CLASS_BITS)) - 1)


@registry.features.register("classes.v1")
@dataclasses.dataclass(frozen=True)
class Classes(FeatureGroup):
    """The classes (Han, numeral, digit, letter, date unit, sign) of the five and of the three nearest."""

    name = "classes.v1"

    @property
    def windows(self) -> list[Window]:
        return [Window(0, 1), Window(0, 1)]

    def extract(self, text: Encoded) -> np.ndarray:
        return _class_events(text.symbols, text.alphabet.classes)


@kernel
def _repetition_events(symbols: np.ndarray) -> np.ndarray:
    events = np.empty((2 * len(symbols), 2), np.int64)
    m = 0
    for i in range(len(symbols) - 2):
        for distance in (1, 2):
            if symbols[i] >= FIRST_CHARACTER and symbols[i] == symbols[i + distance]:
                m = emit(events, m, i, distance - 1, 0)
    return events[:m]


@registry.features.register("repetitions.v1")
@dataclasses.dataclass(frozen=True)
class Repetitions(FeatureGroup):
    """Whether a character equals the next, or the next but one."""

    name = "repetitions.v1"

    @property
    def windows(self) -> list[Window]:
        return [Window(-1, 4), Window(-1, 5)]

    def extract(self, text: Encoded) -> np.ndarray:
        return _repetition_events(text.symbols)
