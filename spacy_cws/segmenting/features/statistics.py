"""Frequent-string features from unsegmented text (Yang et al. 2011, Section 5.3).

A string has four measures: its frequency (CNG, for character n-gram), its accessor variety (AVS), its
term-contributed frequency (TCF), and whether it is a term, whose edges are term-contributed boundaries (TCB).
string_tokens.py turns those into tokens. An event's value is | measure | length | token before | token |.
"""

import dataclasses
import functools
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.lazy import cached_property
from spacy_cws.native.arrays import Int64Rows, Int64s, Uint8s, Uint16s
from spacy_cws.native.jit import inline, kernel
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import extend_hash, hash_range, make_table
from spacy_cws.native.vector import peek
from spacy_cws.segmenting.features.group import (
    FeatureGroup,
    Limits,
    Lister,
    Material,
    Window,
    emit,
    event_buffer,
)
from spacy_cws.segmenting.features.recurrences import RECURRENCE_WINDOWS, RecurrenceScratch, recurrence_events
from spacy_cws.segmenting.features.string_tokens import (
    MAX_RANK,
    MEASURES,
    PLACE_BITS,
    RANK_BITS,
    TCB,
    StringScratch,
    find_ranks,
    match_tokens,
    rank_tokens,
)
from spacy_cws.segmenting.features.suffix_array import (
    CONTRIBUTED,
    DEPTH,
    FREQUENCY,
    KEY,
    MAX_LENGTH,
    VARIETY,
    count_strings,
    sorted_suffixes,
    suffix_array,
)
from spacy_cws.settings import bounded
from spacy_cws.text.alphabet import EDGE, Alphabet

_LENGTH_BITS, _TOKEN_BITS = 3, 8
_RARE = 8
TOKEN, TOKEN_PAIR = range(2)
_WINDOWS = [Window(-1, 3), Window(-1, 2)]
_N_WINDOWS = len(_WINDOWS)


class _Tables(NamedTuple):
    ranks: Int64Rows  # by a string's hash
    measures: Int64s
    own_text: bool
    lists_tokens: bool
    classes: Uint8s


@inline
def _column(measure: int, length: int) -> int:
    return ((measure << _LENGTH_BITS) | length) << (2 * _TOKEN_BITS)


def possible_values(measures: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """For each value that the template TOKEN_PAIR may see, in order: what TOKEN then sees, and that value."""
    values, tokens = [], np.arange(1 << (RANK_BITS + PLACE_BITS))
    for measure in sorted(set(map(MEASURES.index, measures))):
        for length in range(1, 2 if measure == TCB else DEPTH):
            fitting = tokens[tokens % (1 << PLACE_BITS) <= (MAX_LENGTH if measure == TCB else length)]
            values.append(_column.function(measure, length) | (fitting[:, None] << _TOKEN_BITS) | fitting)
    pairs = np.concatenate(values, axis=None)
    return pairs & ~(((1 << _TOKEN_BITS) - 1) << _TOKEN_BITS), pairs


@prepared
def _events(
    tables: _Tables,
    scratch: StringScratch,
    recurring: RecurrenceScratch,
    events: Int64Rows,
    symbols: Uint16s,
    words: Int64Rows,
) -> int:
    m = recurrence_events(symbols, tables.classes, recurring, _N_WINDOWS, events) if tables.own_text else 0
    find_ranks(tables.ranks, symbols, scratch)
    for measure in tables.measures:
        for length in range(1, 2 if measure == TCB else DEPTH):
            if measure == TCB:
                match_tokens(len(symbols), scratch)
            else:
                rank_tokens(symbols, measure, length, scratch)
            column = _column(measure, length)
            for i in range(1, len(symbols)):
                before, token = peek(scratch.tokens, i - 1), peek(scratch.tokens, i)
                if symbols[i] != EDGE:
                    if tables.lists_tokens:
                        m = emit(events, m, i, TOKEN, column | token)
                    m = emit(events, m, i, TOKEN_PAIR, column | (before << _TOKEN_BITS) | token)
    return m


@kernel
def _strings_of_some_words(symbols: np.ndarray, cuts: np.ndarray, share: float, salt: int) -> np.ndarray:
    """The keys of all strings of two or more inside a random share of the different words."""
    keys, start = [0], 0
    for end in range(1, len(symbols)):
        if cuts[end]:
            draw = (extend_hash(hash_range(symbols, start, end), salt) >> 20) & 0xFFFF  # 16 random bits
            if draw < share * 0x10000:
                for first in range(start, end):
                    for last in range(first + 2, min(first + MAX_LENGTH, end) + 1):
                        keys.append(hash_range(symbols, first, last))
            start = end
    return np.array(keys)


_RANK_OF = np.log2(np.maximum(np.arange((1 << MAX_RANK) + 1), 1)).astype(np.uint16)


def _ranks(counts: np.ndarray) -> np.ndarray:
    """rank = floor(log2(score)) for the three ranked measures, and one bit for being a term."""
    packed = (counts[:, CONTRIBUTED] > 0).astype(np.uint16) << (RANK_BITS * TCB)
    for column in (FREQUENCY, VARIETY, CONTRIBUTED):
        packed |= _RANK_OF.take(counts[:, column], mode="clip") << (RANK_BITS * column)
    return packed


@registry.features.register("statistics.v1")
@dataclasses.dataclass(frozen=True)
class Statistics(FeatureGroup):
    """Strings seen once have rank 0 and are not stored; of the others, the `max_strings` commonest are.

    Stored counts alone teach a model that what they lack is no word. Against that, each fold is trained
    without the share `hidden_words` of its rare words, and `own_text` adds what recurs in the input.
    """

    name = "statistics.v1"
    reads_words = False
    lists_tokens: ClassVar[bool] = True
    table_types = {"ranks": np.uint16}
    measures: Sequence[str] = ("avs",)
    max_strings: int = 2_000_000
    own_text: bool = False
    hidden_words: float = bounded(0.0, 0, 1)

    def __post_init__(self) -> None:
        if not self.measures or not set(self.measures) <= set(MEASURES) or len(self.measures) > len(MEASURES):
            raise RecipeError(f"measures must be a list of some of: {', '.join(MEASURES)}")

    @property
    def windows(self) -> list[Window]:
        return _WINDOWS + RECURRENCE_WINDOWS * self.own_text

    def fit(self, material: Material) -> Iterator[Self]:
        symbols = np.concatenate([material.symbols, material.raw, np.zeros(DEPTH, np.uint16)])
        suffixes = sorted_suffixes(symbols, suffix_array(symbols))
        least = 0
        for fold in [slice(0, 0), *material.folds]:
            counts = count_strings(suffixes, fold.start, fold.stop)
            if not least:
                frequencies = np.sort(counts[:, FREQUENCY])[::-1]
                least = frequencies[self.max_strings] + 1 if 0 <= self.max_strings < len(frequencies) else 2
            counts = counts.compress(counts[:, FREQUENCY] >= least, axis=0)
            if self.hidden_words:
                hidden = _strings_of_some_words(
                    symbols[fold], material.cuts[fold], self.hidden_words, fold.start
                )
                is_hidden = np.isin(counts[:, KEY], np.unique(hidden), assume_unique=True)
                counts = counts.compress(~is_hidden | (counts[:, FREQUENCY] > _RARE), axis=0)
            yield dataclasses.replace(self, tables={"keys": counts[:, KEY].copy(), "ranks": _ranks(counts)})

    @cached_property
    def _table(self) -> np.ndarray:
        return make_table(self.tables["keys"], self.tables["ranks"])

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        n, measures = limits.n_positions, np.array(list(map(MEASURES.index, self.measures)), np.int64)
        tables = _Tables(self._table, measures, self.own_text, self.lists_tokens, alphabet.classes)
        scratches = StringScratch.with_capacity(n), RecurrenceScratch.with_capacity(n * self.own_text)
        events = event_buffer(MAX_LENGTH * (2 * len(measures) + 1) * n)
        return Lister(functools.partial(_events.ready, tables, *scratches, events), events)


class PairsOnly(Statistics):
    """The group once models/compiled/token_pairs.py has merged its weights."""

    lists_tokens = False

    @property
    def windows(self) -> list[Window]:
        return [_WINDOWS[TOKEN], _WINDOWS[TOKEN], *super().windows[_N_WINDOWS:]]
