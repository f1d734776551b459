"""The gradient of a sample's log-likelihood, and how a trainer asks for it to be applied.

A path y through a lattice or a chain scores w . f(y), where f counts the features on it, and has the
probability P(y) = exp(w . f(y)) / Z, where Z sums the numerator over all paths. So
log P(gold) = w . f(gold) - log Z, and since the derivative of log Z is the mean of f under P,

    g = d log P(gold) / dw = f(gold) - sum over y of P(y) f(y).

The forward-backward algorithm gives that sum from each edge's probability. With latent states many paths
spell the gold, and f(gold) becomes the mean of f over those. Every trainer but `margin` follows this gradient
g.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import inline
from spacy_cws.native.table import extend_hash
from spacy_cws.native.vector import LANES, load, splat, sqrt, store

NONE = np.zeros(0, np.float32)


class Objective(NamedTuple):
    """`margin` is added to a rival path for each of its mistakes; `dropout` hides so many events."""

    margin: float = 0.0
    dropout: float = 0.0
    seed: int = 0


class Update(NamedTuple):
    """target += rate * (gradient - shrink * target), over the rows of each event.

    The rate is multiplied by `decay` after each sample. If not empty, `squares` is AdaGrad's sum of squared
    gradients, whose root divides the rate; `row_rates` multiplies it at an event's first row, where
    `row_counts` counts the steps whose sample has the event and `row_marks` holds the last of them. Steps are
    numbered from `first_step`: a sample's own number would not do, as it may come twice or from another
    batch.
    """

    target: np.ndarray
    rate: float
    decay: float = 1.0
    shrink: float = 0.0
    squares: np.ndarray = NONE
    row_rates: np.ndarray = NONE
    row_counts: np.ndarray = NONE
    row_marks: np.ndarray = np.zeros(0, np.int32)
    first_step: int = 0


@inline
def is_kept(objective: Objective, m: int) -> bool:
    """Whether dropout spares event m. Sixteen bits from the middle of a hash serve as a random number."""
    draw = (extend_hash(objective.seed, m) >> 20) & 0xFFFF
    return draw >= objective.dropout * 0x10000


@inline
def apply_gradient(
    update: Update, rate: float, at: int, gradient: np.ndarray, source: int, count: int
) -> None:
    target, rates = update.target, splat(rate)
    if len(update.squares):
        for j in range(0, count, LANES):
            slope = load(gradient, source + j)
            squares = load(update.squares, at + j) + slope * slope
            store(update.squares, at + j, squares)
            store(target, at + j, load(target, at + j) + rates * slope / sqrt(squares))
    else:
        kept = splat(1 - rate * update.shrink)
        for j in range(0, count, LANES):
            store(target, at + j, kept * load(target, at + j) + rates * load(gradient, source + j))


@inline
def row_rate(update: Update, row: int, step: int) -> float:
    if len(update.row_counts):
        update.row_counts[row] += update.row_marks[row] != step
        update.row_marks[row] = step
    return update.row_rates[row] if len(update.row_rates) else 1.0
