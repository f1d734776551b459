"""A model's weights as the kernels read them, and the sums of a word's features.

Each word fills a *block*, which has a row of 16-bit scores for each place that the model's templates name:

    block[k] = the sum of the weights of word k's features

A feature's weights are kept as the vectors of a block in which it has any.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int16Rows, Int32Rows, Int32s, Int64Rows, Int64s, Uint16s, aligned_zeros
from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.table import ask_for, get, make_table
from spacy_cws.native.vector import peek, poke, prefetch, store
from spacy_cws.native.wide import WIDE, load_wide
from spacy_cws.tagging.attributes import N_ATTRIBUTES
from spacy_cws.tagging.templates import Template, feature_key, term_table

_COUNT_BITS = 16
_COUNT_MASK = (1 << _COUNT_BITS) - 1


class Features(NamedTuple):
    """vectors[m] is added to a block from its element cells[m] on."""

    terms: Int32Rows
    n_local: int  # the first so many templates look at one word alone
    table: Int64Rows  # from a feature's key to (its first vector << _COUNT_BITS | how many it has)
    cells: Uint16s
    vectors: Int16Rows

    @classmethod
    def of(
        cls,
        templates: Sequence[Template],
        keys: np.ndarray,
        sizes: np.ndarray,
        cells: np.ndarray,
        values: np.ndarray,
    ) -> "Features":
        """Feature f has the next sizes[f] weights, each of which adds its value to one cell of a block."""
        lanes = cells % np.uint16(WIDE)
        starts, firsts = cells - lanes, np.concatenate([[0], sizes.cumsum(dtype=np.int64)])
        begins_vector = np.ones(len(cells) + 1, bool)
        begins_vector[1:-1] = starts[1:] != starts[:-1]
        begins_vector[firsts] = True
        numbers = begins_vector.cumsum(dtype=np.int32) - 1
        vectors = aligned_zeros((numbers[-1], WIDE), np.int16)
        vectors[numbers[:-1], lanes] = values
        bounds = numbers[firsts].astype(np.int64)
        return cls(
            terms=term_table(templates),
            n_local=sum(template.is_local for template in templates),
            table=make_table(keys, (bounds[:-1] << _COUNT_BITS) | np.diff(bounds).clip(0, _COUNT_MASK)),
            cells=starts[begins_vector[:-1]],
            vectors=vectors,
        )


class Described(NamedTuple):
    """Row k of each is for one word."""

    attributes: Int32Rows
    blocks: Int16Rows


class Wanted(NamedTuple):
    """Features that are still to be looked up, each with the row of its word."""

    keys: Int64s
    rows: Int32s

    @classmethod
    def with_capacity(cls, n: int) -> "Wanted":
        return cls(np.empty(n, np.int64), np.empty(n, np.int32))


@inline
def clear_row(described: Described, row: int) -> None:
    size = described.blocks.shape[1]
    store(described.attributes, row * N_ATTRIBUTES, load_wide(described.attributes, row * N_ATTRIBUTES) & 0)
    for j in range(row * size, (row + 1) * size, WIDE):
        store(described.blocks, j, load_wide(described.blocks, j) & 0)


@inline
def want(
    features: Features, first: int, end: int, words: Described, row: int, wanted: Wanted, count: int
) -> int:
    """List a word's features of the templates first to end - 1 after `count` others. Return the new count."""
    for template in range(first, end):
        key = feature_key(features.terms, template, words.attributes, row * N_ATTRIBUTES)
        ask_for(features.table, key)
        poke(wanted.keys, count, key)
        poke(wanted.rows, count, row)
        count += 1
    return count


@subroutine
def add_wanted(features: Features, wanted: Wanted, count: int, blocks: np.ndarray) -> None:
    """Two loops, so that the memory that the second needs is on its way while the first runs."""
    stay_separate()
    for k in range(count):
        found = get(features.table, peek(wanted.keys, k))
        poke(wanted.keys, k, found)
        prefetch(features.cells, found >> _COUNT_BITS)
        prefetch(features.vectors, (found >> _COUNT_BITS) * WIDE)
    for k in range(count):
        found, block = peek(wanted.keys, k), peek(wanted.rows, k) * blocks.shape[1]
        for m in range(found >> _COUNT_BITS, (found >> _COUNT_BITS) + (found & _COUNT_MASK)):
            at = block + peek(features.cells, m)
            store(blocks, at, load_wide(blocks, at) + load_wide(features.vectors, m * WIDE))
