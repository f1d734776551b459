"""What a tagger or an entity model puts into the container."""

import dataclasses
import json
from pathlib import Path

from spacy_cws.errors import ModelError
from spacy_cws.storage import container
from spacy_cws.storage.container import NER, TAGGER, WHAT
from spacy_cws.storage.directory import replace_files
from spacy_cws.storage.file_names import CHAIN_WEIGHTS, LABELLER_FILES, NAMES, NEW_NAMES, WORD_CLASSES
from spacy_cws.tagging.entity_states import n_states_for
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.model import read_model
from spacy_cws.tagging.probabilities import Calibration
from spacy_cws.tagging.tag_sets import UNIVERSAL_TAGS
from spacy_cws.tagging.word_classes import shared_word_classes
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, PATTERN_PREFIX, checked_pattern, read_saved_tags

SHARED_CLASSES = f"../{WORD_CLASSES}"  # the embedded models have one list between them


def write_files(labelling: Labelling, classes_name: str = WORD_CLASSES) -> container.Files:
    model = labelling.model
    files = {CHAIN_WEIGHTS: model.data, classes_name: model.classes.data}
    for file_name, names in ((NAMES, labelling.names), (NEW_NAMES, labelling.new_names)):
        if names:
            files[file_name] = container.line_file(json.dumps(p, ensure_ascii=False) for p in names.items())
    description = model.description() | {"labels": list(labelling.labels)}
    if labelling.kind == TAGGER:
        description |= {"universals": list(labelling.universals), "meanings": labelling.meanings}
    else:
        description |= {
            "amounts": labelling.amounts,
            "calibration": dataclasses.asdict(labelling.calibration),
        }
    return container.with_manifest(files, description, kind=labelling.kind, meta=labelling.meta)


def _texts(values: object, what: str) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise ValueError(f"its {what} must be a list of texts")
    return tuple(values)


def _read_names(data: bytes) -> dict[str, str]:
    names = read_saved_tags(container.lines_in(data))
    for name in names:
        if name.startswith(PATTERN_PREFIX):
            checked_pattern(name.removeprefix(PATTERN_PREFIX))
        elif len(name) > MAX_ENTRY_LENGTH or "\n" in name:
            raise ValueError(f"{name!r:.40} cannot be a listed name")
    return names


def read_files(read: container.Reader, name: str, kind: str) -> Labelling:
    """`name` is for messages."""
    manifest = container.read_manifest(read, name)
    if manifest["kind"] != kind:
        raise ModelError(
            f"The model {name} is {WHAT.get(str(manifest['kind']), 'of another kind')}, not {WHAT[kind]}"
        )
    with container.checking(name):
        files = container.checked_files(read, manifest, (*LABELLER_FILES, SHARED_CLASSES))
        description = manifest["model"]
        labels, universals = _texts(description["labels"], "labels"), description.get("universals", [])
        if kind == TAGGER and (len(universals) != len(labels) or not set(universals) <= set(UNIVERSAL_TAGS)):
            raise ValueError("each of its tags must have a universal tag")
        classes = shared_word_classes(files[SHARED_CLASSES if SHARED_CLASSES in files else WORD_CLASSES])
        _ = classes.tables  # which checks them
        n_states = len(labels) if kind == TAGGER else n_states_for(len(labels))
        return Labelling(
            kind,
            read_model(description, files[CHAIN_WEIGHTS], classes, n_states, by_pieces=kind == NER),
            labels,
            container.checked_meta(manifest["meta"]),
            _texts(universals, "universal tags"),
            {str(tag): str(meaning) for tag, meaning in description.get("meanings", {}).items()},
            _read_names(files.get(NAMES, b"")),
            bool(description.get("amounts")),
            Calibration(**description.get("calibration", {})),
            _read_names(files.get(NEW_NAMES, b"")),
        )


def read_folder(folder: Path, kind: str, name: str | None = None) -> Labelling:
    return read_files(container.folder_reader(folder), name or str(folder), kind)


def write_folder(labelling: Labelling, folder: Path) -> None:
    replace_files(folder, write_files(labelling), LABELLER_FILES)


def to_bytes(labelling: Labelling) -> bytes:
    return container.packed(write_files(labelling))


def from_bytes(data: bytes, kind: str) -> Labelling:
    return read_files(container.bytes_reader(data), container.IN_BYTES, kind)
