"""Pipelines with our tokenizer: making one, changing one, saving one."""

import dataclasses
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import spacy
from spacy.language import Language

from spacy_cws import __version__
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputTypeError
from spacy_cws.learn.naming import named_after, placeholder_name
from spacy_cws.loading import load
from spacy_cws.pipeline.lexical import extend_attributes
from spacy_cws.pipeline.model_holder import APPLIED
from spacy_cws.pipeline.tokenizer import TOKENIZER_NAME, Tokenizer
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.saving.folders import write_folder
from spacy_cws.storage.directory import TOKENIZER, staged

if TYPE_CHECKING:
    from spacy_cws.tagging.labelling import Labelling

UNNAMED = "is_named_after_folder"  # in the description of a tagger or an entity model
_LEXICAL = "lexical_attributes"


def attach(
    nlp: Language,
    model: Any = "default",
    user_dict: Any = None,
    *,
    soft_dict: Any = None,
    revision: str | None = None,
) -> Language:
    """Give `nlp` this tokenizer, in its config too, so that it can be saved and loaded. Returns `nlp`."""
    if not isinstance(nlp, Language):
        raise InputTypeError(f"attach expects a spaCy pipeline, not {type(nlp).__name__}")
    nlp.tokenizer = Tokenizer(nlp.vocab, load(model, user_dict, soft_dict=soft_dict, revision=revision))
    # The vocabulary stays as it is, and so must the setting that describes it.
    kept = {key: value for key, value in nlp.config["nlp"]["tokenizer"].items() if key == _LEXICAL}
    nlp.config["nlp"]["tokenizer"] = {"@tokenizers": TOKENIZER_NAME, **kept}
    nlp.config["initialize"]["tokenizer"] = {}
    nlp.meta.get(APPLIED, {}).pop(TOKENIZER, None)
    return nlp


def blank(
    model: Any = "default", user_dict: Any = None, *, soft_dict: Any = None, revision: str | None = None
) -> Language:
    """A "zh" pipeline with nothing but this tokenizer, and with wider `like_num` and `is_stop`."""
    segmenter = load(model, user_dict, soft_dict=soft_dict, revision=revision)
    nlp, meta = attach(spacy.blank("zh"), segmenter), engine_of(segmenter).meta
    extend_attributes(nlp.vocab)
    nlp.config["nlp"]["tokenizer"][_LEXICAL] = True
    _describe(nlp, meta)
    if meta.get("scores"):
        nlp.meta["performance"] = {"token_f": meta["scores"][0]["f"]}
    return nlp


def _describe(nlp: Language, meta: dict[str, Any]) -> None:
    nlp.meta["name"] = package_name(meta["name"])
    nlp.meta.update({key: meta[key] for key in ("version", "description", "license")})
    nlp.meta["sources"] = [{"name": line} for line in dict.fromkeys(meta["credits"].splitlines())]
    nlp.meta["requirements"] = [f"spacy-cws>={__version__}"]


def package_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_") or "cws"


def save_pipeline(
    segmenter: Segmenter, directory: Path, lexicon_files: dict[str, bytes] | None = None
) -> None:
    segmenter = Segmenter(named_after(engine_of(segmenter), directory))
    _write(blank(segmenter), segmenter, directory, lexicon_files)


def save_labelling(labelling: "Labelling", segmenter: Segmenter, directory: Path) -> None:
    """The pipeline bears the name of its tagger or entity finder, and the terms of both its models."""
    if labelling.meta["name"] == placeholder_name(labelling.kind):
        name = os.fsencode(os.path.basename(os.path.abspath(directory))).decode("utf-8", "replace")
        labelling = dataclasses.replace(labelling, meta=labelling.meta | {"name": name, UNNAMED: True})
    nlp, meta, words = blank(segmenter), labelling.meta, engine_of(segmenter).meta
    component: Any = nlp.add_pipe(f"cws_{labelling.kind}", config={"model": None})
    component.hold(labelling)
    licences = (part for model in (meta, words) for part in model["license"].split(" AND ") if part)
    credits = "\n".join(filter(None, [meta["credits"], words["credits"]]))
    _describe(nlp, meta | {"license": " AND ".join(dict.fromkeys(licences)), "credits": credits})
    nlp.meta.pop("performance", None)  # the segmenter's scores are of other data
    _write(nlp, segmenter, directory)


def _write(
    nlp: Language, segmenter: Segmenter, directory: Path, lexicon_files: dict[str, bytes] | None = None
) -> None:
    # The rules stand in the config too, for users to edit.
    nlp.config["nlp"]["tokenizer"]["rules"] = dataclasses.asdict(engine_of(segmenter).rules)
    with staged(directory) as stage:
        nlp.to_disk(stage, exclude=[TOKENIZER])
        write_folder(engine_of(segmenter), stage / TOKENIZER, lexicon_files)
