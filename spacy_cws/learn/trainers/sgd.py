"""Stochastic gradient descent with one rate for all weights, and a Gaussian prior."""

import dataclasses
import math

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.indexed_features import IndexedCorpus
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("sgd.v1")
@dataclasses.dataclass(frozen=True)
class SGD(OnlineTrainer):
    """The rate is rate / (1 + t / n). The prior shrinks all weights, after each window."""

    rate: float = bounded(0.05, 1e-6, 10)
    sigma: float = bounded(1.0, 1e-2)

    def start(self, indexed: IndexedCorpus, weights: np.ndarray) -> Optimizer:
        return _SGDOptimizer(self, indexed, weights)


class _SGDOptimizer(Optimizer):
    trainer: SGD

    def update(self) -> Update:
        passes = self.seen // self.window * self.window / self.n
        return Update(self.weights, self.trainer.rate / (1 + passes), row_rates=self.mobility)

    def end_window(self) -> None:
        self.shrink(math.exp(-self.update().rate * self.window / self.n / self.trainer.sigma**2))
