"""A model over words together with the meaning of its states."""

import dataclasses
from typing import Any

from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.probabilities import Calibration


def component_name(kind: str) -> str:
    """That of the spaCy component, and of its folder in a saved pipeline."""
    return f"cws_{kind}"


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
