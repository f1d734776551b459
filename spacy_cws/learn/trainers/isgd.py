"""I-SGD, the latent CRF paper's trainer: an exponentially decaying rate, and lazy regularisation."""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.indexed_features import IndexedCorpus
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("isgd.v1")
@dataclasses.dataclass(frozen=True)
class ISGD(OnlineTrainer):
    """The rate is rate * alpha^(t / n). The prior shrinks only the weights that a sample touches."""

    rate: float = bounded(0.05, 1e-6, 10)
    alpha: float = bounded(0.85, 0.01, 1)
    sigma: float = bounded(1.0, 1e-2)

    def start(self, indexed: IndexedCorpus, weights: np.ndarray) -> Optimizer:
        return _ISGDOptimizer(self, indexed, weights)


class _ISGDOptimizer(Optimizer):
    trainer: ISGD

    def update(self) -> Update:
        decay = self.trainer.alpha ** (1 / self.n)
        rate = self.trainer.rate * decay**self.seen
        shrink = (
            0.0 if self.indexed.base else min(1 / (self.n * self.trainer.sigma**2), 1 / self.trainer.rate)
        )
        return Update(self.weights, rate, decay, shrink, row_rates=self.mobility)
