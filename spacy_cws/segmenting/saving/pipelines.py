"""Saving a segmenter as a spaCy pipeline directory, alone or with a tagger or an entity model.

A directory holds one model of each kind. Saving a model replaces the one of its kind, and keeps the others.
"""

import dataclasses
import shutil
import warnings
from collections.abc import Callable
from pathlib import Path

from spacy_cws.errors import CWSWarning, InputError, ModelError
from spacy_cws.files.notices import NOTICES, write_notices
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.saving.embedded import EMBEDDED, EMBEDDED_NAMES
from spacy_cws.segmenting.saving.folders import read_directory, write_folder
from spacy_cws.segmenting.saving.model_files import write_files
from spacy_cws.segmenting.saving.naming import named_after
from spacy_cws.storage.container import MANIFEST, NER, folder_reader, read_manifest
from spacy_cws.storage.directory import TOKENIZER, component_name, pipeline_meta, staged
from spacy_cws.storage.file_names import SOFT_DICTIONARY, USER_DICTIONARY, WEIGHTS
from spacy_cws.storage.pipeline_files import (
    Component,
    Meta,
    description_of,
    read_components,
    write_pipeline_files,
)

# In meta.json: the segmenter was saved for its own sake, and did not merely come with a component.
_SAVED_ALONE = "cws_segmenter_saved_alone"
_DICTIONARIES = (USER_DICTIONARY, SOFT_DICTIONARY)


def save_segmenter(
    engine: WordEngine, directory: Path, lexicon_files: dict[str, bytes] | None = None
) -> None:
    engine, kept = named_after(engine, directory), read_components(directory)
    description = description_of([engine.meta, *(component.meta for component in kept)])
    _save(engine, kept, description | {_SAVED_ALONE: True}, directory, lexicon_files=lexicon_files)


def save_component(
    component: Component, write_model: Callable[[Path], None], engine: WordEngine, directory: Path
) -> None:
    """`write_model` fills the component's folder. The pipeline bears the name of the component's model."""
    check_segmenter_stays(engine, directory, component.name)
    kept = read_components(directory, but=component.name)
    description = description_of([component.meta, *(other.meta for other in kept), engine.meta])
    if _was_saved_alone(directory):
        description[_SAVED_ALONE] = True
    _save(engine, kept, description, directory, added=(component, write_model))


def holds_segmenter_to_keep(directory: Path, component: str) -> bool:
    """Whether a model for this component should be trained with the segmenter that the directory holds.

    It should, unless that is an embedded one which only came with the model that is now replaced.
    """
    if not (directory / TOKENIZER / MANIFEST).is_file():
        return False
    return _serves_more_than(directory, component) or not _holds_embedded_weights(directory)


def check_segmenter_stays(engine: WordEngine, directory: Path, component: str) -> None:
    """Refuse to save this component with a segmenter that would replace the user's own."""
    if not _serves_more_than(directory, component):
        return
    has_dictionary = any((directory / TOKENIZER / name).exists() for name in _DICTIONARIES)
    is_users_own = has_dictionary or not _holds_embedded_weights(directory)
    if is_users_own and not _is_held_in(engine, directory):
        raise InputError(
            f"{directory} holds a segmenter of your own, which saving a model with another segmenter would "
            f"replace. Choose a new directory, or keep it: give --model {directory}, or in Python save "
            f"model.with_segmenter(spacy_cws.load({str(directory)!r}))"
        )


def _save(
    engine: WordEngine,
    kept: list[Component],
    description: Meta,
    directory: Path,
    *,
    added: tuple[Component, Callable[[Path], None]] | None = None,
    lexicon_files: dict[str, bytes] | None = None,
) -> None:
    keeps_entities = any(component.name == component_name(NER) for component in kept)
    words_change = keeps_entities and not _is_held_in(engine, directory)
    components = [*kept, added[0]] if added else kept
    with staged(directory) as stage:
        write_folder(engine, stage / TOKENIZER, lexicon_files)
        if added:
            component, write_model = added
            write_model(stage / component.name)
        write_pipeline_files(stage, dataclasses.asdict(engine.rules), components, description)
        if (directory / NOTICES.name).is_file():
            shutil.copyfile(directory / NOTICES.name, stage / NOTICES.name)
        for meta in (engine.meta, *(component.meta for component in components)):
            write_notices(meta["credits"], stage)
    if words_change:
        warnings.warn(
            f"The entity model in {directory} is kept, and now reads the words of another segmenter than it "
            "was saved with. It is most accurate if you train it after the segmenter",
            CWSWarning,
            stacklevel=4,
        )


def _manifest(directory: Path) -> Meta:
    """That of the directory's segmenter, or nothing if it is damaged."""
    try:
        return read_manifest(folder_reader(directory / TOKENIZER), str(directory))
    except ModelError:
        return {}


def _was_saved_alone(directory: Path) -> bool:
    meta = pipeline_meta(directory)
    return bool(meta) and (bool(meta.get(_SAVED_ALONE)) or not meta.get("components"))


def _holds_other_component(directory: Path, component: str) -> bool:
    return any(name != component for name in pipeline_meta(directory).get("components") or ())


def _serves_more_than(directory: Path, component: str) -> bool:
    return _was_saved_alone(directory) or _holds_other_component(directory, component)


def _holds_embedded_weights(directory: Path) -> bool:
    meta = _manifest(directory).get("meta")
    return any(meta == _manifest(EMBEDDED / name)["meta"] for name in EMBEDDED_NAMES)


def _is_held_in(engine: WordEngine, directory: Path) -> bool:
    """Whether the engine is the directory's segmenter, perhaps with more entries in its dictionaries."""
    try:
        held, new = write_files(read_directory(directory)), write_files(engine)
    except ModelError:  # a damaged segmenter is nothing to keep
        return True
    return held[WEIGHTS] == new[WEIGHTS] and held.keys() <= new.keys()
