"""Opening a model."""

import functools
import os
from typing import Any

from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.directory import EMBEDDED, EMBEDDED_NAMES, locate, read_directory


@functools.cache
def _embedded(name: str) -> Segmenter:
    return Segmenter(read_directory(EMBEDDED / name))


def load(
    model: str | os.PathLike[str] | Segmenter = "default",
    user_dict: Any = None,
    *,
    revision: str | None = None,
) -> Segmenter:
    """An embedded model ("default" or "gsd"), a pipeline directory, or "hf://owner/name" at a revision."""
    if isinstance(model, Segmenter):
        segmenter = model
    elif isinstance(model, str) and model in EMBEDDED_NAMES and revision is None:
        segmenter = _embedded(model)
    else:
        segmenter = Segmenter(read_directory(locate(model, revision)))
    return segmenter if user_dict is None else segmenter.with_user_dict(user_dict)
