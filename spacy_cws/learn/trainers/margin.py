"""Large-margin training by cutting planes (Shu, Wang, Shen and Qu).

Constraint c asks that the gold outscore a rival by a margin: w . x[c] >= m[c], where x[c] is the gold's
features less the rival's. There are too many rivals to list, so each pass adds those that violate their
constraint most to a working set (working_set.py). With the hinge loss and a lasso of slopes t, the objective
over that set is

    |w|^2 / 2 + sum t[j] |w[j]| + cost * sum max(0, m[c] - w . x[c]).

1. cost * max(0, z) is the largest a * z for a multiplier a between 0 and cost. Give each constraint one.
2. With the multipliers fixed, and s = sum a[c] x[c], each weight minimises w^2 / 2 + t |w| - s w on its own.
   So w[j] is s[j] moved towards 0 by t[j], and exactly 0 where |s[j]| <= t[j].
3. What remains is concave in a[c], with the slope m[c] - w . x[c] and a curvature of at most |x[c]|^2. So the
   update is a[c] += (m[c] - w . x[c]) / |x[c]|^2, kept within its range.

The truncated L1 and SCAD penalties and the psi loss are each a convex function plus a concave one. Every
`convex_passes` passes, the concave part is replaced by its tangent at the present weights:

- A penalty becomes a lasso whose t[j] is the penalty's slope at |w[j]|, so large weights are no longer
  shrunk.
- The psi loss is max(0, m - u) - max(0, -u) for u = w . x. Where u < 0, the tangent adds cost * u to the
  objective, which moves the multiplier's range to [-cost, 0]: the constraint, perhaps an error in the corpus,
  no longer pulls.
"""

import dataclasses
import math
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import CWSWarning, RecipeError
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.learn.segmenting.orderings import ordered_pairs
from spacy_cws.learn.segmenting.working_set import Constraints, find_violations, sweep
from spacy_cws.learn.trainer import AfterPass, Trainer
from spacy_cws.settings import bounded

_SCAD_A = 3.7
_SLACK = 0.5  # by which a constraint must be met before it is dropped
_SNAPSHOTS = 8  # in each pass, for the mean
_ROUND = 256  # samples searched before the weights move again


@registry.trainers.register("margin.v1")
@dataclasses.dataclass(frozen=True)
class Margin(Trainer):
    probabilistic = False
    loss: Literal["hinge", "psi"] = "hinge"
    penalty: Literal["truncated_l1", "lasso", "scad", "l2"] = "truncated_l1"
    cost: float = bounded(0.02, 1e-9)
    strength: float = bounded(0.01, 0)  # the penalty's slope at 0
    truncation: float = bounded(0.05, 1e-9)  # the size of weight from which the slope is 0, or for SCAD falls
    convex_passes: int = bounded(3, 1)
    sweeps: int = bounded(4, 1)  # over old parts of the working set, for each new part
    tolerance: float = bounded(0.01, 0)
    threads: int = bounded(2, 1, 256)
    orderings: Sequence[str] = ()

    @property
    def is_convex(self) -> bool:
        return self.loss == "hinge" and self.penalty in ("lasso", "l2")

    @property
    def fewest_passes(self) -> int:
        """The concave parts act after the first tangents, which come before the last pass at the latest."""
        return 1 if self.is_convex else min(self.convex_passes + 1, self.passes)

    def slopes(self, weights: np.ndarray) -> np.ndarray:
        """The penalty's derivative at |w|."""
        if self.penalty == "truncated_l1":
            return (np.abs(weights) < self.truncation) * np.float32(self.strength)
        if self.penalty == "scad":
            return (
                np.clip((_SCAD_A - np.abs(weights) / self.truncation) / (_SCAD_A - 1), 0, 1) * self.strength
            )
        return np.full_like(weights, self.strength if self.penalty == "lasso" else 0)

    def run(
        self, indexed: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        if not isinstance(indexed, IndexedCorpus):
            raise RecipeError("The trainer margin searches the lattice of cuts, so it trains only segmenters")
        if self.passes == 1 and not self.is_convex:
            warnings.warn(
                "In a single pass, the psi loss acts as the hinge loss, and the truncated L1 and SCAD "
                "penalties as the lasso. Set trainer.passes to 2 or more",
                CWSWarning,
                stacklevel=2,
            )
        interval = min(self.convex_passes, self.passes - 1)
        solver = CuttingPlaneSolver(self, indexed, weights, random)
        with ThreadPoolExecutor(self.threads) as pool:
            for done in range(self.passes):
                if done and done % interval == 0:
                    solver.take_tangents()
                solver.add_violations(pool, warm_up=done == 0)
                loss = solver.drop_idle()
                if not after_pass(solver.mean_weights(), loss):
                    break


class _ConstraintBlock:
    """Constraints with their multipliers."""

    def __init__(self, constraints: Constraints, cost: float) -> None:
        self.constraints, self.cost = constraints, cost
        self.multipliers, self.floors, self.products = np.zeros((3, len(constraints.sizes)))

    def drop_idle(self) -> None:
        kept = (self.multipliers != 0) | (self.products < self.constraints.margins + _SLACK)
        self.constraints = self.constraints.select(kept)
        self.multipliers, self.floors, self.products = (
            self.multipliers[kept],
            self.floors[kept],
            self.products[kept],
        )


class CuttingPlaneSolver:
    def __init__(
        self, settings: Margin, indexed: IndexedCorpus, weights: np.ndarray, random: np.random.Generator
    ) -> None:
        self.settings, self.indexed, self.weights, self.random = settings, indexed, weights, random
        self.thresholds = settings.slopes(weights)
        self.sums = weights + np.sign(weights) * self.thresholds
        self.mean = np.zeros_like(weights)
        self.blocks: list[_ConstraintBlock] = []
        self.known: set[int] = set()
        self.pairs = ordered_pairs(settings.orderings, indexed)
        zeros, signs = (
            np.zeros(len(self.pairs), np.int64),
            np.tile(np.array([1, -1], np.int16), len(self.pairs)),
        )
        self.orderings = _ConstraintBlock(
            Constraints(zeros + 2, zeros, zeros, self.pairs.ravel(), signs), math.inf
        )

    def _sweep(self, block: _ConstraintBlock) -> None:
        ends, order = block.constraints.sizes.cumsum(), self.random.permutation(len(block.multipliers))
        state = self.sums, self.thresholds, self.weights
        sweep(
            block.constraints,
            ends,
            order,
            block.multipliers,
            block.floors,
            block.cost,
            *state,
            block.products,
        )

    def _violations(self, order: np.ndarray) -> Constraints:
        indexed, tolerance = self.indexed, self.settings.tolerance
        return find_violations(
            indexed.lattice, indexed.row_size, indexed.samples, order, self.weights, tolerance
        )

    def add_violations(self, pool: ThreadPoolExecutor, warm_up: bool) -> None:
        order = self.random.permutation(len(self.indexed.samples.starts) - 1)
        done = n_summed = 0
        self.mean[:] = 0
        while done < len(order):
            # While the weights are poor every path is one long detour, so the first rounds are small.
            size = min(done // 4 + 1, _ROUND) if warm_up else _ROUND
            shares = np.array_split(
                order[done : done + size], min(self.settings.threads, size, len(order) - done)
            )
            found = Constraints.join(list(pool.map(self._violations, shares)))
            is_new = np.array([key not in self.known for key in found.hashes.tolist()], bool)
            self.blocks.append(_ConstraintBlock(found.select(is_new), self.settings.cost))
            # Solving over the working set alone would drift far from the constraints that are not in it yet.
            for b in [-1, *self.random.integers(len(self.blocks), size=self.settings.sweeps)]:
                self._sweep(self.blocks[b])
                self._sweep(self.orderings)
            done += size
            if done * _SNAPSHOTS >= (n_summed + 1) * len(order):
                self.mean += self.sums
                n_summed += 1
        self.mean /= n_summed

    def mean_weights(self) -> np.ndarray:
        """Once a pass, from the mean of its solutions, each of which favours the constraints seen last."""
        weights = self.mean
        weights -= np.clip(weights, -self.thresholds, self.thresholds)
        for _ in self.pairs:  # the solver meets the orderings only up to its precision
            high, low = weights[self.pairs.T]
            if (high >= low).all():
                break
            np.minimum.at(weights, self.pairs[:, 1], high)
        return weights

    def drop_idle(self) -> float:
        """Return the loss on the constraints that stay."""
        loss, self.known = 0.0, set()
        for block in self.blocks:
            block.drop_idle()
            self.known.update(block.constraints.hashes.tolist())
            margins = block.constraints.margins
            loss += np.clip(
                margins - block.products, 0, margins if self.settings.loss == "psi" else None
            ).sum()
        return loss

    def take_tangents(self) -> None:
        self.thresholds = self.settings.slopes(self.weights)
        self.weights[:] = self.sums - np.clip(self.sums, -self.thresholds, self.thresholds)
        if self.settings.loss == "psi":  # hinge(margin - u) - hinge(-u): a constraint with u < 0 is given up
            for block in self.blocks:
                block.floors = np.where(block.products < 0, -block.cost, 0.0)
