"""The files that make a directory of models a spaCy pipeline: config.cfg, meta.json and vocab/.

They are written without making a pipeline, so a model can be saved without knowing of its spaCy component.
"""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from spacy_cws import __version__
from spacy_cws.errors import ModelError
from spacy_cws.storage.container import folder_reader, read_manifest
from spacy_cws.storage.directory import LABELLER_COMPONENTS, pipeline_meta

TOKENIZER_NAME = "spacy_cws.Tokenizer.v1"
LEXICAL_ATTRIBUTES = "lexical_attributes"  # a setting of the tokenizer

Meta = dict[str, Any]


class Component(NamedTuple):
    """What a pipeline's config and meta say of a tagger or an entity model."""

    name: str  # of the component, and of its folder
    config: dict[str, Any]
    labels: Sequence[str]
    meta: Meta  # the model's own


def package_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_") or "cws"


def description_of(models: Sequence[Meta]) -> Meta:
    """The part of meta.json for a pipeline of these models: the first one's name, and the terms of all."""
    licences = (part for model in models for part in model["license"].split(" AND ") if part)
    credits = (line for model in models for line in model["credits"].splitlines())
    description = {
        "name": package_name(models[0]["name"]),
        "version": models[0]["version"],
        "description": models[0]["description"],
        "license": " AND ".join(dict.fromkeys(licences)),
        "sources": [{"name": line} for line in dict.fromkeys(credits)],
        "requirements": [f"spacy-cws>={__version__}"],
    }
    if len(models) == 1 and models[0].get("scores"):  # a segmenter's scores say nothing of other components
        description["performance"] = {"token_f": models[0]["scores"][0]["f"]}
    return description


def read_components(directory: Path, but: str | None = None) -> list[Component]:
    """The tagger and the entity model of a directory that `check_output` has accepted, but for one."""
    meta = pipeline_meta(directory)
    names = [name for name in meta.get("components") or () if name != but]
    if not names:
        return []
    from spacy.util import load_config

    try:
        configs = load_config(directory / "config.cfg", interpolate=True)["components"]
        return [
            Component(
                name,
                configs[name],
                meta.get("labels", {}).get(name, []),
                read_manifest(folder_reader(directory / name), str(directory / name))["meta"],
            )
            for name in names
        ]
    except (OSError, ValueError, KeyError, AttributeError, ModelError) as error:
        raise ModelError(f"The pipeline in {directory} is damaged. Choose a new directory") from error


def write_pipeline_files(
    directory: Path, rules: Mapping[str, bool], components: Sequence[Component], description: Meta
) -> None:
    """The segmenter's `rules` stand in the config too, for users to edit."""
    from spacy import about
    from spacy.language import DEFAULT_CONFIG
    from spacy.util import get_minor_version_range
    from spacy.vocab import Vocab

    components = sorted(components, key=lambda component: LABELLER_COMPONENTS.index(component.name))
    names = [component.name for component in components]
    config = DEFAULT_CONFIG.copy()
    tokenizer = {"@tokenizers": TOKENIZER_NAME, LEXICAL_ATTRIBUTES: True, "rules": dict(rules)}
    config["nlp"].update(lang="zh", pipeline=names, tokenizer=tokenizer)
    config["components"] = {component.name: component.config for component in components}
    config.setdefault("pretraining", {})
    config.to_disk(directory / "config.cfg")
    meta = {
        "lang": "zh",
        **description,
        "spacy_version": get_minor_version_range(about.__version__),
        **dict.fromkeys(("author", "email", "url"), ""),
        "vectors": {"width": 0, "vectors": 0, "keys": 0, "name": None, "mode": "default"},
        "labels": {component.name: list(component.labels) for component in components},
        "pipeline": names,
        "components": names,
        "disabled": [],
    }
    text = json.dumps(meta, indent=2, ensure_ascii=False) + "\n"
    (directory / "meta.json").write_bytes(text.encode("utf-8", "replace"))
    Vocab().to_disk(directory / "vocab")
