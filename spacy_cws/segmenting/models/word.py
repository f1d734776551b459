"""The word model: Zhang and Clark's (2007) weights on whole words, decoded by beam search."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.native.table import make_table
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.features.lexicon import NEW_WORD_COUNT, Lexicon
from spacy_cws.segmenting.features.word_templates import WordText
from spacy_cws.segmenting.models.base import Decoder, Model
from spacy_cws.segmenting.models.beam import best_cuts
from spacy_cws.segmenting.models.beam_paths import best_candidates, path_scores
from spacy_cws.text.batch import Batch

# A perceptron's scores are no log probabilities. Dual decomposition finds them to be about twice those.
_SCORE_PER_LOG_PROBABILITY = 2.0
_LIKELY_CANDIDATES = 8


class _BeamDecoder(NamedTuple):
    lexicon: Lexicon
    weights: np.ndarray
    width: int
    bonus_unit: float

    def write_cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray) -> None:
        text = WordText.of(batch.codes, self.lexicon, self.lexicon.table, bonuses.times(self.bonus_unit))
        cuts[:] = best_cuts(self.weights, text, gaps, self.width)


@dataclasses.dataclass(frozen=True, eq=False)
class WordModel(Model):
    """A feature's weight is values[k] / scale, where keys[k] is its key."""

    lexicon: Lexicon
    keys: np.ndarray
    values: np.ndarray
    scale: float
    beam: int

    @property
    def kind(self) -> str:
        return "perceptron"

    @property
    def n_weights(self) -> int:
        return len(self.keys)

    @cached_property
    def table(self) -> np.ndarray:
        return make_table(self.keys, self.values, spare=len(self.keys) // 2)  # most look-ups miss

    def with_words(self, words: Iterable[str]) -> Self:
        return dataclasses.replace(self, lexicon=self.lexicon.with_words(words, NEW_WORD_COUNT))

    def scaled(self, bonuses: Bonuses, worth: float = _SCORE_PER_LOG_PROBABILITY) -> Bonuses:
        """In the units of the weights. `worth` is the score that a bonus of 1 gives."""
        return bonuses.times(worth * self.scale)

    def text(self, batch: Batch, bonuses: Bonuses) -> WordText:
        return WordText.of(batch.codes, self.lexicon, self.lexicon.table, self.scaled(bonuses))

    def decoder(self) -> Decoder:
        return _BeamDecoder(self.lexicon, self.table, self.beam, _SCORE_PER_LOG_PROBABILITY * self.scale)

    def candidates(self, batch: Batch, gaps: np.ndarray, n: int, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        return best_candidates(self.table, self.text(batch, bonuses), gaps, self.beam, n)

    def rate(
        self, batch: Batch, gaps: np.ndarray, candidates: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        return path_scores(self.table, self.text(batch, bonuses), candidates) / self.scale

    def likely_words(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, least: float) -> np.ndarray:
        """With no probabilities to go by, these are the words of the few best segmentations."""
        bounds = map(np.flatnonzero, self.candidates(batch, gaps, _LIKELY_CANDIDATES, bonuses))
        return np.concatenate([np.stack([cuts[:-1], cuts[1:]], axis=1) for cuts in bounds])
