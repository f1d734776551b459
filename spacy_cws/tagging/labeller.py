"""What a Tagger and an EntityFinder share: each labels the words of a segmenter."""

import os
from collections.abc import Callable
from typing import Any, ClassVar, Self, TypeVar

from spacy_cws.annotator import Annotator, engine_of
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.directory import check_output
from spacy_cws.tagging import model_files
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.labelling import Labelling

LabelEngineType = TypeVar("LabelEngineType", bound=LabelEngine)


class Labeller(Annotator[LabelEngineType]):
    segmenter: Segmenter
    _engine_type: ClassVar[type[Any]]

    def __init__(self, labelling: Labelling, segmenter: Segmenter) -> None:
        super().__init__(self._engine_type(labelling, engine_of(segmenter)))
        vars(self)["segmenter"] = segmenter

    def __reduce__(self) -> tuple[Callable[..., "Labeller[Any]"], tuple[Any, ...]]:
        return _from_bytes, (type(self), model_files.to_bytes(self._engine.labelling), self.segmenter)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._engine.meta['name']!r}>"

    def with_segmenter(self, segmenter: Segmenter) -> Self:
        """The same model, reading the words of another segmenter."""
        return type(self)(self._engine.labelling, segmenter)

    @naming_missing_packages()
    def save(self, directory: str | os.PathLike[str]) -> None:
        """Write a spaCy pipeline directory, with the segmenter as its tokenizer.

        A model of the other kind that the directory holds is kept.
        """
        from spacy_cws.tagging.saving import save_labelling

        save_labelling(self._engine, check_output(directory))


def _from_bytes(kind: type[Labeller[Any]], data: bytes, segmenter: Segmenter) -> Labeller[Any]:
    """Stored pickles name this function."""
    return kind(model_files.from_bytes(data, kind.kind), segmenter)
