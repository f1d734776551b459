"""Opening a model of any kind. `tagging` is imported on use, so that `load` starts sooner."""

import dataclasses
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from spacy_cws.annotator import Annotator, engine_of
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.lazy import cached
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving.embedded import EMBEDDED, EMBEDDED_NAMES, read_embedded
from spacy_cws.segmenting.saving.folders import read_directory
from spacy_cws.storage.container import NER, SEGMENTER, TAGGER, WHAT
from spacy_cws.storage.directory import folder_of

if TYPE_CHECKING:
    from spacy_cws.tagging.engine import LabelEngine
    from spacy_cws.tagging.entity_finder import EntityFinder
    from spacy_cws.tagging.labelling import Labelling
    from spacy_cws.tagging.tagger import Tagger

OpenModel: TypeAlias = "Segmenter | Tagger | EntityFinder"
# An embedded model's name, a pipeline directory, an hf:// address, or a model that is open already.
ModelSource: TypeAlias = "str | os.PathLike[str] | OpenModel"


def load(
    model: ModelSource = "default",
    user_dict: WordList | None = None,
    *,
    soft_dict: WordList | None = None,
    revision: str | None = None,
) -> Segmenter:
    """An embedded model ("default", "coarse" or "gsd"), a pipeline directory, or "hf://owner/name"."""
    if isinstance(model, Annotator):
        segmenter = model.segmenter
    elif isinstance(model, str) and model in EMBEDDED_NAMES and revision is None:
        segmenter = _embedded_segmenter(model)
    else:
        segmenter = Segmenter(read_directory(locate(model, revision)))
    if soft_dict is not None:
        segmenter = segmenter.with_soft_dict(soft_dict)
    return segmenter if user_dict is None else segmenter.with_user_dict(user_dict)


def load_tagger(
    model: ModelSource = "default",
    *,
    segmenter: "ModelSource | None" = None,
    soft_dict: WordList | None = None,
    user_dict: WordList | None = None,
    revision: str | None = None,
) -> "Tagger":
    """An embedded tagger ("default" or "coarse"), a pipeline directory, or "hf://owner/name"."""
    from spacy_cws.tagging.tagger import Tagger

    labelling, own = _labelling_and_segmenter(TAGGER, model, revision)
    return Tagger(labelling, load(own if segmenter is None else segmenter, user_dict, soft_dict=soft_dict))


def load_ner(
    model: ModelSource = "default",
    *,
    segmenter: "ModelSource | None" = None,
    names: WordList | None = None,
    amounts: bool | None = None,
    soft_dict: WordList | None = None,
    user_dict: WordList | None = None,
    revision: str | None = None,
) -> "EntityFinder":
    """The embedded entity model, a pipeline directory, or "hf://owner/name".

    `names` add to its own. `amounts` switches MONEY, PERCENT and QUANTITY on or off. None is as saved.
    """
    from spacy_cws.tagging.entity_finder import EntityFinder
    from spacy_cws.tagging.name_lists import read_names

    labelling, own = _labelling_and_segmenter(NER, model, revision)
    words = load(own if segmenter is None else segmenter, user_dict, soft_dict=soft_dict)
    if names is not None:
        usual = labelling.labels[0] if len(labelling.labels) == 1 else None
        labelling = dataclasses.replace(labelling, names=labelling.names | read_names(names, usual=usual))
    if amounts is not None:
        labelling = dataclasses.replace(labelling, amounts=bool(amounts))
    return EntityFinder(labelling, words)


_LOADERS: dict[str, Callable[..., OpenModel]] = {SEGMENTER: load, TAGGER: load_tagger, NER: load_ner}


def open_model(kind: str, model: ModelSource = "default", **settings: Any) -> OpenModel:
    """`load`, `load_tagger` or `load_ner`, for code that works with models of any kind."""
    return _LOADERS[kind](model, **settings)


def locate(model: object, revision: str | None = None) -> Path:
    """The directory of an embedded model's name, a path, or an hf:// address, which is downloaded."""
    if not isinstance(model, str | os.PathLike):
        raise InputTypeError(
            f"A model is a name, a directory or an hf:// address, not {type(model).__name__}"
        )
    if isinstance(model, str) and _is_on_hub(model):
        with naming_missing_packages():
            from spacy_cws.hub.download import download

            return download(model, revision)
    if revision is not None:
        raise InputError(f"Only an hf:// model has revisions, and {os.fspath(model)} is not one")
    if model in EMBEDDED_NAMES:
        return EMBEDDED / model
    if not os.path.isdir(os.path.expanduser(model)):
        raise ModelError(
            f"Unknown model {os.fspath(model)!r}: there is no such directory. "
            f"Give a model's directory, an hf:// address, or one of: {', '.join(EMBEDDED_NAMES)}"
        )
    return Path(model).expanduser()


def _is_on_hub(model: object) -> bool:
    return isinstance(model, str) and model.startswith("hf://")


@cached
def _embedded_segmenter(name: str) -> Segmenter:
    return Segmenter(read_embedded(name))


def _labelling_and_segmenter(
    kind: str, model: ModelSource, revision: str | None
) -> tuple["Labelling", ModelSource]:
    """A tagger's or an entity finder's model, and where the segmenter that belongs to it is."""
    from spacy_cws.tagging.embedded import EMBEDDED_BY_KIND, embedded_labelling
    from spacy_cws.tagging.labeller import Labeller
    from spacy_cws.tagging.model_files import read_folder

    if isinstance(model, Labeller) and model.kind == kind:
        return engine_of(cast("Labeller[LabelEngine]", model)).labelling, model
    if not isinstance(model, str | os.PathLike):
        advice = ""
        if isinstance(model, Segmenter):
            advice = f". A Segmenter gives only words: give {_LOADERS[kind].__name__}(segmenter=...) instead"
        raise InputTypeError(
            f"{WHAT[kind].capitalize()} is a name, a directory or an hf:// address, "
            f"not {type(model).__name__}{advice}"
        )
    name = os.fspath(model)
    if revision is None and not _is_on_hub(model):
        if model in EMBEDDED_BY_KIND[kind]:
            return embedded_labelling(kind, name), name
        if model in EMBEDDED_NAMES or not Path(model).expanduser().is_dir():
            raise ModelError(
                f"{name!r} is not {WHAT[kind]}: there is no such directory. Give a model's directory, "
                f"an hf:// address, or one of: {', '.join(EMBEDDED_BY_KIND[kind])}"
            )
    directory = locate(model, revision)
    folder = folder_of(directory, kind)
    if folder is None:
        raise ModelError(f"{name} does not hold {WHAT[kind]} of spacy-cws")
    # A pipeline with another tokenizer than ours gets the words of `default`.
    return read_folder(folder, kind, name), directory if folder_of(directory, SEGMENTER) else "default"
