"""Pipelines with our tokenizer: making one, and changing one."""

from typing import Any, cast

import spacy
from spacy.language import Language

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputTypeError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.loading import ModelSource, load
from spacy_cws.pipeline.lexical import extend_attributes
from spacy_cws.pipeline.model_holder import APPLIED
from spacy_cws.pipeline.tokenizer import Tokenizer
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.storage.directory import TOKENIZER
from spacy_cws.storage.pipeline_files import LEXICAL_ATTRIBUTES, TOKENIZER_NAME, description_of


def attach(
    nlp: Language,
    model: ModelSource = "default",
    user_dict: WordList | None = None,
    *,
    soft_dict: WordList | None = None,
    revision: str | None = None,
) -> Language:
    """Give `nlp` this tokenizer, in its config too, so that it can be saved and loaded. Returns `nlp`."""
    if not isinstance(nlp, Language):
        raise InputTypeError(f"attach expects a spaCy pipeline, not {type(nlp).__name__}")
    nlp.tokenizer = Tokenizer(nlp.vocab, load(model, user_dict, soft_dict=soft_dict, revision=revision))
    # The vocabulary stays as it is, and so must the setting that describes it.
    kept = {key: value for key, value in nlp.config["nlp"]["tokenizer"].items() if key == LEXICAL_ATTRIBUTES}
    nlp.config["nlp"]["tokenizer"] = {"@tokenizers": TOKENIZER_NAME, **kept}
    nlp.config["initialize"]["tokenizer"] = {}
    nlp.meta.get(APPLIED, {}).pop(TOKENIZER, None)
    if user_dict is None and soft_dict is None:
        _name_in_config(nlp, model)
    return nlp


def _name_in_config(nlp: Language, model: Any) -> None:
    """So that `spacy train`, given this config alone, tokenizes as `nlp` does. Paths could go stale."""
    if isinstance(model, str) and model in EMBEDDED_NAMES and model != "default":
        nlp.config["initialize"]["tokenizer"]["model"] = model
        cast(Tokenizer, nlp.tokenizer).initialize(
            nlp=nlp, model=model
        )  # which notes that it has been applied


def blank(
    model: ModelSource = "default",
    user_dict: WordList | None = None,
    *,
    soft_dict: WordList | None = None,
    revision: str | None = None,
) -> Language:
    """A "zh" pipeline with nothing but this tokenizer, and with wider `like_num` and `is_stop`."""
    nlp = attach(spacy.blank("zh"), model, user_dict, soft_dict=soft_dict, revision=revision)
    segmenter = cast(Tokenizer, nlp.tokenizer).segmenter
    extend_attributes(nlp.vocab)
    nlp.config["nlp"]["tokenizer"][LEXICAL_ATTRIBUTES] = True
    nlp.meta.update(description_of([engine_of(segmenter).meta]))
    return nlp
