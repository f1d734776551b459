"""The kernels that give words, or their pieces, their best states.

From the blocks of features.py:

    scores of word k = block[k + 1][before] + block[k][own] + block[k - 1][after] + ...

Most features look at one word alone. For the commonest words, the sum of those is made when the model is
loaded, so such a word costs one look-up and a copy. Only features that join words are looked up each time.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.chain_decoding import Steps, best_states
from spacy_cws.native.arrays import Int16Rows, Int16s, Int32s, Int64s, Uint8s, Uint32s, aligned_zeros
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import ask_for, get
from spacy_cws.native.vector import peek, poke, prefetch, store
from spacy_cws.native.wide import WIDE, load_wide
from spacy_cws.tagging.attributes import N_ATTRIBUTES, describe_word
from spacy_cws.tagging.features import Described, Features, Wanted, add_wanted, clear_row, want
from spacy_cws.tagging.positions import (
    MAX_CHAIN_WORDS,
    MAX_PIECES,
    LayoutFlags,
    chain_end,
    is_parted,
    list_pieces,
    regroup,
    words_to_keep,
)
from spacy_cws.tagging.templates import REACH
from spacy_cws.tagging.word_classes import NUMBER_SHIFT, ClassTables, word_key
from spacy_cws.text.words import Spans

_SCORES_IN_A_LINE = 32  # of the cache
_WORDS_AT_ONCE = 16


class Predictor(NamedTuple):
    words: ClassTables
    features: Features
    common: Described  # by a word's number in the list of classes
    # A block's rows are for the places from so many words before to so many after. A model by pieces has two
    # more, for the word's first and last piece.
    reach: int
    steps: Steps
    by_pieces: bool
    when_parted: Int16s  # added to the scores of a piece that cannot continue an entity
    layout: LayoutFlags


class ChainScratch(NamedTuple):
    chain: Described  # with REACH empty rows before the words, and as many after
    numbers: Int64s  # first each word's row in `Predictor.common`, and then its first position
    wanted: Wanted
    scores: Int16Rows

    @classmethod
    def for_model(cls, predictor: Predictor) -> "ChainScratch":
        n, lanes = MAX_CHAIN_WORDS + 2 * REACH, predictor.steps.slack.shape[1]
        blocks = aligned_zeros((n, predictor.common.blocks.shape[1]), np.int16)
        return cls(
            Described(aligned_zeros((n, N_ATTRIBUTES), np.int32), blocks),
            np.empty(n, np.int64),
            Wanted.with_capacity(n * len(predictor.features.terms)),
            aligned_zeros((n * (MAX_PIECES if predictor.by_pieces else 1), lanes), np.int16),
        )


class Prediction(NamedTuple):
    """The buffers that `predict` fills. One that a model or a caller has no use for is empty."""

    states: Int32s  # by position
    pieces: Spans  # the positions of a model by pieces
    words: Spans  # scratch for a layout that has gaps or splits
    scores: Int16Rows  # by position, for probabilities
    starts_chain: Uint8s  # by position, beside `scores`. It must be all zeros.


@prepared
def describe_words(predictor: Predictor, scratch: ChainScratch, codes: Uint32s, spans: Spans) -> None:
    """Fill `predictor.common`, which is all zeros, from these words."""
    features, out = predictor.features, predictor.common
    for first in range(0, len(spans.starts), _WORDS_AT_ONCE):
        count = 0
        for k in range(first, min(first + _WORDS_AT_ONCE, len(spans.starts))):
            start, end = peek(spans.starts, k), peek(spans.ends, k)
            describe_word(predictor.words, codes, start, end, out.attributes, k * N_ATTRIBUTES)
            count = want(features, 0, features.n_local, out, k, scratch.wanted, count)
        add_wanted(features, scratch.wanted, count, out.blocks)


@inline
def _find_common_words(predictor: Predictor, codes: np.ndarray, spans: Spans, numbers: np.ndarray) -> None:
    """Write each word's row in `predictor.common`, or -1, and ask for that memory ahead of its use."""
    words, common = predictor.words, predictor.common
    size, has_joint = common.blocks.shape[1], predictor.features.n_local < len(predictor.features.terms)
    for k in range(len(spans.starts)):
        key = word_key(words.folds, codes, peek(spans.starts, k), peek(spans.ends, k))
        poke(numbers, k, key)
        ask_for(words.classes, key)
    for k in range(len(spans.starts)):
        number = (get(words.classes, peek(numbers, k)) >> NUMBER_SHIFT) - 1
        is_common = 0 <= number < len(common.blocks)
        poke(numbers, k, number if is_common else -1)
        row = number if is_common else 0
        prefetch(common.attributes, row * N_ATTRIBUTES * has_joint)
        for j in range(0, size, _SCORES_IN_A_LINE):
            prefetch(common.blocks, row * size + j)


@inline
def _fill_blocks(predictor: Predictor, codes: np.ndarray, spans: Spans, scratch: ChainScratch) -> None:
    features, common, chain = predictor.features, predictor.common, scratch.chain
    n, size, n_templates, count = len(spans.starts), chain.blocks.shape[1], len(features.terms), 0
    _find_common_words(predictor, codes, spans, scratch.numbers)
    for k in range(n):
        if peek(scratch.numbers, k) < 0:
            row, start, end = k + REACH, peek(spans.starts, k), peek(spans.ends, k)
            clear_row(chain, row)
            describe_word(predictor.words, codes, start, end, chain.attributes, row * N_ATTRIBUTES)
            count = want(features, 0, features.n_local, chain, row, scratch.wanted, count)
    for k in range(n):
        number, row = peek(scratch.numbers, k), k + REACH
        if number >= 0:
            if features.n_local < n_templates:
                own = load_wide(common.attributes, number * N_ATTRIBUTES)
                store(chain.attributes, row * N_ATTRIBUTES, own)
            for j in range(0, size, WIDE):
                store(chain.blocks, row * size + j, load_wide(common.blocks, number * size + j))
    for row in range(n + REACH, n + 2 * REACH):
        clear_row(chain, row)
    for row in range(REACH, n + REACH):
        count = want(features, features.n_local, n_templates, chain, row, scratch.wanted, count)
    add_wanted(features, scratch.wanted, count, chain.blocks)


@inline
def _add_row(scores: np.ndarray, position: int, source: np.ndarray, at: int) -> None:
    lanes = scores.shape[1]
    for j in range(0, lanes, WIDE):
        store(
            scores, position * lanes + j, load_wide(scores, position * lanes + j) + load_wide(source, at + j)
        )


@inline
def _score_positions(
    predictor: Predictor, codes: np.ndarray, spans: Spans, scratch: ChainScratch, pieces: Spans
) -> int:
    """Return how many positions the chain has."""
    blocks, scores, kinds = scratch.chain.blocks, scratch.scores, predictor.words.kinds
    size, lanes, reach, count = blocks.shape[1], scores.shape[1], predictor.reach, 0
    for k in range(len(spans.starts)):
        first, start = count, peek(spans.starts, k)
        poke(scratch.numbers, k, first)
        count = (
            list_pieces(kinds, codes, start, peek(spans.ends, k), pieces, count)
            if predictor.by_pieces
            else count + 1
        )
        for j in range(0, lanes, WIDE):
            total = load_wide(blocks, (k + REACH + reach) * size + j)
            for place in range(1, 2 * reach + 1):
                total += load_wide(blocks, (k + REACH + reach - place) * size + place * lanes + j)
            for position in range(first, count):
                store(scores, position * lanes + j, total)
        if predictor.by_pieces:
            _add_row(scores, first, blocks, (k + REACH + 1) * size - 2 * lanes)
            _add_row(scores, count - 1, blocks, (k + REACH + 1) * size - lanes)
            if k and is_parted(kinds, codes, peek(spans.ends, k - 1), start):
                _add_row(scores, first, predictor.when_parted, 0)
    return count


@inline
def _predict_text(
    predictor: Predictor, scratch: ChainScratch, codes: np.ndarray, spans: Spans, out: Prediction, done: int
) -> int:
    """Write one text's positions after `done` others. Return the new count."""
    first, n_words, folds = 0, len(spans.starts), predictor.words.folds
    while first < n_words:
        end, is_finished = chain_end(predictor.layout, folds, codes, spans, first, n_words)
        chain, states = Spans(spans.starts[first:end], spans.ends[first:end]), out.states[done:]
        _fill_blocks(predictor, codes, chain, scratch)
        free = Spans(out.pieces.starts[done:], out.pieces.ends[done:])
        count = _score_positions(predictor, codes, chain, scratch, free)
        if len(out.scores):
            poke(out.starts_chain, done, 1)
            for j in range(0, count * out.scores.shape[1], WIDE):
                store(out.scores, done * out.scores.shape[1] + j, load_wide(scratch.scores, j))
        best_states(predictor.steps, scratch.scores, count, states)
        if not is_finished:  # the words that are not kept are decoded again, with those that follow
            kept = words_to_keep(folds, codes, chain, scratch.numbers, states, predictor.by_pieces)
            if kept < end - first:
                end, count = first + kept, peek(scratch.numbers, kept)
        first, done = end, done + count
    return done


@prepared
def predict(
    predictor: Predictor, scratch: ChainScratch, codes: Uint32s, spans: Spans, firsts: Int64s, out: Prediction
) -> int:
    """Write the best state of each position, and return how many there are.

    Text k has the words firsts[k] to firsts[k + 1] - 1.
    """
    done, tables = 0, predictor.words
    for text in range(len(firsts) - 1):
        first, end = firsts[text], firsts[text + 1]
        words = Spans(spans.starts[first:end], spans.ends[first:end])
        if len(out.words.starts):
            n = regroup(predictor.layout, tables.folds, tables.kinds, codes, words, out.words)
            words = Spans(out.words.starts[:n], out.words.ends[:n])
        done = _predict_text(predictor, scratch, codes, words, out, done)
    return done
