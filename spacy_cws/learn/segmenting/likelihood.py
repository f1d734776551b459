"""The kernels that score a sample on the lattice, and step along the gradient of learn/gradient.py."""

from typing import NamedTuple

import numpy as np

from spacy_cws.learn.gradient import Objective, Update, apply_gradient, is_kept, row_rate
from spacy_cws.linear.lattice import (
    COLUMN,
    FORBIDDING_GAP,
    Lattice,
    exponentiate,
    forward_backward,
    text_range,
)
from spacy_cws.native.jit import inline, kernel, subroutine, unsigned
from spacy_cws.native.vector import LANES, load, prefetch, splat, store
from spacy_cws.segmenting.features.group import MAX_WIDTH
from spacy_cws.text.batch import MARGIN

WIDTH_BITS = 4
WIDTH_MASK = (1 << WIDTH_BITS) - 1
_AHEAD = 8


class Samples(NamedTuple):
    """Sentence k has the events first_event[k] to first_event[k + 1] - 1.

    An event is int32[2]: its first row, and ((position << WIDTH_BITS) | width), where the position is that
    of its window's start, counted from the start of the sentence's left margin.
    """

    starts: np.ndarray
    gold_gaps: np.ndarray
    gold_path: np.ndarray
    gaps: np.ndarray
    first_event: np.ndarray
    events: np.ndarray


@inline
def buffer_length(samples: Samples, order: np.ndarray) -> int:
    longest = 0
    for k in order:
        longest = max(longest, samples.starts[k + 1] - samples.starts[k])
    return longest + MARGIN + MAX_WIDTH


@subroutine
def score_sample(
    lattice: Lattice,
    samples: Samples,
    k: int,
    weights: np.ndarray,
    objective: Objective,
    sums: np.ndarray,
    scores: np.ndarray,
) -> None:
    """scores[t, e] = transition[e] + the sum of the events' rows at t, in e's column, + the margin's cost.

    Scratch: sums is float32[buffer_length, row size].
    """
    events, edges, size = samples.events, lattice.edges, sums.shape[1]
    a, b = text_range(samples.starts, k)
    for j in range(0, (b - a + MARGIN + MAX_WIDTH) * size, LANES):
        store(sums, j, splat(0))
    last = samples.first_event[k + 1] - 1
    for m in range(samples.first_event[k], last + 1):
        ahead = events[min(m + _AHEAD, last), 0] * size
        prefetch(weights, ahead)
        prefetch(weights, ahead + 2 * LANES)
        if is_kept(objective, m):
            position, width = events[m, 1] >> WIDTH_BITS, events[m, 1] & WIDTH_MASK
            source, at = events[m, 0] * size, position * size
            for j in range(0, width * size, LANES):
                store(sums, at + j, load(sums, at + j) + load(weights, source + j))
    gain, margin = np.float32(1 / (1 - objective.dropout)), np.float32(objective.margin)
    for t in range(b - a):
        for e in range(len(edges)):
            cost = margin * np.float32(edges[e, FORBIDDING_GAP] == samples.gold_gaps[a + t])
            scores[t, e] = gain * sums[t + MARGIN, unsigned(edges[e, COLUMN])] + weights[e] + cost


@kernel
def ascend(
    lattice: Lattice,
    is_latent: bool,
    size: int,
    samples: Samples,
    order: np.ndarray,
    weights: np.ndarray,
    objective: Objective,
    update: Update,
) -> float:
    """Update by the gradient of log P(gold) for each sample in `order`, and return the sum of -log P(gold).

    The gradient of edge e at t is its probability among the gold's paths less that among all paths.
    """
    edges, events, length = lattice.edges, samples.events, buffer_length(samples, order)
    sums, alpha = np.empty((length, size), np.float32), np.empty((length, lattice.n_states))
    shape = (length, len(edges))
    scores, potentials = np.empty(shape, np.float32), np.empty(shape, np.float32)
    expected, observed = np.empty(shape, np.float32), np.empty(shape, np.float32)
    transitions = np.empty(-(-len(edges) // size) * size, np.float32)
    loss, rate, step = 0.0, update.rate, update.first_step
    for k in order:
        a, b = text_range(samples.starts, k)
        score_sample(lattice, samples, k, weights, objective, sums, scores)
        top = exponentiate(scores[: b - a], potentials)
        loss += forward_backward(lattice, potentials, samples.gaps[a:b], alpha, expected)
        if is_latent:
            loss -= forward_backward(lattice, potentials, samples.gold_gaps[a:b], alpha, observed)
        else:
            loss += top
            for t in range(b - a):
                loss -= scores[t, samples.gold_path[a + t]]
        for j in range(0, (b - a + MARGIN + MAX_WIDTH) * size, LANES):
            store(sums, j, splat(0))
        for e in range(len(transitions)):
            transitions[e] = 0
        for t in range(b - a):
            for e in range(len(edges)):
                slope = (
                    observed[t, e] if is_latent else np.float32(e == samples.gold_path[a + t])
                ) - expected[t, e]
                # Products of tiny slopes would be subnormal numbers, which are very slow.
                slope = slope if abs(slope) > 1e-9 else np.float32(0)
                sums[t + MARGIN, unsigned(edges[e, COLUMN])] += slope
                transitions[e] += slope
        apply_gradient(update, rate * row_rate(update, 0, step), 0, transitions, 0, len(transitions))
        last = samples.first_event[k + 1] - 1
        for m in range(samples.first_event[k], last + 1):
            ahead = events[min(m + _AHEAD, last), 0] * size
            prefetch(update.squares, ahead)
            prefetch(update.squares, ahead + 2 * LANES)
            if is_kept(objective, m):
                row, at, width = events[m, 0], events[m, 1] >> WIDTH_BITS, events[m, 1] & WIDTH_MASK
                apply_gradient(
                    update, rate * row_rate(update, row, step), row * size, sums, at * size, width * size
                )
        rate *= update.decay
        step += 1
    return loss


@kernel
def batch_scores(
    lattice: Lattice, size: int, samples: Samples, weights: np.ndarray, plain: Objective
) -> np.ndarray:
    """float32[n, edges] for all the samples."""
    order = np.arange(len(samples.starts) - 1)
    sums = np.empty((buffer_length(samples, order), size), np.float32)
    scores = np.zeros((len(samples.gaps), len(lattice.edges)), np.float32)
    for k in order:
        score_sample(lattice, samples, k, weights, plain, sums, scores[samples.starts[k] :])
    return scores
