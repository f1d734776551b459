"""Opening a model."""

import functools
import os
from pathlib import Path
from typing import Any

from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.directory import read_directory
from spacy_cws.storage.embedded import EMBEDDED, EMBEDDED_NAMES, read_embedded


def locate(model: Any, revision: str | None = None) -> Path:
    """The directory of an embedded model's name, a path, or an hf:// address, which is downloaded."""
    if not isinstance(model, str | os.PathLike):
        raise InputTypeError(
            f"A model is a name, a directory or an hf:// address, not {type(model).__name__}"
        )
    if isinstance(model, str) and model.startswith("hf://"):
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


@functools.cache
def _embedded(name: str) -> Segmenter:
    return Segmenter(read_embedded(name))


def load(
    model: str | os.PathLike[str] | Segmenter = "default",
    user_dict: Any = None,
    *,
    soft_dict: Any = None,
    revision: str | None = None,
) -> Segmenter:
    """An embedded model ("default", "coarse" or "gsd"), a pipeline directory, or "hf://owner/name"."""
    if isinstance(model, Segmenter):
        segmenter = model
    elif isinstance(model, str) and model in EMBEDDED_NAMES and revision is None:
        segmenter = _embedded(model)
    else:
        segmenter = Segmenter(read_directory(locate(model, revision)))
    if soft_dict is not None:
        segmenter = segmenter.with_soft_dict(soft_dict)
    return segmenter if user_dict is None else segmenter.with_user_dict(user_dict)
