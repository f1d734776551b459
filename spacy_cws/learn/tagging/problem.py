"""A model over words as a `Problem` for the trainers: indexed features and one flat vector of weights."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from spacy_cws.errors import RecipeError
from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.tagging.chains import Chains
from spacy_cws.learn.tagging.likelihood import ChainSamples, Shape, TrainingScratch, ascend
from spacy_cws.learn.tagging.weight_index import FeatureRows, WeightIndex, needed_vectors
from spacy_cws.linear.chain_decoding import FORBIDDEN
from spacy_cws.native.vector import LANES
from spacy_cws.tagging.entity_states import allowed_transitions
from spacy_cws.tagging.layout import Layout
from spacy_cws.tagging.model import SCALE, ChainModel
from spacy_cws.tagging.templates import Template
from spacy_cws.tagging.word_classes import WordClasses

_LARGEST = 25 * SCALE  # so that no sum of weights comes near FORBIDDEN
_WEIGHTS_AT_ONCE = 1 << 21
_COUNT_POWER = 0.25


@dataclasses.dataclass(frozen=True)
class Design:
    """All of a model but its weights."""

    templates: Sequence[Template]
    classes: WordClasses
    by_pieces: bool
    n_states: int
    layout: Layout = Layout()


class ChainProblem:
    """A feature that occurs fewer than `min_count` times is left out, unless the base model has it.

    State k starts as the base's state sources[k], unless that is -1.
    `dense_weights` is the budget of weight_index.py.
    """

    row_size = LANES
    stiffness: np.ndarray | None = None

    def __init__(
        self,
        design: Design,
        chains: Chains,
        min_count: int = 1,
        base: ChainModel | None = None,
        sources: Sequence[int] = (),
        dense_weights: int | None = None,
    ) -> None:
        self.design, self.base, self._sources, k = design, base, sources, design.n_states
        self._rows, features = FeatureRows.of(design.templates, chains, min_count, base)
        needed = None
        if design.by_pieces and dense_weights is not None:
            needed = needed_vectors(self._rows, features, chains, k, dense_weights, self._inherited())
        self._index = WeightIndex.of(self._rows, k, needed)
        first_vectors = np.append(self._index.first_vectors[self._rows.first_rows], 0).astype(np.int32)
        self.samples = ChainSamples(
            chains.chain_starts,
            chains.word_starts,
            np.ascontiguousarray(first_vectors[features].T),
            chains.gold,
        )
        allowed = allowed_transitions(k) if design.by_pieces else np.ones((k + 2, k), bool)
        self._shape = Shape(self._index.cells, allowed, self._index.row_size)
        most_positions = np.diff(chains.word_starts[chains.chain_starts]).max()
        self._scratch = TrainingScratch.of(self._shape, np.diff(chains.chain_starts).max(), most_positions)

    def _inherited(self) -> Iterator[tuple[np.ndarray, int, np.ndarray]]:
        """(rows, state, weights) for each state that starts as one of the base's."""
        if base := self.base:
            rows = self._rows.rows_of(np.repeat(base.keys, base.sizes), base.places)
            for state, source in enumerate(self._sources):
                if source >= 0:
                    is_own = base.states == source
                    yield rows[is_own], state, base.values[is_own] / SCALE

    @property
    def n_samples(self) -> int:
        return len(self.samples.chain_starts) - 1

    def row_owners(self) -> np.ndarray:
        firsts = np.concatenate([[0], self._index.first_vectors[self._rows.first_rows]])
        return np.repeat(firsts, np.diff(firsts, append=len(self._index.cells)))

    def ascend(
        self,
        samples: ChainSamples,
        order: np.ndarray,
        weights: np.ndarray,
        objective: Objective,
        update: Update,
    ) -> float:
        return ascend(self._shape, samples, order, weights, objective, update, self._scratch)

    def initial_weights(self) -> np.ndarray:
        """Zeros, or the base model's."""
        weights = np.zeros(len(self._index.cells) * LANES, np.float32)
        if base := self.base:
            steps = np.where(base.transitions == FORBIDDEN, 0, base.transitions) / SCALE
            left = np.array([*self._sources, base.n_states, base.n_states + 1])
            for rows, state, values in self._inherited():
                weights[self._index.offsets(rows, state)] = values
                self._index.transitions(weights)[:, state] = np.where(left >= 0, steps[left, left[state]], 0)
        return weights

    def model(self, weights: np.ndarray, least: float, most_weights: int) -> ChainModel:
        """The weights as integers, without those below `least`, and of the rest the most useful.

        Adding a number to a whole row changes nothing, so each row is first centred on its median, which most
        of its weights are close to. Large weights of common features are the most useful.
        """
        if not np.isfinite(weights).all():
            raise RecipeError("Training diverged. Lower trainer.rate")
        k, index = self.design.n_states, self._index
        keys, counts, _, features, places = self._rows
        found = [(np.zeros(0, np.int32), np.zeros(0, np.uint16), np.zeros(0, np.float32))]
        for first in range(0, len(features), _WEIGHTS_AT_ONCE // k):
            part = index.whole_rows(weights, first, min(first + _WEIGHTS_AT_ONCE // k, len(features)))
            part = part - np.sort(part, axis=1)[:, k // 2, None]
            rows, states = np.nonzero(np.abs(part) >= max(least, 0.5 / SCALE))
            found.append(((rows + first).astype(np.int32), states.astype(np.uint16), part[rows, states]))
        rows, states, values = map(np.concatenate, zip(*found, strict=True))
        if len(values) > most_weights:
            worth = np.abs(values) * (1 + counts[features[rows]]) ** _COUNT_POWER
            kept = np.sort(np.argpartition(-worth, most_weights)[:most_weights])
            rows, states, values = rows[kept], states[kept], values[kept]
        sizes = np.bincount(features[rows], minlength=len(keys))
        return ChainModel(
            tuple(self.design.templates),
            self.design.classes,
            self.design.by_pieces,
            self.design.layout,
            np.where(self._shape.allowed, _whole(index.transitions(weights)), FORBIDDEN).astype(np.int16),
            keys[sizes > 0],
            sizes[sizes > 0].astype(np.uint16),
            places[rows],
            states,
            _whole(values),
        )


def _whole(weights: np.ndarray) -> np.ndarray:
    return np.rint(weights * SCALE).clip(-_LARGEST, _LARGEST).astype(np.int16)
