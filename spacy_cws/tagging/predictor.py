"""The kernels that give words, or their pieces, their best states.

Each word fills a *block*, which has a row of 16-bit scores for each place of templates.py:

    block[k] = the sum of the weights of word k's features
    scores of word k = block[k + 2][far_before] + block[k + 1][before] + block[k][own] + ...

Most features look at one word alone. For the commonest words, the sum of those is made when the model is
loaded, so such a word costs one look-up and a copy. Only features that join words are looked up each time.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.chain_decoding import Steps, best_states
from spacy_cws.native.arrays import Int16Rows, Int16s, Int32Rows, Int32s, Int64Rows, Int64s, Uint16s, Uint32s
from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import get, home_slot
from spacy_cws.native.vector import peek, poke, prefetch, store
from spacy_cws.native.wide import WIDE, load_wide
from spacy_cws.tagging.attributes import N_ATTRIBUTES, describe_word
from spacy_cws.tagging.positions import MAX_CHAIN_WORDS, MAX_PIECES, chain_end, is_parted, list_pieces
from spacy_cws.tagging.templates import FIRST_PLACE, LAST_PLACE, N_WORD_PLACES, REACH, feature_key
from spacy_cws.tagging.word_classes import NUMBER_SHIFT, ClassTables, word_key
from spacy_cws.text.words import Spans

COUNT_BITS = 16
_COUNT_MASK = (1 << COUNT_BITS) - 1
_SCORES_IN_A_LINE = 32  # of the cache


class Features(NamedTuple):
    """Weight m adds values[m] to element cells[m] of a block."""

    terms: Int32Rows
    n_local: int  # the first so many templates look at one word alone
    table: Int64Rows  # from a feature's key to (its first weight << COUNT_BITS | how many it has)
    cells: Uint16s
    values: Int16s


class Described(NamedTuple):
    """Row k of each is for one word."""

    attributes: Int32Rows
    blocks: Int16Rows


class Predictor(NamedTuple):
    words: ClassTables
    features: Features
    common: Described  # by a word's number in the list of classes
    steps: Steps
    by_pieces: bool
    when_parted: Int16s  # added to the scores of a piece that cannot continue an entity


class Scratch(NamedTuple):
    chain: Described  # with REACH empty rows before the words, and as many after
    keys: Int64s
    scores: Int16Rows

    @classmethod
    def for_model(cls, predictor: Predictor) -> "Scratch":
        n, lanes = MAX_CHAIN_WORDS + 2 * REACH, predictor.steps.slack.shape[1]
        blocks = np.zeros((n, predictor.common.blocks.shape[1]), np.int16)
        return cls(
            Described(np.zeros((n, N_ATTRIBUTES), np.int32), blocks),
            np.empty(n * len(predictor.features.terms), np.int64),
            np.empty((n * (MAX_PIECES if predictor.by_pieces else 1), lanes), np.int16),
        )


@inline
def _add_weights(features: Features, found: int, blocks: np.ndarray, at: int) -> None:
    first = found >> COUNT_BITS
    for m in range(first, first + (found & _COUNT_MASK)):
        cell = at + peek(features.cells, m)
        poke(blocks, cell, peek(blocks, cell) + peek(features.values, m))


@inline
def _clear(described: Described, row: int) -> None:
    size = described.blocks.shape[1]
    store(described.attributes, row * N_ATTRIBUTES, load_wide(described.attributes, row * N_ATTRIBUTES) & 0)
    for j in range(row * size, (row + 1) * size, WIDE):
        store(described.blocks, j, load_wide(described.blocks, j) & 0)


@subroutine
def _describe(
    words: ClassTables, features: Features, codes: np.ndarray, start: int, end: int, out: Described, row: int
) -> None:
    """The attributes of a word, and the sum of the features that look at it alone."""
    stay_separate()
    at = row * N_ATTRIBUTES
    _clear(out, row)
    describe_word(words, codes, start, end, out.attributes, at)
    for template in range(features.n_local):
        key = feature_key(features.terms, template, out.attributes, at)
        prefetch(features.table, 2 * home_slot(features.table, key))
    for template in range(features.n_local):
        found = get(features.table, feature_key(features.terms, template, out.attributes, at))
        _add_weights(features, found, out.blocks, row * out.blocks.shape[1])


@prepared
def describe_words(
    words: ClassTables, features: Features, codes: Uint32s, spans: Spans, out: Described
) -> None:
    for k in range(len(spans.starts)):
        _describe(words, features, codes, spans.starts[k], spans.ends[k], out, k)


@inline
def _describe_chain(predictor: Predictor, codes: np.ndarray, spans: Spans, n: int, scratch: Scratch) -> None:
    """Three loops, so that the memory that each needs is on its way while the one before it runs."""
    words, common, chain, keys = predictor.words, predictor.common, scratch.chain, scratch.keys
    size = chain.blocks.shape[1]
    for k in range(n):
        key = word_key(words.folds, codes, peek(spans.starts, k), peek(spans.ends, k))
        poke(keys, k, key)
        prefetch(words.classes, 2 * home_slot(words.classes, key))
    for k in range(n):
        number = (get(words.classes, peek(keys, k)) >> NUMBER_SHIFT) - 1
        is_common = 0 <= number < len(common.blocks)
        poke(keys, k, number if is_common else -1)
        if is_common:
            prefetch(common.attributes, number * N_ATTRIBUTES)
            for j in range(0, size, _SCORES_IN_A_LINE):
                prefetch(common.blocks, number * size + j)
    for k in range(n):
        number, row = peek(keys, k), k + REACH
        if number < 0:
            _describe(
                words, predictor.features, codes, peek(spans.starts, k), peek(spans.ends, k), chain, row
            )
        else:
            store(chain.attributes, row * N_ATTRIBUTES, load_wide(common.attributes, number * N_ATTRIBUTES))
            for j in range(0, size, WIDE):
                store(chain.blocks, row * size + j, load_wide(common.blocks, number * size + j))
    for row in range(n + REACH, n + 2 * REACH):
        _clear(chain, row)


@inline
def _add_joint_features(features: Features, n: int, scratch: Scratch) -> None:
    chain, keys, count = scratch.chain, scratch.keys, 0
    for row in range(REACH, n + REACH):
        for template in range(features.n_local, len(features.terms)):
            key = feature_key(features.terms, template, chain.attributes, row * N_ATTRIBUTES)
            poke(keys, count, key)
            prefetch(features.table, 2 * home_slot(features.table, key))
            count += 1
    for m in range(count):
        found = get(features.table, peek(keys, m))
        poke(keys, m, found)
        prefetch(features.cells, found >> COUNT_BITS)
        prefetch(features.values, found >> COUNT_BITS)
    count = 0
    for row in range(REACH, n + REACH):
        for _ in range(features.n_local, len(features.terms)):
            _add_weights(features, peek(keys, count), chain.blocks, row * chain.blocks.shape[1])
            count += 1


@inline
def _add_row(scores: np.ndarray, position: int, source: np.ndarray, at: int) -> None:
    lanes = scores.shape[1]
    for j in range(0, lanes, WIDE):
        store(
            scores, position * lanes + j, load_wide(scores, position * lanes + j) + load_wide(source, at + j)
        )


@inline
def _score_positions(
    predictor: Predictor, codes: np.ndarray, spans: Spans, n: int, scratch: Scratch, pieces: Spans
) -> int:
    """Return how many positions the chain has."""
    blocks, scores, kinds = scratch.chain.blocks, scratch.scores, predictor.words.kinds
    size, lanes, count = blocks.shape[1], scores.shape[1], 0
    for k in range(n):
        first, start = count, peek(spans.starts, k)
        count = (
            list_pieces(kinds, codes, start, peek(spans.ends, k), pieces, count)
            if predictor.by_pieces
            else count + 1
        )
        for j in range(0, lanes, WIDE):
            total = load_wide(blocks, (k + 2 * REACH) * size + j)
            for place in range(1, N_WORD_PLACES):
                total += load_wide(blocks, (k + 2 * REACH - place) * size + place * lanes + j)
            for position in range(first, count):
                store(scores, position * lanes + j, total)
        if predictor.by_pieces:
            _add_row(scores, first, blocks, (k + REACH) * size + FIRST_PLACE * lanes)
            _add_row(scores, count - 1, blocks, (k + REACH) * size + LAST_PLACE * lanes)
            if k and is_parted(kinds, codes, peek(spans.ends, k - 1), start):
                _add_row(scores, first, predictor.when_parted, 0)
    return count


@prepared
def predict(
    predictor: Predictor,
    scratch: Scratch,
    codes: Uint32s,
    spans: Spans,
    firsts: Int64s,
    pieces: Spans,
    states: Int32s,
) -> int:
    """Write the best state of each position, and return how many there are.

    Text k has the words firsts[k] to firsts[k + 1] - 1. A model by pieces also writes those to `pieces`.
    """
    done = 0
    for text in range(len(firsts) - 1):
        first = firsts[text]
        while first < firsts[text + 1]:
            end = chain_end(predictor.words.folds, codes, spans, first, firsts[text + 1])
            chain = Spans(spans.starts[first:end], spans.ends[first:end])
            _describe_chain(predictor, codes, chain, end - first, scratch)
            _add_joint_features(predictor.features, end - first, scratch)
            room = Spans(pieces.starts[done:], pieces.ends[done:])
            count = _score_positions(predictor, codes, chain, end - first, scratch, room)
            best_states(predictor.steps, scratch.scores, count, states[done:])
            first, done = end, done + count
    return done
