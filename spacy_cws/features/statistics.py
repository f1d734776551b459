"""Frequent-string features from unsegmented text (Yang et al. 2011, Section 5.3).

A string has four measures: its frequency (CNG, for character n-gram), its accessor variety (AVS), its
term-contributed frequency (TCF), and whether it is a term, whose edges are term-contributed boundaries (TCB).

    ranks of a string:     | TCB | TCF | AVS | CNG |     _RANK_BITS each
    token of a character:  | rank | 1 + place |          the place in its string has _PLACE_BITS
    value of an event:     | measure | length | token before | token |
"""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.features.group import Encoded, FeatureGroup, Material, Window, emit
from spacy_cws.features.recurrences import RECURRENCE_WINDOWS, recurrence_events
from spacy_cws.features.suffix_array import (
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
from spacy_cws.lazy import cached_property
from spacy_cws.native.jit import kernel
from spacy_cws.native.table import SEED, extend_hash, get, hash_range, home_slot, make_table, new_table
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.settings import bounded
from spacy_cws.text.alphabet import EDGE

MEASURES = ("cng", "avs", "tcf", "tcb")
_TCB = MEASURES.index("tcb")
_RANK_BITS, _PLACE_BITS, _LENGTH_BITS, _TOKEN_BITS = 4, 3, 3, 8
_MAX_RANK = (1 << _RANK_BITS) - 1
_RARE = 8
_AHEAD = 16
_WINDOWS = [Window(-1, 3), Window(-1, 2)]


@kernel
def string_ranks(table: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """int32[n, MAX_LENGTH]: for the string of each start and length, its ranks in four bits a measure."""
    ranks, keys = np.zeros((len(symbols), MAX_LENGTH), np.int32), np.full(len(symbols), SEED, np.int64)
    starts, n_starts = np.arange(len(symbols)), len(symbols)
    for last in range(MAX_LENGTH):  # a length at a time, so that the cache misses overlap
        while n_starts and starts[n_starts - 1] + last >= len(symbols):
            n_starts -= 1
        for k in range(n_starts):
            keys[k] = extend_hash(keys[k], peek(symbols, starts[k] + last))
        n_found = 0
        for k in range(n_starts):
            prefetch(table, 2 * home_slot(table, peek(keys, min(k + _AHEAD, n_starts - 1))))
            start, key = starts[k], keys[k]
            found = get(table, key)
            poke(ranks, start * MAX_LENGTH + last, found)
            poke(starts, n_found, start)
            poke(keys, n_found, key)
            n_found += found != 0  # a longer string cannot be more frequent
        n_starts = n_found
    return ranks


@kernel
def ranked_tokens(ranks: np.ndarray, symbols: np.ndarray, measure: int, length: int) -> np.ndarray:
    """A column of the paper's Table 3: 8 * rank + 1 + place in the best string over each character.

    The best string has the highest rank, and of equals the leftmost. 0 where no string fits.
    """
    ranked, run = np.full(len(symbols), -1, np.int16), 0  # by start: 8 * rank, or -1 where no string fits
    for last in range(len(symbols)):
        run = (run + 1) * (symbols[last] != EDGE)
        if run >= length:
            start = last - length + 1
            rank = (peek(ranks, start * ranks.shape[1] + length - 1) >> (_RANK_BITS * measure)) & _MAX_RANK
            poke(ranked, start, rank << _PLACE_BITS)
    tokens = np.zeros(len(symbols), np.int16)
    for place in range(length):  # the leftmost string has the highest place, so the best token is highest
        later = tokens[place:]
        for start in range(len(later)):
            later[start] = max(later[start], ranked[start] + 1 + place if ranked[start] >= 0 else 0)
    return tokens


@kernel
def matched_tokens(ranks: np.ndarray) -> np.ndarray:
    """The paper's Table 4: forward maximum matching with the terms; 8 * (is last) + 1 + place, else 0."""
    tokens = np.zeros(len(ranks), np.int16)
    start = 0
    while start < len(ranks):
        length = MAX_LENGTH
        while length and not (ranks[start, length - 1] >> (_RANK_BITS * _TCB)):
            length -= 1
        for place in range(length):
            is_last = place == length - 1
            tokens[start + place] = (is_last << _PLACE_BITS) | (1 + place)
        start += max(length, 1)
    return tokens


@kernel
def _events(table: np.ndarray, symbols: np.ndarray, measures: np.ndarray) -> np.ndarray:
    ranks = string_ranks(table, symbols)
    events = np.empty((2 * MAX_LENGTH * len(measures) * len(symbols), 2), np.int64)
    m = 0
    for measure in measures:
        for length in range(1, 2 if measure == _TCB else DEPTH):
            tokens = (
                matched_tokens(ranks) if measure == _TCB else ranked_tokens(ranks, symbols, measure, length)
            )
            column = ((measure << _LENGTH_BITS) | length) << (2 * _TOKEN_BITS)
            for i in range(1, len(symbols)):
                if symbols[i] != EDGE:
                    m = emit(events, m, i, 0, column | peek(tokens, i))
                    m = emit(events, m, i, 1, column | (peek(tokens, i - 1) << _TOKEN_BITS) | peek(tokens, i))
    return events[:m]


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


_RANK_OF = np.log2(np.maximum(np.arange((1 << _MAX_RANK) + 1), 1)).astype(np.uint16)


def _ranks(counts: np.ndarray) -> np.ndarray:
    """rank = floor(log2(score)) for the three ranked measures, and one bit for being a term."""
    packed = (counts[:, CONTRIBUTED] > 0).astype(np.uint16) << (_RANK_BITS * _TCB)
    for column in (FREQUENCY, VARIETY, CONTRIBUTED):
        packed |= _RANK_OF.take(counts[:, column], mode="clip") << (_RANK_BITS * column)
    return packed


@registry.features.register("statistics.v1")
@dataclasses.dataclass(frozen=True)
class Statistics(FeatureGroup):
    """Strings seen once have rank 0 and are not stored; of the others, the `max_strings` commonest are.

    Stored counts alone teach a model that what they lack is no word. Against that, each fold is trained
    without the share `hidden_words` of its rare words, and `own_text` adds what recurs in the input.
    """

    name = "statistics.v1"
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
    def _arguments(self) -> tuple[np.ndarray, np.ndarray]:
        measures = np.array([MEASURES.index(measure) for measure in self.measures], np.int64)
        return make_table(self.tables["keys"], self.tables["ranks"]), measures

    def extract(self, text: Encoded) -> np.ndarray:
        table, measures = self._arguments
        events = _events(table, text.symbols, measures)
        if not self.own_text:
            return events
        latest = new_table(len(text.symbols))
        return np.concatenate(
            [events, recurrence_events(text.symbols, text.alphabet.classes, latest, len(_WINDOWS))]
        )
