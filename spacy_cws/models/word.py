"""The word model: Zhang and Clark's (2007) weights on whole words, decoded by beam search."""

import dataclasses
import functools
from collections.abc import Iterable
from typing import Self

import numpy as np

from spacy_cws.features.lexicon import NEW_WORD_COUNT, Lexicon
from spacy_cws.features.word_templates import WordText
from spacy_cws.models.base import Model
from spacy_cws.models.beam import Beam, best_candidates, best_cuts, path_scores
from spacy_cws.native.table import make_table
from spacy_cws.text.batch import Batch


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

    @functools.cached_property
    def table(self) -> np.ndarray:
        return make_table(self.keys, self.values, room=len(self.keys) // 2)  # most look-ups miss

    def with_words(self, words: Iterable[str]) -> Self:
        return dataclasses.replace(self, lexicon=self.lexicon.with_words(words, NEW_WORD_COUNT))

    def text(self, batch: Batch) -> WordText:
        return WordText.of(batch.codes, self.lexicon, self.lexicon.table)

    def cuts(self, batch: Batch, gaps: np.ndarray) -> np.ndarray:
        return best_cuts(self.table, self.text(batch), gaps, Beam.for_clauses(gaps, self.beam))

    def candidates(self, batch: Batch, gaps: np.ndarray, n: int) -> np.ndarray:
        return best_candidates(self.table, self.text(batch), gaps, Beam.for_length(len(gaps), self.beam), n)

    def rate(self, batch: Batch, gaps: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        return path_scores(self.table, self.text(batch), candidates) / self.scale
