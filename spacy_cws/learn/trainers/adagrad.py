"""AdaGrad (Duchi, Hazan and Singer 2011): w += rate * g / sqrt(damping + the sum of g squared so far)."""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.indexed_features import IndexedCorpus
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("adagrad.v1")
@dataclasses.dataclass(frozen=True)
class AdaGrad(OnlineTrainer):
    fine_tuning_settings = {"rate": 0.2, "damping": 10.0, "margin": 1.0}
    rate: float = bounded(0.1, 1e-6, 10)
    damping: float = bounded(0.1, 1e-9)

    def start(self, indexed: IndexedCorpus, weights: np.ndarray) -> Optimizer:
        return _AdaGradOptimizer(self, indexed, weights)


class _AdaGradOptimizer(Optimizer):
    def __init__(self, trainer: AdaGrad, indexed: IndexedCorpus, weights: np.ndarray) -> None:
        super().__init__(trainer, indexed, weights)
        self._update = Update(weights, trainer.rate, squares=np.full_like(weights, trainer.damping))
        if indexed.stiffness is not None:  # as if the old domain's gradients had been seen already
            self._update.squares.reshape(-1, indexed.row_size)[:] += indexed.stiffness[:, None]

    def update(self) -> Update:
        return self._update
