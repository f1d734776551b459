"""The kernel that scores a chain of words, and steps along the gradient of learn/gradient.py.

It sums blocks just as tagging/predictor.py does, but in floats. weight_index.py lays out the weights.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.learn.gradient import Objective, Update, apply_gradient, is_kept, row_rate
from spacy_cws.linear.chain import Marginals, add_marginals
from spacy_cws.native.jit import bare_kernel, inline, subroutine
from spacy_cws.native.vector import LANES, load, peek, prefetch, splat, store
from spacy_cws.tagging.templates import FIRST_PLACE, N_WORD_PLACES, PLACES, REACH

UNKNOWN = -1  # as a gold state: any will do
LAST_VECTOR = 1 << 15  # added to the cell of a feature's last vector
_NEGLIGIBLE = 1e-4  # a vector of slopes that are all smaller is not worth the cache misses of applying it
_FLOOR = -60.0  # of a score below its position's best, so that no gold path has a probability of 0


class ChainSamples(NamedTuple):
    """Chain c has the words chain_starts[c] onwards, and word k the positions word_starts[k] onwards."""

    chain_starts: np.ndarray
    word_starts: np.ndarray
    features: np.ndarray  # int32[words, templates]: the first vector of each feature, or 0 if it has none
    gold: np.ndarray  # int16[positions]


class Shape(NamedTuple):
    """The weights are vectors of LANES floats: K + 2 rows of transitions, and then each feature's vectors."""

    cells: np.ndarray  # uint16[vectors]: the element of a word's block from which on each is added
    allowed: np.ndarray  # bool[K + 2, K]
    row_size: int


class TrainingScratch(NamedTuple):
    blocks: np.ndarray  # float32[words, len(PLACES), row size]: first scores, and then slopes
    matters: np.ndarray  # uint8[words, vectors in a block]: whether its slopes are worth applying
    scores: np.ndarray  # float64[positions, K]
    steps: np.ndarray  # float64[K + 2, K]
    steps_back: np.ndarray  # float64[K, K]
    step_slopes: np.ndarray  # float32[K + 2, row size]
    marginals: Marginals

    @classmethod
    def of(cls, shape: Shape, n_words: int, n_positions: int) -> "TrainingScratch":
        k = shape.allowed.shape[1]
        return cls(
            np.zeros((n_words, len(PLACES), shape.row_size), np.float32),
            np.zeros((n_words, len(PLACES) * shape.row_size // LANES), np.uint8),
            np.zeros((n_positions, k)),
            np.zeros((k + 2, k)),
            np.zeros((k, k)),
            np.zeros((k + 2, shape.row_size), np.float32),
            Marginals.with_capacity(n_positions, k),
        )


@inline
def _reached(word_starts: np.ndarray, k: int, place: int) -> tuple[int, int]:
    """The positions that a place of a chain's word k adds to, counted from the chain's first."""
    if place < N_WORD_PLACES:
        other = k + place - REACH
        if not 0 <= other < len(word_starts) - 1:
            return 0, 0
        return word_starts[other] - word_starts[0], word_starts[other + 1] - word_starts[0]
    position = (word_starts[k] if place == FIRST_PLACE else word_starts[k + 1] - 1) - word_starts[0]
    return position, position + 1


@inline
def _ask_for_feature(shape: Shape, array: np.ndarray, vector: int) -> None:
    """Prefetch about two rows of an array that is laid out as the weights are."""
    for j in range(0, min(2 * shape.row_size, 16 * LANES), 2 * LANES):
        prefetch(array, vector * LANES + j)


@subroutine
def _score(
    shape: Shape,
    samples: ChainSamples,
    first: int,
    end: int,
    weights: np.ndarray,
    objective: Objective,
    scratch: TrainingScratch,
) -> None:
    size, n_templates, blocks = shape.row_size, samples.features.shape[1], scratch.blocks
    word_starts, gain = samples.word_starts[first : end + 1], 1 / (1 - objective.dropout)
    for t in range(word_starts[-1] - word_starts[0]):
        for j in range(scratch.scores.shape[1]):
            scratch.scores[t, j] = 0
    for k in range(end - first):
        block = k * len(PLACES) * size
        for j in range(0, len(PLACES) * size, LANES):
            store(blocks, block + j, splat(0))
        for template in range(n_templates):
            ahead = samples.features[min(first + k + 1, end - 1), template]
            prefetch(shape.cells, ahead)
            _ask_for_feature(shape, weights, ahead)
            vector, cell = np.int64(samples.features[first + k, template]), 0
            if vector and is_kept(objective, (first + k) * n_templates + template):
                while cell < LAST_VECTOR:
                    cell = peek(shape.cells, vector)
                    at = block + (cell & (LAST_VECTOR - 1))
                    store(blocks, at, load(blocks, at) + load(weights, vector * LANES))
                    vector += 1
        for place in range(len(PLACES)):
            a, b = _reached(word_starts, k, place)
            for t in range(a, b):
                scores, given = scratch.scores[t], blocks[k, place]
                for j in range(len(scores)):
                    scores[j] += gain * given[j]


@subroutine
def _find_slopes(
    shape: Shape, gold: np.ndarray, weights: np.ndarray, margin: float, scratch: TrainingScratch
) -> float:
    """Leave d log P(gold) / d score in scratch.marginals, and return -log P(gold)."""
    n, k, steps, out = len(gold), len(scratch.steps_back), scratch.steps, scratch.marginals
    for i in range(k + 2):
        for j in range(k):
            steps[i, j] = np.exp(weights[i * shape.row_size + j]) if shape.allowed[i, j] else 0.0
            out.transitions[i, j] = 0
            if i < k:
                scratch.steps_back[j, i] = steps[i, j]
    potentials, is_complete = scratch.scores[:n], True
    for t in range(n):
        row, top = potentials[t], -np.inf
        if gold[t] == UNKNOWN:
            is_complete = False
        else:
            row[gold[t]] -= margin  # which is the same as adding it to all the others
        for j in range(k):
            top = max(top, row[j])
        for j in range(k):
            row[j], out.states[t, j] = np.exp(np.float32(max(row[j] - top, _FLOOR))), 0
    loss = add_marginals(potentials, steps, scratch.steps_back, -1.0, out)
    if is_complete:
        before = k
        for t in range(n):
            loss -= np.log(potentials[t, gold[t]] * steps[before, gold[t]])
            out.states[t, gold[t]] += 1
            out.transitions[before, gold[t]] += 1
            before = gold[t]
        out.transitions[k + 1, before] += 1
        return loss - np.log(steps[k + 1, before])
    for t in range(n):
        for j in range(k if gold[t] != UNKNOWN else 0):
            potentials[t, j] *= j == gold[t]
    return loss - add_marginals(potentials, steps, scratch.steps_back, 1.0, out)


@subroutine
def _gather_slopes(word_starts: np.ndarray, scratch: TrainingScratch) -> None:
    """The slope of a block's row is the sum of those of the positions that it adds to."""
    states = scratch.marginals.states
    for k in range(len(word_starts) - 1):
        for place in range(len(PLACES)):
            (a, b), row = _reached(word_starts, k, place), scratch.blocks[k, place]
            for first in range(0, len(row), LANES):
                largest = 0.0
                for j in range(first, min(first + LANES, states.shape[1])):
                    slope = 0.0
                    for t in range(a, b):
                        slope += states[t, j]
                    # Products of tiny slopes would be subnormal numbers, which are very slow.
                    row[j], largest = slope if abs(slope) > 1e-9 else 0.0, max(largest, abs(slope))
                scratch.matters[k, (place * len(row) + first) // LANES] = largest > _NEGLIGIBLE
    for i in range(len(scratch.step_slopes)):
        for j in range(states.shape[1]):
            slope = scratch.marginals.transitions[i, j]
            scratch.step_slopes[i, j] = slope if abs(slope) > 1e-9 else 0.0


@bare_kernel
def ascend(
    shape: Shape,
    samples: ChainSamples,
    order: np.ndarray,
    weights: np.ndarray,
    objective: Objective,
    update: Update,
    scratch: TrainingScratch,
) -> float:
    """Update by the gradient of log P(gold) for each chain in `order`, and return the sum of -log P(gold).

    The slope of a state's score is its probability among the gold's paths less that among all paths.
    """
    block_size, n_templates = len(PLACES) * shape.row_size, samples.features.shape[1]
    loss, rate, step = 0.0, update.rate, update.first_step
    for chain in order:
        first, end = samples.chain_starts[chain], samples.chain_starts[chain + 1]
        word_starts = samples.word_starts[first : end + 1]
        _score(shape, samples, first, end, weights, objective, scratch)
        gold = samples.gold[word_starts[0] : word_starts[-1]]
        loss += _find_slopes(shape, gold, weights, objective.margin, scratch)
        _gather_slopes(word_starts, scratch)
        apply_gradient(
            update, rate * row_rate(update, 0, step), 0, scratch.step_slopes, 0, scratch.step_slopes.size
        )
        for k in range(end - first):
            for template in range(n_templates):
                _ask_for_feature(
                    shape, update.squares, samples.features[min(first + k + 1, end - 1), template]
                )
                vector, cell = np.int64(samples.features[first + k, template]), 0
                if vector and is_kept(objective, (first + k) * n_templates + template):
                    own_rate = rate * row_rate(update, vector, step)
                    while cell < LAST_VECTOR:
                        cell = peek(shape.cells, vector)
                        source = k * block_size + (cell & (LAST_VECTOR - 1))
                        if peek(scratch.matters, source // LANES):
                            apply_gradient(update, own_rate, vector * LANES, scratch.blocks, source, LANES)
                        vector += 1
        rate *= update.decay
        step += 1
    return loss
