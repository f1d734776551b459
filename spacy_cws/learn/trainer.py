"""The interface of all trainers of character models, and the loop of the online ones."""

import dataclasses
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from spacy_cws.learn.gradient import NONE, Objective, Update, ascend
from spacy_cws.learn.indexed_features import Problem, Samples
from spacy_cws.settings import bounded

# Gets the weights and the loss after a pass, and says whether to go on.
AfterPass = Callable[[np.ndarray, float], bool]


@dataclasses.dataclass(frozen=True)
class Trainer:
    """A trainer's fields are its settings in a recipe."""

    probabilistic: ClassVar[bool] = True
    passes: int = bounded(10, 1)
    patience: int = bounded(3, 1)  # passes without a better development score before training stops

    def run(
        self, problem: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        raise NotImplementedError


class Optimizer:
    """An online trainer's state. It takes samples in any portions, and sees them as windows of n / 10."""

    def __init__(self, trainer: "OnlineTrainer", problem: Problem, weights: np.ndarray) -> None:
        self.trainer, self.problem, self.weights = trainer, problem, weights
        self.n = len(problem.samples.starts) - 1
        self.window, self.seen = max(self.n // 10, 1), 0
        # In fine-tuning, the prior is centred on the base model, and stiff rows learn more slowly.
        self.origin = weights.copy() if problem.base else None
        self.mobility = NONE if problem.stiffness is None else (1 + problem.stiffness / 10) ** -0.5

    def shrink(self, factors: np.ndarray | float) -> None:
        """Move each row towards the prior's centre, to so much of its distance."""
        rows = self.weights.reshape(-1, self.problem.row_size)
        rows *= factors
        if self.origin is not None:
            rows += self.origin.reshape(rows.shape) * (1 - factors)

    def update(self) -> Update:
        """How to apply the gradients of the next samples."""
        raise NotImplementedError

    def end_window(self) -> None:
        """The work on all weights, which is too slow to do for each sample."""

    def learn(self, samples: Samples, order: np.ndarray, random: np.random.Generator) -> float:
        problem, loss = self.problem, 0.0
        objective = Objective(self.trainer.margin, self.trainer.dropout, int(random.integers(1 << 62)))
        is_latent = problem.structure.latent_states > 1
        while len(order):
            now, order = np.split(order, [self.window - self.seen % self.window])
            loss += ascend(
                problem.lattice,
                is_latent,
                problem.row_size,
                samples,
                now,
                self.weights,
                objective,
                self.update(),
            )
            self.seen += len(now)
            if self.seen % self.window == 0:
                self.end_window()
        return loss


@dataclasses.dataclass(frozen=True)
class OnlineTrainer(Trainer):
    margin: float = bounded(0.0, 0, 20)
    dropout: float = bounded(0.0, 0, 0.9)
    average: bool = (
        False  # the result is a mean of the weights after each pass, in which later ones count more
    )

    def start(self, problem: Problem, weights: np.ndarray) -> Optimizer:
        raise NotImplementedError

    def run(
        self, problem: Problem, weights: np.ndarray, random: np.random.Generator, after_pass: AfterPass
    ) -> None:
        optimizer = self.start(problem, weights)
        result = weights.copy() if self.average else weights
        for done in range(self.passes):
            loss = optimizer.learn(problem.samples, random.permutation(optimizer.n), random)
            if self.average:
                result -= weights
                result *= done / (done + 2)
                result += weights
            if not after_pass(result, loss):
                break
