"""ADF, adaptive online gradient descent based on feature frequency (Sun, Wang and Li 2012, Figure 1).

The step is that of sgd.py, but feature k has a rate r[k] of its own:

    w[k] += r[k] * g[k]

A common feature is soon learnt well and should slow down, while a rare one should not. So after each window
of q = n / 10 steps, its rate decays by a factor that runs from alpha, if no sample had it, to beta, if all
had:

    w[k] *= exp(-r[k] q / (n sigma^2))
    r[k] *= alpha - (samples with k) / q * (alpha - beta)

The first line gathers the prior's q factors of 1 - r[k] / (n sigma^2), which the paper applies at each step.
"""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("adf.v1")
@dataclasses.dataclass(frozen=True)
class ADF(OnlineTrainer):
    rate: float = bounded(0.1, 1e-6, 10)
    alpha: float = bounded(0.995, 0, 1)
    beta: float = bounded(0.6, 0, 1)
    sigma: float = bounded(1.0, 1e-2)

    def __post_init__(self) -> None:
        if self.beta > self.alpha:
            raise RecipeError("ADF's beta, the decay of the commonest features, must not be above alpha")

    def start(self, indexed: Problem, weights: np.ndarray) -> Optimizer:
        return _ADFOptimizer(self, indexed, weights)


class _ADFOptimizer(Optimizer):
    trainer: ADF

    def __init__(self, trainer: ADF, indexed: Problem, weights: np.ndarray) -> None:
        super().__init__(trainer, indexed, weights)
        self.owners = indexed.row_owners()
        self.rates = np.full(len(self.owners), trainer.rate, np.float32)
        self.rates *= self.mobility if len(self.mobility) else 1
        self.counts, self.marks = np.zeros_like(self.rates), np.full(len(self.owners), -1, np.int32)

    def update(self) -> Update:
        return Update(
            self.weights,
            1.0,
            row_rates=self.rates,
            row_counts=self.counts,
            row_marks=self.marks,
            first_step=self.seen % self.window,
        )

    def end_window(self) -> None:
        adf = self.trainer
        self.shrink(np.exp(self.rates * (-self.window / self.n / adf.sigma**2))[self.owners, None])
        self.rates *= adf.alpha - self.counts * ((adf.alpha - adf.beta) / self.window)
        self.rates[self.rates < 1e-12] = 0
        self.counts[:], self.marks[:] = 0, -1
