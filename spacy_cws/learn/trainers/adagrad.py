"""AdaGrad (Duchi, Hazan and Singer 2011): each weight has a rate that falls as its gradients add up.

Let g be the gradient of a sample's log P(gold), as in gradient.py. A step d should gain much, g . d, but not
undo what was learnt, so it pays sum h[j] d[j]^2 / (2 rate). Setting the derivative to 0 gives
d[j] = rate * g[j] / h[j]. The h[j] that would have suited all steps so far is the root of the sum of their
g[j]^2. So for each feature of the sample:

    squares += g^2
    w += rate * g / sqrt(squares)

`squares` starts at `damping`, which keeps a feature's first steps small. There is no prior.
"""

import dataclasses

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.problem import Problem
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("adagrad.v1")
@dataclasses.dataclass(frozen=True)
class AdaGrad(OnlineTrainer):
    fine_tuning_settings = {"rate": 0.2, "damping": 10.0, "margin": 1.0}
    new_standard_settings = {"damping": 1.0, "margin": 3.0}
    rate: float = bounded(0.1, 1e-6, 10)
    damping: float = bounded(0.1, 1e-9)

    def start(self, indexed: Problem, weights: np.ndarray) -> Optimizer:
        return _AdaGradOptimizer(self, indexed, weights)


class _AdaGradOptimizer(Optimizer):
    def __init__(self, trainer: AdaGrad, indexed: Problem, weights: np.ndarray) -> None:
        super().__init__(trainer, indexed, weights)
        self._update = Update(weights, trainer.rate, squares=np.full_like(weights, trainer.damping))
        if indexed.stiffness is not None:  # as if the old domain's gradients had been seen already
            self._update.squares.reshape(-1, indexed.row_size)[:] += indexed.stiffness[:, None]

    def update(self) -> Update:
        return self._update
