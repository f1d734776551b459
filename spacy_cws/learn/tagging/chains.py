"""Labelled text as the chains that a model learns from, with the attributes of their words."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import bare_kernel
from spacy_cws.native.table import find_slot
from spacy_cws.tagging.attributes import N_ATTRIBUTES, describe_word
from spacy_cws.tagging.positions import chain_end, list_pieces
from spacy_cws.tagging.templates import REACH, feature_key
from spacy_cws.tagging.word_classes import ClassTables
from spacy_cws.text.words import Spans, Words


class Chains(NamedTuple):
    chain_starts: np.ndarray  # int64[chains + 1]: each one's first word
    word_starts: np.ndarray  # int64[words + 1]: each one's first position
    positions: Spans
    attributes: (
        np.ndarray
    )  # int32[.., N_ATTRIBUTES], with REACH empty rows before each chain and after the last

    @classmethod
    def of(cls, words: Words, tables: ClassTables, by_pieces: bool) -> "Chains":
        codes, n = words.batch.codes, len(words.spans.starts)
        chain_starts, word_starts = np.zeros(n + 1, np.int64), np.arange(n + 1)
        chain_starts = chain_starts[
            : _find_chains(tables, codes, words.spans, words.firsts(), chain_starts) + 1
        ]
        attributes = np.zeros((n + REACH * len(chain_starts), N_ATTRIBUTES), np.int32)
        pieces = Spans.with_capacity(len(codes) if by_pieces else 0)
        chains = cls(chain_starts, word_starts, pieces, attributes)
        _describe(tables, codes, words.spans, chains)
        return chains._replace(positions=pieces.first(word_starts[-1]) if by_pieces else words.spans)


@bare_kernel
def _find_chains(
    tables: ClassTables, codes: np.ndarray, spans: Spans, firsts: np.ndarray, out: np.ndarray
) -> int:
    count = 0
    for text in range(len(firsts) - 1):
        while out[count] < firsts[text + 1]:
            out[count + 1] = chain_end(tables.folds, codes, spans, out[count], firsts[text + 1])
            count += 1
    return count


@bare_kernel
def _describe(tables: ClassTables, codes: np.ndarray, spans: Spans, out: Chains) -> None:
    """Fill the attributes, and if there is room for pieces, those too."""
    for chain in range(len(out.chain_starts) - 1):
        for k in range(out.chain_starts[chain], out.chain_starts[chain + 1]):
            start, end, row = np.int64(spans.starts[k]), np.int64(spans.ends[k]), k + REACH * (chain + 1)
            describe_word(tables, codes, start, end, out.attributes, row * N_ATTRIBUTES)
            if len(out.positions.starts):
                out.word_starts[k + 1] = list_pieces(
                    tables.kinds, codes, start, end, out.positions, out.word_starts[k]
                )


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
