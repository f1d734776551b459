"""The cutting-plane working set: finding violated margin constraints, and solving over those found.

A rival path leaves the gold path and meets it again. Each such detour gives one constraint,
w . (features(gold) - features(detour)) >= the number of gaps that the detour gets wrong, with its own slack.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.learn.gradient import Objective
from spacy_cws.learn.segmenting.likelihood import WIDTH_BITS, WIDTH_MASK, Samples, buffer_length, score_sample
from spacy_cws.linear.lattice import COLUMN, FORBIDDING_GAP, Lattice, text_range, viterbi
from spacy_cws.native.jit import bare_kernel, inline, kernel, signed
from spacy_cws.native.table import SEED, extend_hash
from spacy_cws.text.batch import MARGIN


class Constraints(NamedTuple):
    """Constraint c is sum of values[j] * w[indices[j]] >= margins[c], over sizes[c] consecutive j."""

    sizes: np.ndarray
    margins: np.ndarray
    hashes: np.ndarray
    indices: np.ndarray
    values: np.ndarray

    def select(self, kept: np.ndarray) -> "Constraints":
        entries = np.repeat(kept, self.sizes)
        return Constraints(*(column[kept] for column in self[:3]), *(column[entries] for column in self[3:]))

    @classmethod
    def join(cls, parts: list["Constraints"]) -> "Constraints":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _rows_at(samples: Samples, k: int, length: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows at position t of sample k, counted from its margin, are rows[first[t] : first[t + 1]]."""
    events = samples.events[samples.first_event[k] : samples.first_event[k + 1]]
    first = np.zeros(length + 2, np.int64)
    for m in range(len(events)):
        position, width = events[m, 1] >> WIDTH_BITS, events[m, 1] & WIDTH_MASK
        for j in range(width):
            first[position + j + 2] += 1
    first = np.cumsum(first)
    rows = np.empty(first[-1], np.int64)
    for m in range(len(events)):
        position, width = events[m, 1] >> WIDTH_BITS, events[m, 1] & WIDTH_MASK
        for j in range(width):
            t = position + j + 1
            rows[first[t]] = events[m, 0] + j
            first[t] += 1
    return first, rows


@kernel
def find_violations(
    lattice: Lattice, size: int, samples: Samples, order: np.ndarray, weights: np.ndarray, tolerance: float
) -> Constraints:
    """The detours of each sample's most violating path, found by Viterbi with the cost added."""
    edges, length = lattice.edges, buffer_length(samples, order)
    sums, scores = np.empty((length, size), np.float32), np.empty((length, len(edges)), np.float32)
    best, back = np.empty((2, lattice.n_states)), np.empty((length, lattice.n_states), np.int16)
    path = np.empty(length, np.int16)
    sizes, margins, hashes, indices, values = [0], [0], [0], [0], [0]
    for k in order:
        a, b = text_range(samples.starts, k)
        gold = samples.gold_path[a:b]
        score_sample(lattice, samples, k, weights, Objective(1.0, 0.0, 0), sums, scores)
        viterbi(lattice, scores, samples.gaps[a:b], best, back, path)
        first, rows = _rows_at(samples, k, b - a + length - (samples.starts[k + 1] - a))
        start = 0
        while start < b - a:
            end, violation, wrong, key = start, 0.0, 0, extend_hash(extend_hash(SEED, k), start)
            while end < b - a and path[end] != gold[end]:
                violation += scores[end, path[end]] - scores[end, gold[end]]
                wrong += edges[path[end], FORBIDDING_GAP] == samples.gold_gaps[a + end]
                key = extend_hash(key, signed(path[end]))
                end += 1
            if violation > tolerance:
                marked = []  # 2 * index + (whether it is the gold's), so that sorting groups by index
                for t in range(start, end):
                    for edge, is_gold in ((path[t], 0), (gold[t], 1)):
                        marked.append(2 * signed(edge) + is_gold)
                        for row in rows[first[t + MARGIN] : first[t + MARGIN + 1]]:
                            marked.append(2 * (row * size + edges[edge, COLUMN]) + is_gold)
                marked.sort()
                before, total = len(indices), 0
                for j, entry in enumerate(marked):
                    index, is_golds = entry >> 1, entry & 1
                    total += 1 if is_golds else -1
                    if j + 1 == len(marked) or (marked[j + 1] >> 1) != index:
                        if total:
                            indices.append(index)
                            values.append(total)
                        total = 0
                sizes.append(len(indices) - before)
                margins.append(wrong)
                hashes.append(key)
            start = end + 1
    return Constraints(
        np.array(sizes[1:]),
        np.array(margins[1:]),
        np.array(hashes[1:]),
        np.array(indices[1:]).astype(np.int32),
        np.array(values[1:]).astype(np.int16),
    )


@inline
def _soft_threshold(value: float, threshold: float) -> float:
    return value - min(max(value, -threshold), threshold)


@bare_kernel
def sweep(
    constraints: Constraints,
    ends: np.ndarray,
    order: np.ndarray,
    multipliers: np.ndarray,
    floors: np.ndarray,
    cost: float,
    sums: np.ndarray,
    thresholds: np.ndarray,
    weights: np.ndarray,
    products: np.ndarray,
) -> None:
    """Dual coordinate ascent on |w|^2 / 2 + sum thresholds[j] |w[j]| + cost * sum hinge(margin - w . x).

    Keeps sums = sum multipliers[c] x[c] and w = soft_threshold(sums), with each multiplier between its
    floor and floor + cost. products[c] is left as w . x[c] before c's step.
    """
    indices, values = constraints.indices, constraints.values
    for c in order:
        product = norm = 0.0
        for j in range(ends[c] - constraints.sizes[c], ends[c]):
            product += weights[indices[j]] * values[j]
            norm += np.float64(values[j]) ** 2
        wanted = multipliers[c] + (constraints.margins[c] - product) / max(norm, 1.0)
        step = min(max(wanted, floors[c]), floors[c] + cost) - multipliers[c]
        products[c] = product
        if step:
            multipliers[c] += step
            for j in range(ends[c] - constraints.sizes[c], ends[c]):
                sums[indices[j]] += step * values[j]
                weights[indices[j]] = _soft_threshold(sums[indices[j]], thresholds[indices[j]])
