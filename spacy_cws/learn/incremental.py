"""Training in someone else's loop: sentences come a batch at a time, and a model is wanted at any point.

Features and the cross-validated lexicon need the whole corpus beforehand. A sentence that was not announced
is learnt at once on the features that exist, and is kept. When such sentences have become a good share of the
work, everything is set up anew and the training so far is repeated, which costs a constant factor in all.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spacy_cws.corpora.reading import require_segmented
from spacy_cws.errors import RecipeError
from spacy_cws.learn.api import recipe_for, training_meta
from spacy_cws.learn.fit import Fitting, character_problem
from spacy_cws.learn.folded_corpus import Corpus, Gold, Sentences, in_pieces
from spacy_cws.learn.perceptron import PerceptronState
from spacy_cws.learn.recipe import Recipe
from spacy_cws.learn.rule_choice import choose_rules
from spacy_cws.learn.trainer import OnlineTrainer
from spacy_cws.learn.tuning import fit_ratio, fit_temperature
from spacy_cws.models.base import Model
from spacy_cws.models.character import CharacterModel
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import DualModel, parts_of

_MOST_KEPT = 500_000  # sentences, so that an endless stream does not fill the memory


def continued_recipe(base: Contents, settings: Mapping[str, Any]) -> Recipe:
    """The recipe that `base` was trained with, with `settings` applied."""
    return recipe_for(base, "default", dict(settings))


class _CharacterState:
    def __init__(
        self, recipe: Recipe, corpus: Corpus, base: CharacterModel | None, random: np.random.Generator
    ) -> None:
        assert isinstance(recipe.trainer, OnlineTrainer)
        self.problem, self.prune = character_problem(recipe, corpus, base), recipe.training.prune
        self.random, self.weights = random, self.problem.initial_weights(random, recipe.training.spread)
        self.optimizer = recipe.trainer.start(self.problem, self.weights)
        self.mean = self.weights.copy() if recipe.trainer.average else None

    def learn(self, order: np.ndarray, other: Gold | None = None) -> float:
        samples, optimizer, loss = self.problem.samples, self.optimizer, 0.0
        if other:
            samples = self.problem.samples_of(other)._replace(gaps=other.edge_gaps())
        while len(order):
            now, order = np.split(order, [optimizer.n - optimizer.seen % optimizer.n])
            loss += optimizer.learn(samples, now, self.random)
            if self.mean is not None and optimizer.seen % optimizer.n == 0:
                self.mean += (self.weights - self.mean) * (2 / (optimizer.seen // optimizer.n + 1))
        return loss

    def model(self) -> CharacterModel:
        weights, (passes, rest) = self.weights, divmod(self.optimizer.seen, self.optimizer.n)
        if self.mean is not None and passes:  # the pass under way counts for as much of it as is done
            weights = self.mean + (weights - self.mean) * (2 / (passes + 2) * rest / self.optimizer.n)
        return self.problem.model(weights, prune=self.prune)


class Learner:
    """`sentences` are those that are known to come. `dev` only fits the temperature and the ratio."""

    def __init__(
        self,
        recipe: Recipe,
        sentences: Sentences,
        base: Contents | None = None,
        dev: Sentences = (),
        paths: Sequence[str] = (),
    ) -> None:
        if recipe.trainer and not isinstance(recipe.trainer, OnlineTrainer):
            raise RecipeError(
                f"The trainer of the recipe {recipe.name} needs the whole corpus at each step, so it cannot "
                "learn from batches. Use `spacy-cws train`, or one of the trainers adagrad, adf, isgd and sgd"
            )
        self.recipe, self.base, self.dev, self.paths = recipe, base, in_pieces(dev), list(paths)
        self.seen = 0
        self._random = np.random.default_rng([recipe.training.seed, 0])
        self._set_up([tuple(words) for words in in_pieces(sentences)])

    def _set_up(self, sentences: list[tuple[str, ...]]) -> None:
        require_segmented(sentences, "The examples' reference text")
        recipe = self.recipe
        rules = choose_rules(recipe.rules, sentences)
        fitting = Fitting(recipe, rules)
        character_base, word_base = parts_of(self.base.model if self.base else None)
        corpus = fitting.corpus(sentences, character_base or word_base)
        character = _CharacterState(recipe, corpus, character_base, self._random) if recipe.trainer else None
        if word_base and character_base and word_base.lexicon is not character_base.lexicon:
            corpus = fitting.corpus(sentences, word_base)
        self._word = PerceptronState(recipe.word, corpus, word_base) if recipe.word else None
        self._character, self._rules, self._sentences = character, rules, sentences
        self._numbers = {words: k for k, words in enumerate(sentences)}
        self._n = len(sentences)
        self._unannounced: dict[tuple[str, ...], None] = {}
        self._unannounced_steps = 0

    def _learn(self, order: np.ndarray, other: Gold | None = None) -> float:
        return sum(state.learn(order, other) for state in (self._character, self._word) if state)

    def _start_again(self) -> None:
        self._set_up([*self._sentences, *self._unannounced])
        passes = max(part.passes for part in (self.recipe.trainer, self.recipe.word) if part)
        for done in range(0, min(self.seen, passes * self._n), self._n):
            self._learn(self._random.permutation(self._n)[: self.seen - done])

    def learn(self, sentences: Sentences) -> float:
        """One update for each sentence. The loss is the CRF's -log P(gold) plus the perceptron's mistakes."""
        batch = [tuple(words) for words in in_pieces(sentences)]
        others = [words for words in batch if words not in self._numbers]
        if others and self._n < _MOST_KEPT:
            self._unannounced |= dict.fromkeys(others)
            self._unannounced_steps += len(others)
            if 2 * self._unannounced_steps >= self._n:
                self._start_again()
                others = [words for words in batch if words not in self._numbers]
        order = np.array([self._numbers[words] for words in batch if words in self._numbers], np.int64)
        loss = self._learn(order) if len(order) else 0.0
        if others:
            loss += self._learn(np.arange(len(others)), Gold.of(others, self._rules))
        self.seen += len(batch)
        return float(loss)

    def _model(self) -> Model:
        if not self._character:
            assert self._word
            return self._word.model()
        character, joint = self._character.model(), self.recipe.joint
        dev = Gold.of(self.dev, self._rules) if self.dev and self.seen else None
        if dev:
            temperature = fit_temperature(character, dev)
            character = dataclasses.replace(character, scale=character.scale * temperature)
        if not (self._word and joint):
            return character
        model = DualModel(character, self._word.model(), joint)
        if dev and joint.fit_ratio:
            return dataclasses.replace(model, joint=dataclasses.replace(joint, ratio=fit_ratio(model, dev)))
        return model

    def contents(self) -> Contents:
        """The model as it is now. Asking for it does not affect the training."""
        meta, sentences = (
            training_meta(self.recipe, self.paths, self.base),
            [*self._sentences, *self._unannounced],
        )
        meta["training"] = {"sentences": len(sentences), "words": sum(map(len, sentences))}
        meta["training"] |= {"outside_lexicon": False, "raw_text": False}
        dictionary = self.base.dictionary if self.base else None
        return Contents(self._model(), self._rules, meta, self.recipe.text, dictionary)
