"""Batch training by SciPy's L-BFGS, a quasi-Newton method. A pass is one of its iterations.

It minimises L(w) = -sum log P(gold) + |w - centre|^2 / (2 sigma^2), where the centre is 0, or in fine-tuning
the base's weights. With each sample's g as in gradient.py,

    dL/dw = -sum g + (w - centre) / sigma^2.

Newton's step would be w -= H^-1 dL/dw, but the matrix H of second derivatives is far too large. L-BFGS
estimates that product from how w and dL/dw changed in the last `history` iterations, and searches along it
for a length.
"""

import dataclasses
from typing import Any

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.trainer import AfterPass, Trainer
from spacy_cws.settings import bounded


def loss_and_gradient(
    indexed: Problem, point: np.ndarray, sigma: float, margin: float, centre: np.ndarray | float = 0.0
) -> tuple[float, np.ndarray]:
    """-sum log P(gold) + |w - centre|^2 / (2 sigma^2), and its gradient."""
    weights, ascent = point.astype(np.float32), np.zeros(len(point), np.float32)
    order = np.arange(indexed.n_samples)
    loss = indexed.ascend(indexed.samples, order, weights, Objective(margin), Update(ascent, 1.0))
    return loss + float(np.square(point - centre).sum()) / (2 * sigma**2), (
        point - centre
    ) / sigma**2 - ascent


@registry.trainers.register("lbfgs.v1")
@dataclasses.dataclass(frozen=True)
class LBFGS(Trainer):
    passes: int = bounded(150, 1)
    patience: int = bounded(20, 1)
    sigma: float = bounded(1.0, 1e-2)
    margin: float = bounded(0.0, 0, 20)
    history: int = bounded(5, 1, 100)  # each step of it takes 16 bytes for each weight

    def run(
        self, indexed: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        from scipy.optimize import minimize

        def report(intermediate_result: Any) -> None:
            weights[:] = intermediate_result.x
            if not after_pass(weights, intermediate_result.fun):
                raise StopIteration

        centre = weights.copy() if indexed.base else 0.0
        minimize(
            lambda point: loss_and_gradient(indexed, point, self.sigma, self.margin, centre),
            weights.astype(np.float64),
            jac=True,
            method="L-BFGS-B",
            callback=report,
            options={"maxiter": self.passes, "maxcor": self.history},
        )
