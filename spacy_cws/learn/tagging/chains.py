"""Labelled text as the chains that a model learns from, with the attributes of their words."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import bare_kernel
from spacy_cws.native.table import find_slot
from spacy_cws.tagging.attributes import N_ATTRIBUTES, describe_word
from spacy_cws.tagging.layout import Layout
from spacy_cws.tagging.positions import (
    LayoutFlags,
    chain_end,
    has_line_break,
    is_parted,
    is_stop,
    list_pieces,
    regroup,
    split_number,
    words_to_keep,
)
from spacy_cws.tagging.templates import REACH, feature_key
from spacy_cws.tagging.word_classes import ClassTables
from spacy_cws.text.words import Spans, Words

# What may stand after a word, and keep an entity from reaching the next one.
NO_BARRIER, LINE_BREAK, STOP, GAP = range(4)


class Positions(NamedTuple):
    """What gets a state: the words, or their pieces."""

    words: Words  # as the model reads them
    word_starts: np.ndarray  # int64[words + 1]: each one's first position
    spans: Spans
    layout: Layout
    by_pieces: bool

    @classmethod
    def of(cls, words: Words, tables: ClassTables, layout: Layout, by_pieces: bool) -> "Positions":
        if not by_pieces:
            return cls(words, np.arange(len(words.spans.starts) + 1), words.spans, layout, by_pieces)
        codes = words.batch.codes
        spans, pieces = Spans.with_capacity(len(codes)), Spans.with_capacity(len(codes))
        word_starts = np.zeros(len(codes), np.int64)
        n = _find_pieces(layout.flags(), tables, codes, words.spans, spans, word_starts, pieces)
        regrouped = Words(words.batch, spans.first(n))
        return cls(regrouped, word_starts[: n + 1], pieces.first(word_starts[n]), layout, by_pieces)

    def barriers(self, tables: ClassTables) -> np.ndarray:
        """uint8[words]: the barrier after each."""
        found = np.full(len(self.word_starts) - 1, NO_BARRIER, np.uint8)
        _find_barriers(self.layout.flags(), tables, self.words.batch.codes, self.words.spans, found)
        return found


class Chains(NamedTuple):
    chain_starts: np.ndarray  # int64[chains + 1]: each one's first word
    word_starts: np.ndarray  # int64[words + 1]: each one's first position
    gold: np.ndarray  # int16[positions]
    # int32[.., N_ATTRIBUTES], with REACH empty rows before each chain and after the last
    attributes: np.ndarray

    @classmethod
    def of(cls, positions: Positions, tables: ClassTables, gold: np.ndarray) -> "Chains":
        words, word_starts, _, layout, by_pieces = positions
        codes, n = words.batch.codes, len(words.spans.starts)
        chain_starts = np.zeros(n + 1, np.int64)
        count = _find_chains(
            layout.flags(),
            tables,
            codes,
            words.spans,
            words.firsts(),
            word_starts,
            gold,
            by_pieces,
            chain_starts,
        )
        attributes = np.zeros((n + REACH * (count + 1), N_ATTRIBUTES), np.int32)
        chains = cls(chain_starts[: count + 1], word_starts, gold, attributes)
        _describe(tables, codes, words.spans, chains)
        return chains


@bare_kernel
def _find_pieces(
    layout: LayoutFlags,
    tables: ClassTables,
    codes: np.ndarray,
    given: Spans,
    words: Spans,
    word_starts: np.ndarray,
    pieces: Spans,
) -> int:
    n = regroup(layout, tables.folds, tables.kinds, codes, given, words)
    for k in range(n):
        start, end = np.int64(words.starts[k]), np.int64(words.ends[k])
        word_starts[k + 1] = list_pieces(tables.kinds, codes, start, end, pieces, word_starts[k])
    return n


@bare_kernel
def _find_barriers(
    layout: LayoutFlags, tables: ClassTables, codes: np.ndarray, words: Spans, out: np.ndarray
) -> None:
    for k in range(len(out) - 1):
        end, start = np.int64(words.ends[k]), np.int64(words.starts[k + 1])
        if has_line_break(codes, end, start):
            out[k] = LINE_BREAK
        elif is_stop(layout, tables.folds, codes[end - 1]):
            out[k] = STOP
        elif is_parted(tables.kinds, codes, end, start):
            out[k] = GAP


@bare_kernel
def fill_split_numbers(kinds: np.ndarray, codes: np.ndarray, offsets: np.ndarray, out: np.ndarray) -> None:
    for k in range(len(offsets)):
        out[k] = split_number(kinds, codes, offsets[k])


@bare_kernel
def _find_chains(
    layout: LayoutFlags,
    tables: ClassTables,
    codes: np.ndarray,
    spans: Spans,
    firsts: np.ndarray,
    word_starts: np.ndarray,
    gold: np.ndarray,
    by_pieces: bool,
    out: np.ndarray,
) -> int:
    count = 0
    for text in range(len(firsts) - 1):
        while out[count] < firsts[text + 1]:
            first = out[count]
            end, is_finished = chain_end(layout, tables.folds, codes, spans, first, firsts[text + 1])
            if not is_finished:
                chain = Spans(spans.starts[first:end], spans.ends[first:end])
                end = first + words_to_keep(tables.folds, codes, chain, word_starts[first:], gold, by_pieces)
            count += 1
            out[count] = end
    return count


@bare_kernel
def _describe(tables: ClassTables, codes: np.ndarray, spans: Spans, out: Chains) -> None:
    for chain in range(len(out.chain_starts) - 1):
        for k in range(out.chain_starts[chain], out.chain_starts[chain + 1]):
            start, end, row = np.int64(spans.starts[k]), np.int64(spans.ends[k]), k + REACH * (chain + 1)
            describe_word(tables, codes, start, end, out.attributes, row * N_ATTRIBUTES)


@bare_kernel
def fill_keys(chains: Chains, terms: np.ndarray, template: int, keys: np.ndarray) -> None:
    """The key of one template's feature at each word."""
    for chain in range(len(chains.chain_starts) - 1):
        for k in range(chains.chain_starts[chain], chains.chain_starts[chain + 1]):
            keys[k] = feature_key(
                terms, template, chains.attributes, (k + REACH * (chain + 1)) * N_ATTRIBUTES
            )


@bare_kernel
def number_keys(keys: np.ndarray, table: np.ndarray, numbers: np.ndarray) -> int:
    """With an empty table, number the different keys and move them to the front. Return how many."""
    count = 0
    for k in range(len(keys)):
        slot = find_slot(table, keys[k])
        if table[slot, 0] != keys[k]:
            table[slot, 0], table[slot, 1], keys[count] = keys[k], count, keys[k]
            count += 1
        numbers[k] = table[slot, 1]
    return count
