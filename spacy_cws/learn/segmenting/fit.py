"""From a checked recipe and sentences to a model.

Without development data there are two runs. A rehearsal, which holds some sentences out, finds when to stop,
the temperature and the ratio. The final run then learns from all sentences with those.
"""

import dataclasses
from collections.abc import Callable, Container, Mapping

import numpy as np

from spacy_cws.learn.gradient import Objective
from spacy_cws.learn.progress import History, Monitor
from spacy_cws.learn.segmenting.calibration import calibrated, fit_temperature, joined
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold, Sentences, in_pieces
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.learn.segmenting.likelihood import batch_scores
from spacy_cws.learn.segmenting.recipe import Recipe
from spacy_cws.learn.segmenting.retention import stiffness
from spacy_cws.linear.lattice import best_cuts, label_scores
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.lexicon import Entry
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.dual import parts_of
from spacy_cws.segmenting.models.word import WordModel

_BLOCKS = 200
_FEWEST_FOR_HOLDOUT = 400


@dataclasses.dataclass
class _DevFindings:
    """What development data has said."""

    character_passes: int | None = None
    restart: int | None = None
    temperature: float = 1.0
    word_passes: int | None = None
    ratio: float | None = None
    f: float | None = None


def _split(sentences: Sentences, share: float) -> tuple[Sentences, Sentences]:
    """Whole blocks are held out, so that they have about as many new words as new text has."""
    is_held = np.diff((np.arange(_BLOCKS + 1) * share + 1e-9).astype(int)).astype(bool)
    is_held[-1] |= not is_held.any()
    held = is_held[np.arange(len(sentences)) * _BLOCKS // len(sentences)].tolist()
    pairs = list(zip(sentences, held, strict=True))
    return [words for words, is_out in pairs if not is_out], [words for words, is_out in pairs if is_out]


def indexed_corpus(recipe: Recipe, corpus: Corpus, base: CharacterModel | None) -> IndexedCorpus:
    """With the recipe's features, or in fine-tuning with the base's."""
    assert recipe.structure
    groups = [part.group for part in base.weights] if base else recipe.groups
    indexed = IndexedCorpus(corpus, recipe.structure, groups, base)
    if base and recipe.training.retention:
        indexed.stiffness = stiffness(indexed, base.lexicon, recipe.training.retention)
    return indexed


@dataclasses.dataclass
class Fitting:
    """One training. `Corpus` explains `auxiliary`, `outside`, `raw` and `unlisted`."""

    recipe: Recipe
    rules: Rules
    auxiliary: Sentences = ()
    outside: Mapping[str, Entry] | None = None
    raw: np.ndarray | None = None
    base: Model | None = None
    show: bool = False
    history: History = dataclasses.field(default_factory=list)
    found: _DevFindings = dataclasses.field(default_factory=_DevFindings)
    unlisted: Container[str] = frozenset()

    def fit(self, sentences: Sentences, dev: Sentences | None) -> Model:
        sentences, share = in_pieces(sentences), self.recipe.training.holdout
        if dev is None and share and len(sentences) >= _FEWEST_FOR_HOLDOUT:
            self._run(*_split(sentences, share), stage="rehearsal, ")
        return self._run(sentences, dev, stage="")

    def corpus(self, sentences: Sentences, base: Model | None) -> Corpus:
        return Corpus(
            sentences,
            self.rules,
            n_folds=self.recipe.training.folds,
            auxiliary=self.auxiliary,
            outside=self.outside,
            raw=self.raw,
            base=base.lexicon if base else None,
            unlisted=self.unlisted,
        )

    def corpora(self, sentences: Sentences) -> tuple[Corpus, Corpus]:
        """For the character model and for the word model: the same, unless their bases' lexicons differ."""
        character_base, word_base = parts_of(self.base)
        corpus = self.corpus(sentences, character_base or word_base)
        if word_base and character_base and word_base.lexicon is not character_base.lexicon:
            return corpus, self.corpus(sentences, word_base)
        return corpus, corpus

    def _run(self, sentences: Sentences, dev_sentences: Sentences | None, stage: str) -> Model:
        recipe, found = self.recipe, self.found
        dev = Gold.of(in_pieces(dev_sentences), self.rules) if dev_sentences else None
        character_base, word_base = parts_of(self.base)
        character_corpus, word_corpus = self.corpora(sentences)
        if not recipe.word:
            return self._character(character_corpus, character_base, dev, stage)
        if not recipe.joint:
            return self._word(word_corpus, word_base, dev, stage)
        character = self._character(character_corpus, character_base, dev, stage)
        word = self._word(word_corpus, word_base, dev, stage)
        joint = (
            recipe.joint
            if dev
            else dataclasses.replace(recipe.joint, ratio=found.ratio or recipe.joint.ratio)
        )
        model = joined(character, word, joint, dev)
        found.ratio = model.joint.ratio
        found.f = dev.f_score(dev.decoded_by(model)) if dev else found.f
        return model

    def _character(
        self, corpus: Corpus, base: CharacterModel | None, dev: Gold | None, stage: str
    ) -> CharacterModel:
        recipe, found = self.recipe, self.found
        assert recipe.trainer
        indexed = indexed_corpus(recipe, corpus, base)
        trainer = dataclasses.replace(recipe.trainer, passes=found.character_passes or recipe.trainer.passes)
        restarts = range(recipe.training.restarts) if found.restart is None else [found.restart]
        runs = []
        for restart in restarts:
            name = f"{stage}character model" + (
                f", start {restart + 1}" if recipe.training.restarts > 1 else ""
            )
            random = np.random.default_rng([recipe.training.seed, restart])
            weights = indexed.initial_weights(random, recipe.training.spread)
            with Monitor[np.ndarray](
                name, trainer.passes, trainer.patience, self.history, self.show, trainer.fewest_passes
            ) as monitor:
                trainer.run(indexed, weights, random, _watcher(monitor, indexed, dev))
            merit = monitor.best_f if dev or not self.history else -self.history[-1]["loss"]
            runs.append(
                (merit, restart, monitor.best_pass, weights if monitor.best is None else monitor.best)
            )
            runs = [max(runs, key=lambda run: run[0])]
        merit, restart, passes, weights = runs[0]
        model = indexed.model(weights, trainer.probabilistic, recipe.training.prune)
        if dev:
            found.f, found.restart, found.character_passes = merit, restart, passes
            found.temperature = fit_temperature(model, dev)
        return calibrated(model, found.temperature)

    def _word(self, corpus: Corpus, base: WordModel | None, dev: Gold | None, stage: str) -> WordModel:
        assert self.recipe.word
        trainer = dataclasses.replace(
            self.recipe.word, passes=self.found.word_passes or self.recipe.word.passes
        )
        name = f"{stage}word model"
        with Monitor[WordModel](name, trainer.passes, trainer.patience, self.history, self.show) as monitor:

            def after_pass(make_model: Callable[[], WordModel], loss: float) -> bool:
                model = make_model()
                return monitor.after_pass(
                    loss, (lambda: dev.f_score(dev.decoded_by(model))) if dev else None, lambda: model
                )

            trainer.run(corpus, base, np.random.default_rng(self.recipe.training.seed), after_pass)
        if dev:
            self.found.f, self.found.word_passes = monitor.best_f, monitor.best_pass
        assert monitor.best
        return monitor.best


def _watcher(
    monitor: Monitor[np.ndarray], indexed: IndexedCorpus, dev: Gold | None
) -> Callable[[np.ndarray, float], bool]:
    if dev is None:
        return lambda weights, loss: monitor.after_pass(loss, None, lambda: weights)
    samples, structure = indexed.samples_of(dev), indexed.structure

    def f_score(weights: np.ndarray) -> float:
        lattice = indexed.lattice
        scores = batch_scores(lattice, indexed.row_size, samples, weights, Objective())
        if structure.decoder == "summed" and structure.latent_states > 1:
            lattice, scores = (
                structure.labels,
                label_scores(lattice, structure.labels, scores, dev.gaps, samples.starts),
            )
        return dev.f_score(best_cuts(lattice, scores, dev.gaps, samples.starts))

    return lambda weights, loss: monitor.after_pass(loss, lambda: f_score(weights), weights.copy)
