"""A model over words together with the meaning of its states."""

import dataclasses
from typing import Any

from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.probabilities import Calibration

NOT_A_NAME = "O"  # as the label of a listed string
OVERLONG = "-"  # among new names: an entity that is a name and more, as 孔明曰 is
AMOUNT_LABELS = ("MONEY", "PERCENT", "QUANTITY")


@dataclasses.dataclass(frozen=True, eq=False)
class Labelling:
    """All that a Tagger or an EntityFinder is made of, but for its segmenter.

    A tagger's state k has the tag labels[k] and the universal tag universals[k]. Two states may have one tag:
    a modal verb is VV like any other, but AUX and not VERB. entity_states.py has the other kind's states.
    """

    kind: str
    model: ChainModel
    labels: tuple[str, ...]
    meta: dict[str, Any]
    universals: tuple[str, ...] = ()
    meanings: dict[str, str] = dataclasses.field(default_factory=dict)  # by tag
    names: dict[str, str] = dataclasses.field(default_factory=dict)  # the label of each listed name
    amounts: bool = False  # whether the rules of amounts.py add their entities
    calibration: Calibration = Calibration()
    new_names: dict[str, str] = dataclasses.field(default_factory=dict)  # those learnt from a collection

    def entity_labels(self) -> tuple[str, ...]:
        """The model's, then those of amounts, and then those that only listed names have."""
        of_amounts = AMOUNT_LABELS if self.amounts else ()
        listed = [*self.names.values(), *(label for label in self.new_names.values() if label != OVERLONG)]
        return tuple(
            label for label in dict.fromkeys([*self.labels, *of_amounts, *listed]) if label != NOT_A_NAME
        )
