"""Training a tagger or an entity model in someone else's loop, where texts come a batch at a time.

Labels and features are numbered beforehand, from the texts that were announced. Any other text is kept. When
such texts have become a good share of the work, everything is set up anew and the training so far is
repeated, which costs a constant factor in all.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np

from spacy_cws.errors import RecipeError
from spacy_cws.learn.tagging.fit import Task, problem_of
from spacy_cws.learn.tagging.recipe import ChainRecipe
from spacy_cws.learn.trainer import OnlineTrainer, online_trainer_names
from spacy_cws.tagging.labelling import Labelling

Sample = TypeVar("Sample", bound=Hashable)  # a text with its labels

_MOST_KEPT = 500_000  # chains, so that an endless stream does not fill the memory
_FEW_CHAINS = 2000  # with which it takes no time to start again


class ChainLearner(Generic[Sample]):
    """`samples` are those that are known to come. `seen` counts the samples that `learn` was given."""

    def __init__(
        self, recipe: ChainRecipe, samples: Sequence[Sample], task_of: Callable[[list[Sample]], Task]
    ) -> None:
        if not isinstance(recipe.trainer, OnlineTrainer):
            raise RecipeError(
                "This trainer needs the whole corpus at each step, so it cannot learn from batches. "
                f"Use `spacy-cws train-{recipe.kind}`, or one of the trainers "
                + ", ".join(online_trainer_names())
            )
        self.recipe, self.samples, self.seen = recipe, list(samples), 0
        self._trainer, self._task_of = recipe.trainer, task_of
        self._random = np.random.default_rng(recipe.training.seed)
        self._unannounced: dict[Sample, None] = {}
        self.start_again()

    def start_again(self) -> None:
        """Set up a task of all the samples so far, and repeat the training up to the recipe's passes."""
        self.samples += self._unannounced
        self._unannounced, self._unannounced_steps = {}, 0
        self._task = self._task_of(self.samples)
        self._problem = problem_of(self.recipe, self._task)
        self._optimizer = self._trainer.start(self._problem, self._problem.initial_weights())
        self._numbers = {sample: k for k, sample in enumerate(self.samples)}
        self._first_chains = self._task.chains.chain_starts.searchsorted(self._task.first_words).tolist()
        n = len(self.samples)
        for done in range(0, min(self.seen, self._trainer.passes * n), n):
            self._learn(self._random.permutation(n)[: self.seen - done].tolist())

    def _learn(self, numbers: list[int]) -> float:
        firsts = self._first_chains
        chains = [chain for k in numbers for chain in range(firsts[k], firsts[k + 1])]
        order = self._random.permutation(np.array(chains, np.int64))
        return float(self._optimizer.learn(self._problem.samples, order, self._random))

    def learn(self, samples: Sequence[Sample]) -> float:
        """One update for each chain of each sample. The loss is the sum of their -log P(gold)."""
        if self._problem.n_samples < _MOST_KEPT:
            others = [sample for sample in samples if sample not in self._numbers]
            self._unannounced |= dict.fromkeys(others)
            self._unannounced_steps += len(others)
            if 2 * self._unannounced_steps >= len(self.samples):
                self.start_again()
        self.seen += len(samples)
        return self._learn([self._numbers[sample] for sample in samples if sample in self._numbers])

    def labelling(self) -> Labelling:
        """The model as it is now, with no description yet."""
        if self._unannounced and self._problem.n_samples < _FEW_CHAINS:
            self.start_again()
        settings = self.recipe.training
        model = self._problem.model(self._optimizer.result(), settings.prune, settings.most_weights)
        return self._task.labelling_of(model)
