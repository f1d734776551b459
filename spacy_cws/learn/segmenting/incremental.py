"""Training in someone else's loop: sentences come a batch at a time, and a model is wanted at any point.

Features and the cross-validated lexicon need the whole corpus beforehand. A sentence that was not announced
is learnt at once on the features that exist, and is kept. When such sentences have become a good share of the
work, everything is set up anew and the training so far is repeated, which costs a constant factor in all.
"""

from collections.abc import Sequence

import numpy as np

from spacy_cws.corpora.reading import require_segmented
from spacy_cws.errors import RecipeError
from spacy_cws.learn.segmenting.calibration import calibrated, fit_temperature, joined
from spacy_cws.learn.segmenting.fit import Fitting, indexed_corpus
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold, Sentences, in_pieces
from spacy_cws.learn.segmenting.perceptron import PerceptronState
from spacy_cws.learn.segmenting.provenance import trained_contents, training_meta
from spacy_cws.learn.segmenting.recipe import Recipe
from spacy_cws.learn.segmenting.rule_choice import choose_rules
from spacy_cws.learn.trainer import OnlineTrainer, online_trainer_names
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.dual import parts_of

_MOST_KEPT = 500_000  # sentences, so that an endless stream does not fill the memory


class _CharacterLearner:
    def __init__(
        self, recipe: Recipe, corpus: Corpus, base: CharacterModel | None, random: np.random.Generator
    ) -> None:
        assert isinstance(recipe.trainer, OnlineTrainer)
        self.indexed, self.prune = indexed_corpus(recipe, corpus, base), recipe.training.prune
        weights = self.indexed.initial_weights(random, recipe.training.spread)
        self.random, self.optimizer = random, recipe.trainer.start(self.indexed, weights)

    def learn(self, order: np.ndarray, other: Gold | None = None) -> float:
        """Learn from these sentences of the corpus, or of `other`."""
        samples = self.indexed.samples
        if other:
            samples = self.indexed.samples_of(other)._replace(gaps=other.edge_gaps())
        return self.optimizer.learn(samples, order, self.random)

    def model(self) -> CharacterModel:
        return self.indexed.model(self.optimizer.result(), prune=self.prune)


class Learner:
    """`sentences` are those that are known to come. `dev` only fits the temperature and the ratio."""

    def __init__(
        self,
        recipe: Recipe,
        sentences: Sentences,
        base: WordEngine | None = None,
        dev: Sentences = (),
        paths: Sequence[str] = (),
    ) -> None:
        if recipe.trainer and not isinstance(recipe.trainer, OnlineTrainer):
            raise RecipeError(
                f"The trainer of the recipe {recipe.name} needs the whole corpus at each step, so it cannot "
                "learn from batches. Use `spacy-cws train`, or one of the trainers "
                + ", ".join(online_trainer_names())
            )
        self.recipe, self.base, self.dev, self.paths = recipe, base, in_pieces(dev), list(paths)
        self.seen = 0
        self._random = np.random.default_rng([recipe.training.seed, 0])
        self._set_up([tuple(words) for words in in_pieces(sentences)])

    def _set_up(self, sentences: list[tuple[str, ...]]) -> None:
        require_segmented(sentences, "The examples' reference text")
        recipe = self.recipe
        rules = choose_rules(recipe.rules, sentences)
        base = self.base.model if self.base else None
        character_base, word_base = parts_of(base)
        corpus, word_corpus = Fitting(recipe, rules, base=base).corpora(sentences)
        character = (
            _CharacterLearner(recipe, corpus, character_base, self._random) if recipe.trainer else None
        )
        self._word = PerceptronState(recipe.word, word_corpus, word_base) if recipe.word else None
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
            character = calibrated(character, fit_temperature(character, dev))
        return joined(character, self._word.model(), joint, dev) if self._word and joint else character

    def engine(self) -> WordEngine:
        """The model as it is now. Asking for it does not affect the training."""
        meta = training_meta(self.recipe, [*self._sentences, *self._unannounced], self.paths, self.base)
        return trained_contents(self._model(), self._rules, meta, self.recipe, self.base)
