"""The character model: rows of weights on a tag lattice. A CRF, a latent CRF or a large-margin model."""

import dataclasses
from collections.abc import Iterable
from typing import Self

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.linear.lattice import label_scores
from spacy_cws.pool import Pool
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.features.lexicon import NEW_WORD_COUNT, Lexicon
from spacy_cws.segmenting.models.base import Decoder, Model
from spacy_cws.segmenting.models.compiled.batches import can_decode, edge_scores, odd_bonuses, predict
from spacy_cws.segmenting.models.compiled.confidence import rate_batch
from spacy_cws.segmenting.models.compiled.merging import can_merge, merge
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.models.decoding import PathDecoder, write_cuts_with_bonuses
from spacy_cws.segmenting.models.n_best import best_segmentations
from spacy_cws.segmenting.models.probabilities import likely_spans, log_partition, word_probabilities
from spacy_cws.segmenting.models.scoring import Scorer, ScoreTables
from spacy_cws.segmenting.models.structure import GroupWeights, Structure
from spacy_cws.text.batch import Batch, gaps_of

# Sixteen weights of this size still fit the compiled predictor's 16-bit lanes.
MAX_WEIGHT = 2047


@dataclasses.dataclass(frozen=True, eq=False)
class CharacterModel(Model):
    """score[t, e] = (transitions[e] + the rows of all features at t, in e's column) / scale."""

    structure: Structure
    lexicon: Lexicon
    weights: tuple[GroupWeights, ...]
    transitions: np.ndarray
    scale: float
    probabilistic: bool = True

    @property
    def kind(self) -> str:
        return "margin" if not self.probabilistic else "latent" if self.structure.latent_states > 1 else "crf"

    @property
    def n_weights(self) -> int:
        return sum(int(np.count_nonzero(part.rows)) for part in self.weights)

    def with_words(self, words: Iterable[str]) -> Self:
        return dataclasses.replace(self, lexicon=self.lexicon.with_words(words, NEW_WORD_COUNT))

    @cached_property
    def score_tables(self) -> ScoreTables:
        if self.merged:  # those have the transitions in them
            zeros = np.zeros(len(self.transitions), np.float32)
            return ScoreTables(self.structure, self.lexicon, [self.merged], [], zeros, self.scale)
        return ScoreTables.of(self.structure, self.lexicon, self.weights, self.transitions, self.scale)

    @cached_property
    def _scorers(self) -> Pool[Scorer]:
        return Pool()

    def integer_scores(self, codes: np.ndarray) -> np.ndarray:
        """float32[n, edges], not yet divided by `scale`."""
        with self._scorers.borrowed(lambda: Scorer(self.score_tables)) as scorer:
            return self.score_tables.edge_scores(scorer.sums(codes))

    def scores(self, codes: np.ndarray) -> np.ndarray:
        """float32[n, edges]."""
        scores = edge_scores(self.merged, codes) if self.merged else self.integer_scores(codes)
        scores /= np.float32(self.scale)
        return scores

    def label_scores(self, batch: Batch, gaps: np.ndarray) -> np.ndarray:
        """Scores on `structure.labels`, the lattice without latent states."""
        scores = self.scores(batch.codes)
        if self.structure.latent_states == 1:
            return scores
        return label_scores(self.structure.lattice, self.structure.labels, scores, gaps, batch.starts)

    @cached_property
    def merged(self) -> Merged | None:  # type: ignore[override]
        if not can_merge(self.structure, self.weights):
            return None
        return merge(self.lexicon, self.weights, self.transitions, self.scale)

    def with_tables(self, merged: Merged) -> Self:
        """The same model, spared the making of `merged`."""
        model = dataclasses.replace(self)
        vars(model)["merged"] = merged
        return model

    def cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        if self.merged:
            return self._compiled_cuts(self.merged, batch, gaps, bonuses)
        return super().cuts(batch, gaps, bonuses)

    def decoder(self) -> Decoder:
        return PathDecoder(self.score_tables)

    def _compiled_cuts(self, merged: Merged, batch: Batch, gaps: np.ndarray, bonuses: Bonuses) -> np.ndarray:
        """Only the texts with a bonus that the predictor does not take go the general way.

        The two ways may break a tie differently, and a text's words must not depend on the rest of its batch.
        """
        if can_decode(merged, bonuses.values):
            return predict(merged, batch, gaps, bonuses)
        is_odd = odd_bonuses(merged, bonuses.values)
        cuts = predict(merged, batch, gaps, bonuses._replace(values=bonuses.values * ~is_odd))
        positions = np.searchsorted(bonuses.first, np.flatnonzero(is_odd), "right") - 1
        for k in np.unique(np.searchsorted(batch.starts, positions, "right") - 1).tolist():
            text, part = batch.part(k, k + 1)
            lattice, scores = self.structure.lattice, self.scores(text.codes)
            write_cuts_with_bonuses(lattice, scores, text, gaps[part], bonuses.of_path(part), cuts[part])
        return cuts

    def candidates(self, batch: Batch, gaps: np.ndarray, n: int, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        path, scores = batch.path(0), self.label_scores(batch, gaps)
        found, _ = best_segmentations(
            self.structure.labels, scores[path], gaps[path], n, bonuses.of_path(path)
        )
        return np.pad(found, ((0, 0), (path.start, len(gaps) - path.stop)), constant_values=1)

    def rate(
        self, batch: Batch, gaps: np.ndarray, candidates: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        lattice, path = self.structure.lattice, batch.path(0)
        scores, own = self.scores(batch.codes)[path], bonuses.of_path(path)
        totals = np.array([log_partition(lattice, scores, gaps_of(cuts[path]), own) for cuts in candidates])
        if not self.probabilistic:
            return totals
        return np.minimum(
            totals - log_partition(lattice, scores, gaps[path], own), 0
        )  # above 0 only by rounding

    def probabilities(
        self, batch: Batch, gaps: np.ndarray, cuts: np.ndarray, bonuses: Bonuses = NO_BONUSES
    ) -> np.ndarray:
        if not self.probabilistic:
            return super().probabilities(batch, gaps, cuts)
        if self.merged and not len(bonuses.first):
            return rate_batch(self.merged, batch, gaps, cuts)
        lattice, scores, found = self.structure.lattice, self.scores(batch.codes), np.ones(len(gaps))
        for path in batch.paths():
            found[path] = word_probabilities(
                lattice, scores[path], gaps[path], cuts[path], bonuses.of_path(path)
            )
        return found

    def likely_words(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, least: float) -> np.ndarray:
        path, scores = batch.path(0), self.label_scores(batch, gaps)
        return (
            likely_spans(self.structure.labels, scores[path], gaps[path], bonuses.of_path(path), least)
            + path.start
        )
