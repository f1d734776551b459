"""Keeping the words of the texts that a pipeline has read out of what is published.

spaCy's vocabulary remembers every word that it meets, names and ID numbers too, and saves them all.
"""

import warnings
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.strings import StringStore

from spacy_cws.errors import CWSWarning

_STRINGS = Path("vocab", "strings.json")


def load_without_seen_strings(source: Path) -> Language:
    """The pipeline, whose only strings are what its components add, their labels, and its vectors' words."""
    nlp = spacy.load(source, exclude=["strings"])
    strings = nlp.vocab.strings
    for _, component in nlp.components:
        for label in getattr(component, "labels", None) or ():
            if isinstance(label, str):
                strings.add(label)
    if nlp.vocab.vectors.n_keys > 0 and (source / _STRINGS).is_file():
        saved = StringStore().from_disk(source / _STRINGS)
        for key in nlp.vocab.vectors.keys():  # noqa: SIM118 (it is no dict)
            if key in saved:
                strings.add(saved[key])
    return nlp


def warn_of_other_strings(folder: Path) -> None:
    """An entity linker's knowledge base, for one, keeps a copy of the whole vocabulary."""
    for path in sorted(folder.rglob(_STRINGS.name)):
        if path != folder / _STRINGS:
            warnings.warn(
                f"{path.relative_to(folder).as_posix()} is a component's own copy of the vocabulary. It may "
                "hold the words of every text that the pipeline read before it was saved",
                CWSWarning,
                stacklevel=2,
            )
