"""What a Segmenter asks of a model, whatever its kind."""

from collections.abc import Iterable
from typing import Any, Protocol, Self

import numpy as np

from spacy_cws.errors import ModelError
from spacy_cws.lazy import cached_property
from spacy_cws.pool import Pool
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.text.batch import Batch

_CHUNK = 4096  # characters, whose events and scores all stay in the processor's cache


class Decoder(Protocol):
    """A model's tables, with scratch for one thread at a time."""

    def write_cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray) -> Any: ...


class Model:
    """`gaps` constrains a batch and `cuts` segments it, one entry for each code point (see text/batch.py).

    `bonuses` are added to the score of each segmentation that has their spans as words.
    """

    lexicon: Lexicon
    merged: Merged | None = None  # the compiled predictor's tables, for the models that it can serve

    @property
    def kind(self) -> str:
        raise NotImplementedError

    @property
    def n_weights(self) -> int:
        """How many weights are not zero."""
        raise NotImplementedError

    def decoder(self) -> Decoder:
        raise NotImplementedError

    @cached_property
    def decoders(self) -> Pool[Decoder]:
        return Pool()

    def cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        cuts = np.ones(len(gaps), np.uint8)
        with self.decoders.borrowed(self.decoder) as decoder:
            if len(gaps) <= _CHUNK:
                decoder.write_cuts(batch, gaps, bonuses, cuts)
            else:
                for chunk, part in batch.chunks(_CHUNK):
                    decoder.write_cuts(chunk, gaps[part], bonuses.of_path(part), cuts[part])
        return cuts

    def candidates(self, batch: Batch, gaps: np.ndarray, n: int, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        """uint8[m, len(gaps)]: different segmentations of a batch of one text, the n best among them."""
        raise NotImplementedError

    def rate(
        self, batch: Batch, gaps: np.ndarray, candidates: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        """The score of each candidate: its log probability where the model has such."""
        raise NotImplementedError

    def probabilities(
        self, batch: Batch, gaps: np.ndarray, cuts: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        """At the start of each word of `cuts`, the probability that it is a word."""
        raise ModelError(
            f"A {self.kind} model gives no probabilities. Use a CRF: the recipe default, crf, latent or dual"
        )

    def likely_words(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, least: float) -> np.ndarray:
        """int[m, 2]: the start and end of what is a word with at least this probability, in one text."""
        raise NotImplementedError

    def with_words(self, words: Iterable[str]) -> Self:
        """The same weights, with these words in the lexicon."""
        raise NotImplementedError
