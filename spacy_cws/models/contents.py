"""A model together with its rules, dictionaries and description."""

import dataclasses
from typing import Any

import numpy as np

from spacy_cws.constraints.rules import Rules
from spacy_cws.constraints.user_dictionary import NO_POSITIONS, UserDictionary
from spacy_cws.models.base import Model
from spacy_cws.text.batch import CUT, Batch


@dataclasses.dataclass(frozen=True)
class Contents:
    """All that a Segmenter is made of. `meta` is plain JSON data, and no kernel sees it."""

    model: Model
    rules: Rules
    meta: dict[str, Any]
    recipe: str
    dictionary: UserDictionary | None = None

    def gaps(self, batch: Batch, boundaries: np.ndarray = NO_POSITIONS) -> np.ndarray:
        """The caller's boundaries come before the dictionary, and the dictionary before the rules."""
        gaps = self.rules.gaps(batch.codes)
        if len(boundaries):
            gaps[boundaries] = CUT
        if self.dictionary:
            self.dictionary.constrain(batch, gaps, boundaries)
        return gaps
