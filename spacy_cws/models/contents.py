"""A model together with its rules, dictionaries and description."""

import dataclasses
from typing import Any, Self

import numpy as np

from spacy_cws.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.constraints.dictionary_file import Entries
from spacy_cws.constraints.rules import Rules
from spacy_cws.constraints.soft_dictionary import SoftDictionary, Strength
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
    soft_dictionary: SoftDictionary | None = None

    def with_user_entries(self, entries: Entries) -> Self:
        """With these added to the present ones, which they override."""
        entries = entries._replace(counts={})
        if self.dictionary:
            entries = self.dictionary.entries.overridden_by(entries)
        return dataclasses.replace(self, dictionary=UserDictionary(entries) if any(entries) else None)

    def with_soft_entries(self, entries: Entries) -> Self:
        """Likewise."""
        old = self.soft_dictionary
        entries, strength = (
            (old.entries.overridden_by(entries), old.strength) if old else (entries, Strength())
        )
        soft = SoftDictionary(entries, self.model.lexicon.alphabet.folds, strength) if any(entries) else None
        return dataclasses.replace(self, soft_dictionary=soft)

    def constraints(self, batch: Batch, boundaries: np.ndarray = NO_POSITIONS) -> tuple[np.ndarray, Bonuses]:
        """The gaps and bonuses.

        Boundaries come first, then the user dictionary, the soft one, and the rules.
        """
        gaps, soft = self.rules.gaps(batch.codes), self.soft_dictionary
        if len(boundaries):
            gaps[boundaries] = CUT
        if not (self.dictionary or soft):
            return gaps, NO_BONUSES
        pinned = np.zeros(len(gaps), np.uint8)
        pinned[boundaries] = 1
        if self.dictionary:
            self.dictionary.constrain(batch, batch.codes, pinned, gaps)
        if not soft:
            return gaps, NO_BONUSES
        folded = soft.folded(batch.codes)
        if soft.forced:
            soft.forced.constrain(batch, folded, pinned, gaps)
        return gaps, soft.bonuses(folded, gaps)

    def cuts(self, batch: Batch) -> np.ndarray:
        return self.model.cuts(batch, *self.constraints(batch))

    def probabilities(self, batch: Batch, cuts: np.ndarray) -> np.ndarray:
        gaps, bonuses = self.constraints(batch)
        return self.model.probabilities(batch, gaps, cuts, bonuses)
