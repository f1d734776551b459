"""Opening a tagger or an entity model."""

import dataclasses
import functools
import os
from pathlib import Path
from typing import Any

from spacy_cws.errors import InputTypeError, ModelError
from spacy_cws.loading import load, locate
from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.container import SEGMENTER
from spacy_cws.storage.directory import folder_of
from spacy_cws.storage.embedded import EMBEDDED_NAMES
from spacy_cws.tagging.entity_finder import EntityFinder
from spacy_cws.tagging.labeller import Labeller, labelling_of
from spacy_cws.tagging.labelling import NER, TAGGER, Labelling
from spacy_cws.tagging.model_files import CLASSES, WHAT, read_folder
from spacy_cws.tagging.name_lists import read_names
from spacy_cws.tagging.tagger import Tagger
from spacy_cws.tagging.word_classes import WordClasses, shared_word_classes

EMBEDDED = Path(__file__).parents[1] / "data" / "tagging"
# Each reads the words of the embedded segmenter of the same name.
EMBEDDED_BY_KIND = {TAGGER: ("default", "coarse"), NER: ("default",)}


def embedded_folder(kind: str, name: str) -> Path:
    return EMBEDDED / f"{kind}_{name}"


@functools.cache
def _embedded(kind: str, name: str) -> Labelling:
    return read_folder(embedded_folder(kind, name), kind, name)


def embedded_word_classes() -> WordClasses:
    return shared_word_classes((EMBEDDED / CLASSES).read_bytes())


def _parts(kind: str, model: Any, segmenter: Any, revision: str | None) -> tuple[Labelling, Segmenter]:
    own: Any
    if isinstance(model, Labeller) and model.kind == kind:
        labelling, own = labelling_of(model), model.segmenter
    elif not isinstance(model, str | os.PathLike):
        advice = ". Give a Segmenter as segmenter=" if isinstance(model, Segmenter) else ""
        raise InputTypeError(
            f"{WHAT[kind].capitalize()} is a name, a directory or an hf:// address, "
            f"not {type(model).__name__}{advice}"
        )
    elif isinstance(model, str) and model in EMBEDDED_BY_KIND[kind] and revision is None:
        labelling, own = _embedded(kind, model), model
    else:
        labelling, own = _in_directory(kind, model, revision)
    return labelling, load(own if segmenter is None else segmenter)


def _in_directory(kind: str, model: Any, revision: str | None) -> tuple[Labelling, Any]:
    """A pipeline with another tokenizer than ours gets the words of `default`."""
    name = os.fspath(model)
    is_remote = isinstance(model, str) and model.startswith("hf://")
    if (
        revision is None
        and not is_remote
        and (model in EMBEDDED_NAMES or not Path(model).expanduser().is_dir())
    ):
        raise ModelError(
            f"{name!r} is not {WHAT[kind]}: there is no such directory. Give a model's directory, "
            f"an hf:// address, or one of: {', '.join(EMBEDDED_BY_KIND[kind])}"
        )
    directory = locate(model, revision)
    folder = folder_of(directory, kind)
    if folder is None:
        raise ModelError(f"{name} does not hold {WHAT[kind]} of spacy-cws")
    return read_folder(folder, kind, name), directory if folder_of(directory, SEGMENTER) else "default"


def load_tagger(model: Any = "default", *, segmenter: Any = None, revision: str | None = None) -> Tagger:
    """An embedded tagger ("default" or "coarse"), a pipeline directory, or "hf://owner/name"."""
    return Tagger(*_parts(TAGGER, model, segmenter, revision))


def load_ner(
    model: Any = "default", *, segmenter: Any = None, names: Any = None, revision: str | None = None
) -> EntityFinder:
    """The embedded entity model, a pipeline directory, or "hf://owner/name". `names` add to its own."""
    labelling, segmenter = _parts(NER, model, segmenter, revision)
    if names is not None:
        labelling = dataclasses.replace(labelling, names=labelling.names | read_names(names))
    return EntityFinder(labelling, segmenter)
