"""Saving a tagger or an entity model as a component of a spaCy pipeline directory."""

import dataclasses
import functools
from pathlib import Path
from typing import Any

from spacy_cws.segmenting.saving.naming import UNNAMED, folder_name, placeholder_name
from spacy_cws.segmenting.saving.pipelines import save_component
from spacy_cws.storage.directory import component_name
from spacy_cws.storage.pipeline_files import Component
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.entity_engine import EntityEngine
from spacy_cws.tagging.model_files import write_folder


def save_labelling(engine: LabelEngine, directory: Path) -> None:
    labelling, name = engine.labelling, component_name(engine.labelling.kind)
    if labelling.meta["name"] == placeholder_name(labelling.kind):
        meta = labelling.meta | {"name": folder_name(directory), UNNAMED: True}
        labelling = dataclasses.replace(labelling, meta=meta)
    config: dict[str, Any] = {"factory": name, "model": None}
    labels = tuple(dict.fromkeys(labelling.labels))
    if isinstance(engine, EntityEngine):
        config["split_tokens"] = True  # so that the Doc's entities are exactly those of `find`
        labels = engine.labels
    component = Component(name, config, labels, labelling.meta)
    save_component(component, functools.partial(write_folder, labelling), engine.word_engine, directory)
