"""The shape of a character model, and its weights."""

import dataclasses
from typing import Literal, NamedTuple

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.linear.lattice import MAX_LATENT_STATES, Lattice, make_lattice
from spacy_cws.native.vector import whole_vectors
from spacy_cws.segmenting.features.group import FeatureGroup, template_of
from spacy_cws.settings import bounded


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
    def row_size(self) -> int:
        """The lattice's columns, rounded up to whole vectors."""
        return whole_vectors(self.lattice.n_columns)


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

    def columns(self, first: int, count: int) -> "GroupWeights":
        """With only so many columns, of which those beyond the last are 0."""
        rows = self.rows[:, first : first + count]
        return self._replace(rows=np.pad(rows, ((0, 0), (0, count - rows.shape[1]))))
