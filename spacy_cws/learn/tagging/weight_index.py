"""Which weights a model over words has in training, and where each stands in the trainers' flat vector.

A feature has a *row* for each of its template's places, and a row has a weight for each state. Whole rows
would make memory grow with features times labels, though most features are rare and meet one label or none.
So rows are cut into vectors of LANES states, and an entity model with many labels keeps only these:

- the first vector of every row, which has the state for no entity;
- the vectors of the labels that the row meets in the corpus, and those in which the base model has weights;
- all vectors of the commonest features, up to a budget.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.errors import RecipeError
from spacy_cws.learn.tagging.chains import Chains, fill_keys, number_keys
from spacy_cws.learn.tagging.likelihood import LAST_VECTOR
from spacy_cws.native.table import new_table
from spacy_cws.native.vector import LANES, whole_vectors
from spacy_cws.tagging.entity_states import N_ROLES, OUTSIDE
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.templates import HASH_BITS, N_WORD_PLACES, PLACES, REACH, Template, term_table

_MAX_WEIGHTS = 1 << 31
_FEW_VECTORS = 3  # rows that are no longer, as with up to five labels, are always whole
_NO_FEATURE = -1


class FeatureRows(NamedTuple):
    keys: np.ndarray  # int64[features], sorted
    counts: np.ndarray  # by feature: how often it occurs
    first_rows: np.ndarray  # by feature
    features: np.ndarray  # int32[rows]
    places: np.ndarray  # uint8[rows]

    @classmethod
    def of(
        cls, templates: Sequence[Template], chains: Chains, min_count: int, base: ChainModel | None
    ) -> tuple["FeatureRows", np.ndarray]:
        """And int32[templates, words]: the feature of each word, or _NO_FEATURE."""
        n, terms = len(chains.word_starts) - 1, term_table(templates)
        by_word, n_features = np.empty((len(terms), n), np.int32), 0
        keys, numbers, table = np.empty(n, np.int64), np.empty(n, np.int32), new_table(n)
        inherited = base.keys if base else keys[:0]
        parts = []
        for k, template in enumerate(templates):
            fill_keys(chains, terms, k, keys)
            table.fill(0)
            seen, counts = keys[: number_keys(keys, table, numbers)], np.bincount(numbers)
            kept = np.union1d(seen[counts >= min_count], inherited[inherited >> HASH_BITS == k + 1])
            ranks = kept.searchsorted(seen)
            is_kept = np.append(kept, 0)[ranks] == seen
            by_word[k] = np.where(is_kept, n_features + ranks, _NO_FEATURE)[numbers]
            places = np.array(template.place_numbers(), np.uint8)
            features = np.arange(n_features, n_features + len(kept), dtype=np.int32).repeat(len(places))
            kept_counts = np.bincount(ranks[is_kept], counts[is_kept], len(kept))
            parts.append((kept, kept_counts, features, np.tile(places, len(kept))))
            n_features += len(kept)
        keys, counts, features, places = map(np.concatenate, zip(*parts, strict=True))
        return cls(
            keys, counts, features.searchsorted(np.arange(n_features, dtype=np.int32)), features, places
        ), by_word

    def rows_of(self, keys: np.ndarray, places: np.ndarray) -> np.ndarray:
        every = self.features.astype(np.int64) * len(PLACES) + self.places
        return np.asarray(every.searchsorted(self.keys.searchsorted(keys) * len(PLACES) + places))


def needed_vectors(
    rows: FeatureRows,
    by_word: np.ndarray,
    chains: Chains,
    n_states: int,
    dense_weights: int,
    inherited: Iterable[tuple[np.ndarray, int, np.ndarray]],
) -> np.ndarray | None:
    """An entity model's, each as row * vectors in a row + vector, in order. None if it needs them all."""
    n, n_rows = whole_vectors(n_states) // LANES, len(rows.features)
    if n <= _FEW_VECTORS or n_rows * n * LANES <= dense_weights:
        return None
    commonest = np.argsort(-rows.counts[rows.features], kind="stable")[: dense_weights // (n * LANES)]
    parts = [np.arange(n_rows) * n, (commonest[:, None] * n + np.arange(n)).ravel()]
    parts += [own * n + state // LANES for own, state, _ in inherited]

    positions = np.flatnonzero(chains.gold > OUTSIDE)
    first_states = 1 + (chains.gold[positions] - 1) // N_ROLES * N_ROLES
    words = np.tile(chains.word_starts.searchsorted(positions, "right") - 1, 2)
    vectors = np.concatenate([first_states, first_states + N_ROLES - 1]) // LANES
    words, vectors = np.divmod(np.unique(words * n + vectors), n)
    for features in by_word:
        if (some := features.max()) == _NO_FEATURE:
            continue
        for rank, place in enumerate(rows.places[rows.features == some].tolist()):
            distance = place - REACH if place < N_WORD_PLACES else 0
            met = features[(words - distance).clip(0, len(features) - 1)]
            parts.append(np.unique(((rows.first_rows[met] + rank) * n + vectors)[met != _NO_FEATURE]))
    return np.unique(np.concatenate(parts))


class WeightIndex(NamedTuple):
    n_states: int
    row_size: int  # the states, rounded up to whole vectors
    first_vectors: np.ndarray  # int64[rows + 1]. Those of the transitions come before the first row's.
    cells: np.ndarray  # as in likelihood.Shape
    needed: np.ndarray | None  # from `needed_vectors`

    @classmethod
    def of(cls, rows: FeatureRows, n_states: int, needed: np.ndarray | None) -> "WeightIndex":
        size = whole_vectors(n_states)
        n, row_cells = size // LANES, rows.places * np.uint16(size)
        firsts, n_before = np.arange(len(rows.features) + 1) * n, (n_states + 2) * n
        first_vectors = n_before + (firsts if needed is None else needed.searchsorted(firsts))
        if first_vectors[-1] * LANES >= _MAX_WEIGHTS:
            raise RecipeError("The corpus and its labels need too many weights. Raise training.min_count")
        cells = np.zeros(first_vectors[-1], np.uint16)
        if needed is None:
            cells[n_before:] = (row_cells[:, None] + np.arange(0, size, LANES, dtype=np.uint16)).ravel()
        else:
            cells[n_before:] = row_cells[needed // n] + needed % n * LANES
        cells[np.append(first_vectors[rows.first_rows], len(cells)) - 1] += LAST_VECTOR
        return cls(n_states, size, first_vectors, cells, needed)

    def transitions(self, weights: np.ndarray) -> np.ndarray:
        """A view of them, as float32[K + 2, K]."""
        return weights[: self.first_vectors[0] * LANES].reshape(-1, self.row_size)[:, : self.n_states]

    def offsets(self, rows: np.ndarray, state: int) -> np.ndarray:
        """Where one state's weights of these rows stand. They must exist."""
        vectors = rows * (self.row_size // LANES) + state // LANES
        if self.needed is not None:
            vectors = self.needed.searchsorted(vectors)
        return np.asarray((self.first_vectors[0] + vectors) * LANES + state % LANES)

    def whole_rows(self, weights: np.ndarray, first: int, end: int) -> np.ndarray:
        """float32[end - first, K], with 0 for the weights that do not exist."""
        start, stop = self.first_vectors[[first, end]]
        vectors, n = weights.reshape(-1, LANES)[start:stop], self.row_size // LANES
        if self.needed is not None:
            kept, vectors = vectors, np.zeros(((end - first) * n, LANES), np.float32)
            vectors[self.needed[start - self.first_vectors[0] : stop - self.first_vectors[0]] - first * n] = (
                kept
            )
        return vectors.reshape(-1, self.row_size)[:, : self.n_states]
