"""Features of the lexicon's words in a text: their classes, their identities and their bigrams."""

import dataclasses
import functools
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from spacy_cws import registry
from spacy_cws.lazy import cached_property
from spacy_cws.native.arrays import Int64Rows, Int64s, Uint16s
from spacy_cws.native.jit import inline, kernel
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import extend_hash, get_all, hash_range, make_table, times
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.features.group import (
    Encoded,
    FeatureGroup,
    Limits,
    Lister,
    Material,
    Window,
    emit,
    emit_if,
    event_buffer,
)
from spacy_cws.segmenting.features.lexicon_table import (
    AUXILIARY,
    CLASS_FIELDS,
    COUNT,
    OUTSIDE,
    TAG,
    count_first_words,
)
from spacy_cws.text.alphabet import EDGE, SYMBOL_BITS, Alphabet

LONG_WORD = 6
START, END, INSIDE = range(3)
N_VIEWS = 4
_FIELDS = tuple(CLASS_FIELDS[column] for column in (COUNT, AUXILIARY, OUTSIDE, TAG))


@inline
def class_view(word_class: int, length: int, view: int) -> int:
    """One column's bucket with the word's length, as a key's value; 0 if that column lacks the word."""
    shift, bits = _FIELDS[view]
    bucket = (word_class >> shift) & ((1 << bits) - 1)
    return (bucket * N_VIEWS + view) * 8 + min(length, LONG_WORD) if bucket else 0


@kernel
def _class_events(words: np.ndarray) -> np.ndarray:
    events = np.empty((N_VIEWS * words[:, 1].sum(), 2), np.int64)
    m = 0
    for w in range(len(words)):
        start, length = words[w, 0], words[w, 1]
        for view in range(N_VIEWS):
            value = class_view(words[w, 2], length, view)
            if value:
                m = emit(events, m, start, START, value)
                if length > 1:
                    m = emit(events, m, start + length - 1, END, value)
                for i in range(start + 2, start + length - 1):
                    m = emit(events, m, i, INSIDE, value)
    return events[:m]


@registry.features.register("lexicon.v1")
@dataclasses.dataclass(frozen=True)
class WordClassFeatures(FeatureGroup):
    """The length of each lexicon word in the text, with its count buckets and its tag."""

    name = "lexicon.v1"

    @property
    def windows(self) -> list[Window]:
        return [Window(0, 2), Window(0, 2), Window(0, 1)]

    def extract(self, text: Encoded) -> np.ndarray:
        return _class_events(text.words)


@kernel
def _longest_events(words: np.ndarray, symbols: np.ndarray, with_characters: bool) -> np.ndarray:
    starting, ending, across = np.zeros((3, len(symbols) + 1), np.int64)
    for w in range(len(words)):
        start, end, length = words[w, 0], words[w, 0] + words[w, 1], min(words[w, 1], LONG_WORD)
        starting[start] = max(starting[start], length)
        ending[end] = max(ending[end], length)
        for gap in range(start + 1, end):
            across[gap] = max(across[gap], length)
    events = np.empty((3 * len(symbols), 2), np.int64)
    m = 0
    for i in range(1, len(symbols)):
        if symbols[i] != EDGE:
            m = emit(events, m, i, 0, (ending[i] * 8 + starting[i]) * 8 + across[i])
            if with_characters:
                m = emit(events, m, i, 1, starting[i] << SYMBOL_BITS | symbols[i])
                m = emit(events, m, i, 2, ending[i + 1] << SYMBOL_BITS | symbols[i])
    return events[:m]


@registry.features.register("longest_words.v1")
@dataclasses.dataclass(frozen=True)
class LongestWords(FeatureGroup):
    """The lengths of the longest words that end at, start at and span a gap, taken together."""

    name = "longest_words.v1"
    with_characters: bool = True

    @property
    def windows(self) -> list[Window]:
        return [Window(-1, 3), Window(0, 2), Window(0, 2)]

    def extract(self, text: Encoded) -> np.ndarray:
        return _longest_events(text.words, text.symbols, self.with_characters)


def _most_short_words(limits: Limits) -> int:
    """How many may have up to LONG_WORD characters."""
    return min(limits.n_words, LONG_WORD * limits.n_positions)


@prepared
def _identity_events(least_bucket: int, events: Int64Rows, symbols: Uint16s, words: Int64Rows) -> int:
    m = 0
    for w in range(len(words)):
        start, length, word_class, identity = words[w, 0], words[w, 1], words[w, 2], words[w, 3]
        emit(events, m, start, START, identity)  # both are written, and kept or not, which takes no branch
        emit(events, m + 1, start + length - 1, END, identity)
        m += 2 * ((length > 1) & (length <= LONG_WORD) & (word_class & 7 >= least_bucket))
    return m


@registry.features.register("word_unigrams.v1")
@dataclasses.dataclass(frozen=True)
class WordUnigrams(FeatureGroup):
    """Which word of two to six characters starts or ends here (Sun, Wang and Li 2012, unigram1 and 2)."""

    name = "word_unigrams.v1"
    rare_words: bool = False  # also those seen once or twice

    @property
    def windows(self) -> list[Window]:
        return [Window(0, 1), Window(0, 2)]

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        events = event_buffer(2 * (_most_short_words(limits) + 1))
        return Lister(functools.partial(_identity_events.ready, 1 if self.rare_words else 3, events), events)


@kernel
def _gold_bigrams(symbols: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """At each cut between two words of up to six characters, the pair's hash; elsewhere 0."""
    keys = np.zeros(len(symbols), np.int64)
    start = previous = 0
    for end in range(1, len(symbols)):
        if cuts[end]:
            word = (
                hash_range(symbols, start, end) if symbols[start] != EDGE and end - start <= LONG_WORD else 0
            )
            if word and previous:
                keys[start] = extend_hash(times(previous, 3), word)
            start, previous = end, word
    return keys


class _PairScratch(NamedTuple):
    first_word: Int64s  # by position
    lefts: Int64s  # the others go by pair of words. These two are their rows of `words`
    rights: Int64s
    keys: Int64s
    buckets: Int64s


@inline
def _list_neighbours(words: np.ndarray, n: int, scratch: _PairScratch) -> int:
    """List each pair of short words that meet, and return how many there are."""
    first, m = scratch.first_word, 0
    count_first_words(words, first[: n + 1])
    for left in range(len(words)):
        length = peek(words, 4 * left + 1)
        gap = peek(words, 4 * left) + length
        first_right = peek(first, gap)
        for k in range(LONG_WORD):  # all are written and some are kept, which takes no branch
            poke(scratch.lefts, m + k, left)
        for k in range(LONG_WORD):
            poke(scratch.rights, m + k, first_right + k)
        m += min(peek(first, gap + 1) - first_right, LONG_WORD) * (length <= LONG_WORD)
    return m


@prepared
def _bigram_events(
    bigrams: Int64Rows,
    identities: bool,
    scratch: _PairScratch,
    events: Int64Rows,
    symbols: Uint16s,
    words: Int64Rows,
) -> int:
    n_pairs, m = _list_neighbours(words, len(symbols), scratch), 0
    for k in range(n_pairs):
        left, right = 4 * peek(scratch.lefts, k), 4 * peek(scratch.rights, k)
        poke(scratch.keys, k, extend_hash(times(peek(words, left + 3), 3), peek(words, right + 3)))
    get_all(bigrams, scratch.keys, n_pairs, scratch.buckets)
    for k in range(n_pairs):
        left, right, bucket = (
            4 * peek(scratch.lefts, k),
            4 * peek(scratch.rights, k),
            peek(scratch.buckets, k),
        )
        gap, lengths = peek(words, right), peek(words, left + 1) * 64 + peek(words, right + 1)
        m = emit_if(bucket != 0, events, m, gap, 0, bucket * 64 * 64 + lengths)
        m = emit_if(identities & (bucket >= 3), events, m, gap, 1, peek(scratch.keys, k))
    return m


@registry.features.register("word_bigrams.v1")
@dataclasses.dataclass(frozen=True)
class WordBigrams(FeatureGroup):
    """Pairs of training words that meet here: their lengths, and which pair it is if seen more than twice."""

    name = "word_bigrams.v1"
    table_types = {"buckets": np.uint8}
    min_count: int = 3
    identities: bool = True

    @property
    def windows(self) -> list[Window]:
        return [Window(-1, 3), Window(-1, 2)]

    def fit(self, material: Material) -> Iterator[Self]:
        at_cut = _gold_bigrams(material.symbols, material.cuts)
        keys, counts = np.unique(at_cut[at_cut != 0], return_counts=True)
        for fold in [slice(0, 0), *material.folds]:
            unseen = np.searchsorted(keys, at_cut[fold][at_cut[fold] != 0])
            rest = counts - np.bincount(unseen, minlength=len(keys))
            kept = rest >= max(self.min_count, 1)
            buckets = np.searchsorted((1, 2, 3, 10), rest[kept], side="right").astype(np.uint8)
            yield dataclasses.replace(self, tables={"keys": keys[kept], "buckets": buckets})

    @cached_property
    def _table(self) -> np.ndarray:
        keys = self.tables["keys"]
        return make_table(keys, self.tables["buckets"], spare=2 * len(keys))  # most look-ups miss

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        n_pairs = LONG_WORD * (_most_short_words(limits) + 1)
        scratch = _PairScratch(np.empty(limits.n_positions + 1, np.int64), *np.empty((4, n_pairs), np.int64))
        events = event_buffer(2 * n_pairs)
        return Lister(
            functools.partial(_bigram_events.ready, self._table, self.identities, scratch, events), events
        )
