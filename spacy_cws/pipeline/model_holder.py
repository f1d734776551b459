"""What the tokenizer and the components share: a model found when needed, and saved with the pipeline."""

import copyreg
import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.util import registry

from spacy_cws.errors import InputError
from spacy_cws.files.notices import write_notices
from spacy_cws.files.source_kinds import WordList

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter

# The key in nlp.meta of a digest of the [initialize] settings that each holder has already acted on.
APPLIED = "cws_initialized"
TOKENIZER = "tokenizer"
_SETTINGS = ("model", "user_dict", "soft_dict", "revision")


def place_for_notices(path: Path, name: str, exclude: Sequence[str]) -> Path:
    """The top of the pipeline's directory, where `spacy package` looks, or for a part saved alone, its own.

    `nlp.to_disk` shows itself by naming the folder after the part, and by excluding the vocabulary.
    """
    if "vocab" in exclude:
        return next((folder.parent for folder in (path, path.parent) if folder.name == name), path)
    return path


class ModelHolder:
    """A model comes from a saved pipeline, else from [initialize], else from `_fallback`."""

    name: str
    _segmenter: "Segmenter | None" = None
    _nlp: Language | None = None
    _named_model: str | None = None  # from the component's own config
    _has_read_config = False

    def _hold(self, segmenter: "Segmenter") -> None:
        self._segmenter = segmenter

    def _fallback(self) -> "Segmenter":
        from spacy_cws.loading import load

        return load()

    def _own(self) -> "Segmenter | None":
        """Reads [initialize] by itself, since spaCy does not initialize a frozen component."""
        if self._segmenter is None and not self._has_read_config:
            self._apply(self._nlp, **self._configured())
            self._has_read_config = True
        return self._segmenter

    @property
    def segmenter(self) -> "Segmenter":
        return self._own() or self._fallback()

    @segmenter.setter
    def segmenter(self, segmenter: "Segmenter") -> None:
        from spacy_cws.loading import load

        self._hold(load(segmenter))

    def _configured(self) -> dict[str, Any]:
        def section(config: Any) -> dict[str, Any]:
            block = config.get("initialize", {})
            found = (
                block.get(TOKENIZER) if self.name == TOKENIZER else block.get("components", {}).get(self.name)
            )
            return {key: value for key, value in (found or {}).items() if key in _SETTINGS}

        if self._nlp is None or not section(self._nlp.config):
            return {}
        return registry.resolve(section(self._nlp.config.interpolate()))

    def _apply(
        self,
        nlp: Language | None,
        model: Any = None,
        user_dict: WordList | None = None,
        revision: str | None = None,
        soft_dict: WordList | None = None,
    ) -> None:
        """Settings act once. They are saved with the pipeline, whose model must outlive the paths in them."""
        # Digests that were saved before there was a soft_dict must stay valid.
        settings = [model, user_dict, revision] + ([] if soft_dict is None else [soft_dict])
        if all(setting is None for setting in settings) and not self._named_model:
            return
        from spacy_cws.loading import load

        digest = hashlib.sha256(json.dumps(settings, default=id).encode()).hexdigest()[:16]
        applied = {} if nlp is None else nlp.meta.get(APPLIED, {})
        if self._segmenter is None or applied.get(self.name) != digest:
            if model is None:
                model = self._segmenter or self._named_model or self._fallback()
            if revision is not None and not isinstance(model, str):
                raise InputError(f"The revision of {self.name} needs a model, as in hf://owner/name")
            self._hold(load(model, user_dict, soft_dict=soft_dict, revision=revision))
        if nlp is not None:
            nlp.meta[APPLIED] = applied | {self.name: digest}

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        from spacy_cws.annotator import engine_of
        from spacy_cws.segmenting.saving.model_files import to_bytes

        return to_bytes(engine_of(self.segmenter))

    def from_bytes(self, data: bytes, *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.segmenter import Segmenter
        from spacy_cws.segmenting.saving.model_files import from_bytes

        self._hold(Segmenter(from_bytes(data)))
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> None:
        from spacy_cws.annotator import engine_of
        from spacy_cws.segmenting.saving.folders import write_folder

        engine = engine_of(self.segmenter)
        write_folder(engine, Path(path))
        write_notices(engine.meta["credits"], place_for_notices(Path(path), self.name, exclude))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Sequence[str] = ()) -> Self:
        from spacy_cws.segmenter import Segmenter
        from spacy_cws.segmenting.saving.folders import read_folder

        self._hold(Segmenter(read_folder(Path(path))))
        return self


class PicklablePipe(Pipe):
    name: str

    def _state(self) -> dict[str, Any]:
        return vars(self) | {"name": self.name}

    # Pipe's own pickling can be neither told what to leave out nor relied on with a cycle through `nlp`.
    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self._state()  # type: ignore[attr-defined]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)


class Component(ModelHolder, PicklablePipe):
    def __init__(self, nlp: Language, name: str, named_model: str | None) -> None:
        self._nlp, self.name, self._named_model = nlp, name, named_model
