"""The character model: rows of weights on a tag lattice. A CRF, a latent CRF or a large-margin model."""

import dataclasses
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

import numpy as np

from spacy_cws.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.features.group import Encoded, FeatureGroup, template_of
from spacy_cws.features.lexicon import NEW_WORD_COUNT, Lexicon
from spacy_cws.lazy import cached_property
from spacy_cws.linear.lattice import (
    COLUMN,
    MAX_LATENT_STATES,
    Lattice,
    best_cuts,
    label_scores,
    make_lattice,
)
from spacy_cws.models.base import Model, cuts_in_chunks
from spacy_cws.models.compiled.batches import can_decode, edge_scores, odd_bonuses, predict
from spacy_cws.models.compiled.confidence import rate_batch
from spacy_cws.models.compiled.merging import can_merge, merge
from spacy_cws.models.compiled.tables import Merged
from spacy_cws.models.n_best import best_segmentations
from spacy_cws.models.probabilities import likely_spans, log_partition, word_probabilities
from spacy_cws.models.row_sums import SPARE_ROWS, RowTable, add_rows, add_transitions
from spacy_cws.models.tracks import best_cuts_with_bonuses
from spacy_cws.native.vector import LANES
from spacy_cws.settings import bounded
from spacy_cws.text.batch import MARGIN, PAD, Batch, gaps_of

# Sixteen weights of this size still fit the compiled predictor's 16-bit lanes.
MAX_WEIGHT = 2047
_CHUNK = 1 << 16
# More than any feature sees to either side: strings that recur are sought 500 characters away.
_CONTEXT = 1024


@dataclasses.dataclass(frozen=True)
class Structure:
    """The [character] section of a recipe."""

    scheme: Literal["BMES", "BIE", "six"] = "BMES"
    edge_features: bool = True
    latent_states: int = bounded(1, 1, MAX_LATENT_STATES)
    decoder: Literal["path", "summed"] = "path"

    @cached_property
    def lattice(self) -> Lattice:
        return make_lattice(self.scheme, self.latent_states, self.edge_features)

    @cached_property
    def labels(self) -> Lattice:
        return make_lattice(self.scheme)

    @cached_property
    def columns(self) -> np.ndarray:
        """That of each edge, in a row of weights."""
        return self.lattice.edges[:, COLUMN].copy()

    @cached_property
    def row_size(self) -> int:
        """The lattice's columns, rounded up to whole vectors."""
        return -(-self.lattice.n_columns // LANES) * LANES


class GroupWeights(NamedTuple):
    """`keys` is sorted. `rows` is int16[rows, columns], with as many rows for a key as its window is wide."""

    group: FeatureGroup
    keys: np.ndarray
    rows: np.ndarray

    def widths(self) -> np.ndarray:
        return np.array([window.width for window in self.group.windows])[template_of(self.keys)]

    def first_rows(self) -> np.ndarray:
        widths = self.widths()
        return np.cumsum(widths) - widths

    def table(self, row_size: int) -> RowTable:
        offsets = np.array([window.offset for window in self.group.windows])[template_of(self.keys)]
        return RowTable.of(self.keys, offsets, self.widths(), self.rows, row_size)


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
    def _tables(self) -> list[RowTable]:
        return [part.table(self.structure.row_size) for part in self.weights]

    def encoded(self, codes: np.ndarray) -> Encoded:
        return Encoded(codes, self.lexicon.alphabet, self.lexicon.table)

    def _sums(self, text: Encoded) -> np.ndarray:
        sums = np.zeros((len(text.symbols) + 2 * SPARE_ROWS, self.structure.row_size), np.float32)
        for part, table in zip(self.weights, self._tables, strict=True):
            add_rows(table, part.group.extract(text), sums)
        return sums[SPARE_ROWS:-SPARE_ROWS]

    def _summed_scores(self, codes: np.ndarray, text: Encoded | None = None) -> np.ndarray:
        if len(codes) <= 2 * _CHUNK:
            sums = self._sums(text or self.encoded(codes))
        else:  # a piece at a time, as events take far more memory than scores
            sums = np.empty((len(codes), self.structure.row_size), np.float32)
            for start in range(0, len(codes), _CHUNK):
                before = min(start, _CONTEXT)
                piece = np.pad(codes[start - before : start + _CHUNK + _CONTEXT], MARGIN, constant_values=PAD)
                piece_sums = self._sums(self.encoded(piece))
                sums[start : start + _CHUNK] = piece_sums[MARGIN + before : -MARGIN][:_CHUNK]
        scores = np.empty((len(codes), len(self.transitions)), np.float32)
        add_transitions(self.structure.columns, self.transitions, sums, scores)
        return scores

    def integer_scores(self, codes: np.ndarray) -> np.ndarray:
        """float32[n, edges], not yet divided by `scale`, so that ties fall as in the compiled predictor."""
        return self._summed_scores(codes)

    def scores(self, codes: np.ndarray, text: Encoded | None = None) -> np.ndarray:
        """float32[n, edges]. `text` is `encoded(codes)`, from a caller that needs it too."""
        scores = edge_scores(self.merged, codes) if self.merged else self._summed_scores(codes, text)
        scores /= np.float32(self.scale)
        return scores

    def label_scores(self, batch: Batch, gaps: np.ndarray, text: Encoded | None = None) -> np.ndarray:
        """Scores on `structure.labels`, the lattice without latent states."""
        scores = self.scores(batch.codes, text)
        if self.structure.latent_states == 1:
            return scores
        return label_scores(self.structure.lattice, self.structure.labels, scores, gaps, batch.starts)

    @property
    def _sums_latent_states(self) -> bool:
        return self.structure.decoder == "summed" and self.structure.latent_states > 1

    @cached_property
    def merged(self) -> Merged | None:  # type: ignore[override]
        return merge(self) if can_merge(self) else None

    def with_tables(self, merged: Merged) -> Self:
        """The same model, spared the making of `merged`."""
        model = dataclasses.replace(self)
        vars(model)["merged"] = merged
        return model

    def cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES) -> np.ndarray:
        if self.merged:
            return self._compiled_cuts(self.merged, batch, gaps, bonuses)
        return cuts_in_chunks(self._plain_cuts, batch, gaps, bonuses)

    def _plain_cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses) -> np.ndarray:
        if len(bonuses.values):
            return self._cuts_with_bonuses(batch, gaps, bonuses)
        if self._sums_latent_states:
            lattice, scores = self.structure.labels, self.label_scores(batch, gaps)
        else:
            lattice, scores = self.structure.lattice, self.integer_scores(batch.codes)
        return best_cuts(tuple(lattice), scores, gaps, batch.starts)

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
            cuts[part] = self._cuts_with_bonuses(text, gaps[part], bonuses.of_path(part))
        return cuts

    def _cuts_with_bonuses(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses) -> np.ndarray:
        if self._sums_latent_states:
            lattice, scores = self.structure.labels, self.label_scores(batch, gaps)
        else:
            lattice, scores = self.structure.lattice, self.scores(batch.codes)
        cuts = np.ones(len(gaps), np.uint8)
        for path in batch.paths():
            cuts[path] = best_cuts_with_bonuses(lattice, scores[path], gaps[path], bonuses.of_path(path))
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
