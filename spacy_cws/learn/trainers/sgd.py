"""Stochastic gradient descent (SGD), with one rate for all weights and a Gaussian prior.

The objective is sum log P(gold) - |w|^2 / (2 sigma^2) over n samples. One sample's share of its gradient is
g - w / (n sigma^2), with g as in gradient.py. A step along that, at the rate r, is

    w = w * (1 - r / (n sigma^2)) + r * g.

g touches few weights, but the prior touches all. So only r * g is added at each step, and the prior's factors
wait for the end of a window of q = n / 10 steps, where their product is close to exp(-r q / (n sigma^2)).
The rate falls at each window's end, just before the prior is applied: after t steps, r = rate / (1 + t / n).
"""

import dataclasses
import math

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("sgd.v1")
@dataclasses.dataclass(frozen=True)
class SGD(OnlineTrainer):
    rate: float = bounded(0.05, 1e-6, 10)
    sigma: float = bounded(1.0, 1e-2)

    def start(self, indexed: Problem, weights: np.ndarray) -> Optimizer:
        return _SGDOptimizer(self, indexed, weights)


class _SGDOptimizer(Optimizer):
    trainer: SGD

    def update(self) -> Update:
        passes = self.seen // self.window * self.window / self.n
        return Update(self.weights, self.trainer.rate / (1 + passes), row_rates=self.mobility)

    def end_window(self) -> None:
        self.shrink(math.exp(-self.update().rate * self.window / self.n / self.trainer.sigma**2))
