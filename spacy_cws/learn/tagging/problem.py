"""A model over words as a `Problem` for the trainers: indexed features and one flat vector of weights."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from spacy_cws.errors import RecipeError
from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.tagging.chains import Chains, fill_keys, number_keys
from spacy_cws.learn.tagging.likelihood import ChainSamples, Shape, TrainingScratch, ascend
from spacy_cws.linear.chain_decoding import FORBIDDEN
from spacy_cws.native.table import new_table
from spacy_cws.native.vector import LANES
from spacy_cws.tagging.entity_states import allowed_transitions
from spacy_cws.tagging.model import SCALE, ChainModel
from spacy_cws.tagging.templates import HASH_BITS, PLACES, Template, term_table
from spacy_cws.tagging.word_classes import WordClasses

_MAX_WEIGHTS = 1 << 31
_LARGEST = 25 * SCALE  # so that no sum of weights comes near FORBIDDEN
_ROWS_AT_ONCE = 1 << 16
_COUNT_POWER = 0.25


@dataclasses.dataclass(frozen=True)
class Design:
    """All of a model but its weights."""

    templates: Sequence[Template]
    classes: WordClasses
    by_pieces: bool
    n_states: int


class ChainProblem:
    """A feature that occurs fewer than `min_count` times is left out, unless the base model has it."""

    stiffness: np.ndarray | None = None

    def __init__(
        self,
        design: Design,
        chains: Chains,
        gold: np.ndarray,
        min_count: int = 1,
        base: ChainModel | None = None,
    ) -> None:
        self.design, self.base, k = design, base, design.n_states
        self.row_size, self._n_step_rows = -(-k // LANES) * LANES, k + 2
        places = [template.place_numbers() for template in design.templates]
        self._shape = Shape(
            np.array([row + [0] * (len(PLACES) - len(row)) for row in places]),
            np.array(list(map(len, places))),
            allowed_transitions(k) if design.by_pieces else np.ones((k + 2, k), bool),
            self.row_size,
        )
        self.samples = ChainSamples(
            chains.chain_starts, chains.word_starts, self._index(chains, min_count), gold
        )
        most_positions = np.diff(chains.word_starts[chains.chain_starts]).max()
        self._scratch = TrainingScratch.of(self._shape, np.diff(chains.chain_starts).max(), most_positions)

    def _index(self, chains: Chains, min_count: int) -> np.ndarray:
        """Give each feature its rows, in the order of the keys. Return `ChainSamples.rows`."""
        n, terms, widths = len(chains.word_starts) - 1, term_table(self.design.templates), self._shape.widths
        rows, self.n_rows = np.empty((len(terms), n), np.int32), self._n_step_rows
        keys, numbers, table = np.empty(n, np.int64), np.empty(n, np.int32), new_table(n)
        inherited = self.base.keys if self.base else keys[:0]
        kept_keys, kept_counts = [], []
        for template, width in enumerate(widths.tolist()):
            fill_keys(chains, terms, template, keys)
            table.fill(0)
            seen, counts = keys[: number_keys(keys, table, numbers)], np.bincount(numbers)
            kept = np.union1d(seen[counts >= min_count], inherited[inherited >> HASH_BITS == template + 1])
            ranks = kept.searchsorted(seen)
            is_kept = np.append(kept, 0)[ranks] == seen
            if (self.n_rows + width * len(kept)) * self.row_size >= _MAX_WEIGHTS:
                raise RecipeError("The corpus and its labels need too many weights. Raise training.min_count")
            rows[template] = np.where(is_kept, self.n_rows + width * ranks, 0)[numbers]
            self.n_rows += width * len(kept)
            kept_keys.append(kept)
            kept_counts.append(np.bincount(ranks[is_kept], counts[is_kept], len(kept)))
        self._keys, self._counts = np.concatenate(kept_keys), np.concatenate(kept_counts)
        templates = (self._keys >> HASH_BITS) - 1
        self._first_rows = self._n_step_rows + widths[templates].cumsum() - widths[templates]
        # For each row after the transitions: its feature, and its place.
        self._features = np.repeat(np.arange(len(self._keys)), widths[templates])
        ranks = np.arange(self._n_step_rows, self.n_rows) - self._first_rows[self._features]
        self._places = self._shape.places[templates[self._features], ranks].astype(np.uint8)
        return np.ascontiguousarray(rows.T)

    @property
    def n_samples(self) -> int:
        return len(self.samples.chain_starts) - 1

    def row_owners(self) -> np.ndarray:
        return np.concatenate([np.zeros(self._n_step_rows, np.int64), self._first_rows[self._features]])

    def ascend(
        self,
        samples: ChainSamples,
        order: np.ndarray,
        weights: np.ndarray,
        objective: Objective,
        update: Update,
    ) -> float:
        return ascend(self._shape, samples, order, weights, objective, update, self._scratch)

    def initial_weights(self, sources: Sequence[int] = ()) -> np.ndarray:
        """Zeros, or for state k those of the base model's state sources[k], unless that is -1."""
        weights = np.zeros((self.n_rows, self.row_size), np.float32)
        if base := self.base:
            features = np.repeat(self._keys.searchsorted(base.keys), base.sizes)
            row_keys = self._features * len(PLACES) + self._places
            rows = self._n_step_rows + row_keys.searchsorted(features * len(PLACES) + base.places)
            steps = np.where(base.transitions == FORBIDDEN, 0, base.transitions)
            left = np.array([*sources, base.n_states, base.n_states + 1])
            for state, source in enumerate(sources):
                if source >= 0:
                    is_own = base.states == source
                    weights[rows[is_own], state] = base.values[is_own] / SCALE
                    weights[: self._n_step_rows, state] = np.where(left >= 0, steps[left, source] / SCALE, 0)
        return weights.ravel()

    def model(self, weights: np.ndarray, least: float, most_weights: int) -> ChainModel:
        """The weights as integers, without those below `least`, and of the rest the most useful.

        Adding a number to a whole row changes nothing, so each row is first centred on its median, which most
        of its weights are close to. Large weights of common features are the most useful.
        """
        if not np.isfinite(weights).all():
            raise RecipeError("Training diverged. Lower trainer.rate")
        k = self.design.n_states
        steps, table = np.split(weights.reshape(-1, self.row_size)[:, :k], [self._n_step_rows])
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.float32))]
        for first in range(0, len(table), _ROWS_AT_ONCE):
            part = table[first : first + _ROWS_AT_ONCE]
            part = part - np.sort(part, axis=1)[:, k // 2, None]
            rows, states = np.nonzero(np.abs(part) >= max(least, 0.5 / SCALE))
            found.append((rows + first, states, part[rows, states]))
        rows, states, values = map(np.concatenate, zip(*found, strict=True))
        if len(values) > most_weights:
            worth = np.abs(values) * (1 + self._counts[self._features[rows]]) ** _COUNT_POWER
            kept = np.sort(np.argpartition(-worth, most_weights)[:most_weights])
            rows, states, values = rows[kept], states[kept], values[kept]
        sizes = np.bincount(self._features[rows], minlength=len(self._keys))
        return ChainModel(
            tuple(self.design.templates),
            self.design.classes,
            self.design.by_pieces,
            np.where(self._shape.allowed, _whole(steps), FORBIDDEN).astype(np.int16),
            self._keys[sizes > 0],
            sizes[sizes > 0].astype(np.uint16),
            self._places[rows],
            states.astype(np.uint16),
            _whole(values),
        )


def _whole(weights: np.ndarray) -> np.ndarray:
    return np.rint(weights * SCALE).clip(-_LARGEST, _LARGEST).astype(np.int16)
