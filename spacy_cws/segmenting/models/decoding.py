"""From a character model's sums to its cuts, where the compiled predictor cannot do it all."""

import functools

import numpy as np

from spacy_cws.linear.lanes import fits_lanes, make_lanes, write_best_cuts
from spacy_cws.linear.latent import LatentSums
from spacy_cws.linear.lattice import Lattice, best_cuts, label_scores
from spacy_cws.native.arrays import at_least
from spacy_cws.native.vector import LANES, whole_vectors
from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.models.scoring import CAPACITY, Scorer, ScoreTables, by_edge
from spacy_cws.segmenting.models.tracks import best_cuts_with_bonuses
from spacy_cws.text.batch import Batch


class ScoreRows:
    """What a decoder walks: an edge of `lattice` scores (row[its column] + its transition) / scale.

    That is the model's own lattice and its sums. With `sums_latent_states`, it is the lattice of the tags
    alone, and the rows are log probabilities. It has its own scratch, and so serves one thread at a time.
    """

    def __init__(self, tables: ScoreTables, sums_latent_states: bool, wants_words: bool = False) -> None:
        structure = tables.structure
        self.scorer, self._tables, self._latent_sums = Scorer(tables, wants_words), tables, None
        self.lattice, self.transitions, self.scale = structure.lattice, tables.transitions, tables.scale
        self._are_sums = not sums_latent_states or structure.latent_states == 1
        if not self._are_sums:
            labels = structure.labels
            self.lattice, self.transitions, self.scale = labels, np.zeros(len(labels.edges), np.float32), 1.0
            if not structure.edge_features:
                self._latent_sums = LatentSums(
                    structure.lattice, labels, tables.transitions, tables.scale, CAPACITY
                )

    def of(self, batch: Batch, gaps: np.ndarray) -> np.ndarray:
        """float32[n, whole vectors]. The next call overwrites the result."""
        sums = self.scorer.sums(batch.codes)
        if self._are_sums:
            return sums
        if self._latent_sums:
            return self._latent_sums.label_rows(sums, batch, gaps)
        scores = self._tables.edge_scores(sums) / np.float32(self._tables.scale)
        rows = np.zeros((len(sums), whole_vectors(len(self.transitions))), np.float32)
        lattice, n_edges = self._tables.structure.lattice, len(self.transitions)
        rows[:, :n_edges] = label_scores(lattice, self.lattice, scores, gaps, batch.starts)
        return rows

    def edge_scores(self, rows: np.ndarray) -> np.ndarray:
        """float32[n, edges], not yet divided by the scale."""
        return by_edge(self.lattice, self.transitions, rows)


def write_cuts_with_bonuses(
    lattice: Lattice, scores: np.ndarray, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray
) -> None:
    cuts[:] = 1
    for path in batch.paths():
        cuts[path] = best_cuts_with_bonuses(lattice, scores[path], gaps[path], bonuses.of_path(path))


class PathDecoder:
    """The best path through a character model's rows."""

    def __init__(self, tables: ScoreTables) -> None:
        self._rows = rows = ScoreRows(tables, tables.structure.decoder == "summed")
        self._back, self._in_lanes = np.empty((CAPACITY, LANES), np.uint8), None
        if fits_lanes(rows.lattice):
            self._in_lanes = functools.partial(
                write_best_cuts.ready, make_lanes(rows.lattice, rows.transitions)
            )

    def write_cuts(self, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray) -> None:
        source = self._rows
        rows = source.of(batch, gaps)
        if len(bonuses.values):
            scores = source.edge_scores(rows) / np.float32(source.scale)
            write_cuts_with_bonuses(source.lattice, scores, batch, gaps, bonuses, cuts)
        elif self._in_lanes:
            self._in_lanes(at_least(self._back, len(cuts)), rows, gaps, batch.starts, cuts)
        else:
            cuts[:] = best_cuts(source.lattice, source.edge_scores(rows), gaps, batch.starts)
