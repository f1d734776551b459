"""I-SGD, the latent CRF paper's trainer: an exponentially decaying rate, and lazy regularisation.

As sgd.py derives, a step at the rate r on one of n samples, with a Gaussian prior, is

    w = w * (1 - r / (n sigma^2)) + r * g.

I-SGD takes this step only for the transitions and for each occurrence of a feature in the sample, so its cost
does not grow with the number of weights. In return, the prior shrinks a rare feature less than a common one.
After t steps, r = rate * alpha^(t / n). Fine-tuning leaves the prior out, as it would wear the base's weights
down.
"""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("isgd.v1")
@dataclasses.dataclass(frozen=True)
class ISGD(OnlineTrainer):
    rate: float = bounded(0.05, 1e-6, 10)
    alpha: float = bounded(0.85, 0.01, 1)
    sigma: float = bounded(1.0, 1e-2)

    def start(self, indexed: Problem, weights: np.ndarray) -> Optimizer:
        return _ISGDOptimizer(self, indexed, weights)


class _ISGDOptimizer(Optimizer):
    trainer: ISGD

    def update(self) -> Update:
        decay = self.trainer.alpha ** (1 / self.n)
        rate = self.trainer.rate * decay**self.seen
        # At most 1 / rate, so that the prior never turns a weight's sign.
        prior = min(1 / (self.n * self.trainer.sigma**2), 1 / self.trainer.rate)
        shrink = 0.0 if self.indexed.base else prior
        return Update(self.weights, rate, decay, shrink, row_rates=self.mobility)
