"""AdaGrad (Duchi, Hazan and Singer 2011): w += rate * g / sqrt(damping + the sum of g squared so far)."""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.indexed_features import Problem
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("adagrad.v1")
@dataclasses.dataclass(frozen=True)
class AdaGrad(OnlineTrainer):
    rate: float = bounded(0.1, 1e-6, 10)
    damping: float = bounded(0.1, 1e-9)

    def start(self, problem: Problem, weights: np.ndarray) -> Optimizer:
        return _State(self, problem, weights)


class _State(Optimizer):
    def __init__(self, trainer: AdaGrad, problem: Problem, weights: np.ndarray) -> None:
        super().__init__(trainer, problem, weights)
        self._update = Update(weights, trainer.rate, squares=np.full_like(weights, trainer.damping))
        if problem.stiffness is not None:  # as if the old domain's gradients had been seen already
            self._update.squares.reshape(-1, problem.row_size)[:] += problem.stiffness[:, None]

    def update(self) -> Update:
        return self._update
