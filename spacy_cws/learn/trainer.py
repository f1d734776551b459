"""The interface of all trainers, and the loop of the online ones.

To add a trainer, put one file in `trainers/` with a frozen dataclass that extends `Trainer` or
`OnlineTrainer` and is decorated with `@registry.trainers.register("name.v1")`. `trainers/sgd.py` is the
shortest example.
"""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from spacy_cws import registry
from spacy_cws.learn.gradient import NONE, Objective, Update
from spacy_cws.learn.problem import Problem
from spacy_cws.settings import bounded

# Gets the weights and the loss after a pass, and says whether to go on.
AfterPass = Callable[[np.ndarray, float], bool]


@dataclasses.dataclass(frozen=True)
class Trainer:
    """A trainer's fields are its settings in a recipe."""

    probabilistic: ClassVar[bool] = True
    fine_tuning_settings: ClassVar[Mapping[str, float]] = {}  # these replace a base model's own
    new_standard_settings: ClassVar[Mapping[str, float]] = {}  # and these too, if its standard is given up
    passes: int = bounded(10, 1)
    patience: int = bounded(3, 1)  # passes without a better development score before training stops

    @property
    def fewest_passes(self) -> int:
        """Early stopping neither ends sooner nor keeps the weights of an earlier pass."""
        return 1

    def run(
        self, indexed: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        """Change `weights` in place, and call `after_pass` after each pass until it returns False."""
        raise NotImplementedError


class Optimizer:
    """An online trainer's state. It takes samples in any portions, and sees them as windows of n / 10."""

    def __init__(self, trainer: "OnlineTrainer", indexed: Problem, weights: np.ndarray) -> None:
        self.trainer, self.indexed, self.weights = trainer, indexed, weights
        self.n = indexed.n_samples
        self.window, self.seen = max(self.n // 10, 1), 0
        self._mean = weights.copy() if trainer.average else None
        # In fine-tuning, the prior is centred on the base model, and stiff rows learn more slowly.
        self.origin = weights.copy() if indexed.base else None
        self.mobility = NONE if indexed.stiffness is None else (1 + indexed.stiffness / 10) ** -0.5

    def shrink(self, factors: np.ndarray | float) -> None:
        """Move each row towards the prior's centre, to so much of its distance."""
        rows = self.weights.reshape(-1, self.indexed.row_size)
        rows *= factors
        if self.origin is not None:
            rows += self.origin.reshape(rows.shape) * (1 - factors)

    def update(self) -> Update:
        """How to apply the gradients of the next samples."""
        raise NotImplementedError

    def end_window(self) -> None:
        """The work on all weights, which is too slow to do for each sample."""

    def learn(self, samples: Any, order: np.ndarray, random: np.random.Generator) -> float:
        """Take one step for each sample in `order`, and return the sum of their losses."""
        loss = 0.0
        while len(order):
            now, order = np.split(order, [self.n - self.seen % self.n])
            loss += self._learn_within_pass(samples, now, random)
            if self._mean is not None and self.seen % self.n == 0:
                _move_towards(self._mean, self.weights, share=2 / (self.seen // self.n + 1))
        return loss

    def result(self) -> np.ndarray:
        """The weights, or with `average` their mean, in which those after pass p count p times."""
        passes, rest = divmod(self.seen, self.n)
        if self._mean is None or not passes:
            return self.weights
        if not rest:
            return self._mean
        mean = self._mean.copy()  # the pass under way counts for as much of it as is done
        _move_towards(mean, self.weights, share=2 / (passes + 2) * rest / self.n)
        return mean

    def _learn_within_pass(self, samples: Any, order: np.ndarray, random: np.random.Generator) -> float:
        indexed, loss = self.indexed, 0.0
        objective = Objective(self.trainer.margin, self.trainer.dropout, int(random.integers(1 << 62)))
        while len(order):
            now, order = np.split(order, [self.window - self.seen % self.window])
            loss += indexed.ascend(samples, now, self.weights, objective, self.update())
            self.seen += len(now)
            if self.seen % self.window == 0:
                self.end_window()
        return loss


def _move_towards(mean: np.ndarray, weights: np.ndarray, share: float) -> None:
    """mean += share * (weights - mean), without another array of that size."""
    mean -= weights
    mean *= 1 - share
    mean += weights


@dataclasses.dataclass(frozen=True)
class OnlineTrainer(Trainer):
    margin: float = bounded(0.0, 0, 20)
    dropout: float = bounded(0.0, 0, 0.9)
    average: bool = False  # see Optimizer.result

    def start(self, indexed: Problem, weights: np.ndarray) -> Optimizer:
        raise NotImplementedError

    def run(
        self, indexed: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        optimizer = self.start(indexed, weights)
        for _ in range(self.passes):
            loss = optimizer.learn(indexed.samples, random.permutation(optimizer.n), random)
            if not after_pass(optimizer.result(), loss):
                break


def online_trainer_names() -> list[str]:
    known = registry.trainers.get_all()
    return sorted({name.split(".")[0] for name, kind in known.items() if issubclass(kind, OnlineTrainer)})
