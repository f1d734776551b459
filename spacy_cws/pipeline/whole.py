"""The pipeline that `spacy.load("spacy_cws")` gives: words, sentences, entities, tags and lemmas."""

from collections.abc import Mapping
from typing import Any

from spacy import util
from spacy.language import Language
from spacy.util import dict_to_dot, load_config_from_str

from spacy_cws import __version__
from spacy_cws.annotator import engine_of
from spacy_cws.pipeline.label_component import LabelComponent
from spacy_cws.pipeline.tokenizer import Tokenizer
from spacy_cws.storage.pipeline_files import description_of

# Entities come before tags, so that the parts of a token that an entity splits are tagged.
_CONFIG = """
[nlp]
lang = "zh"
pipeline = ["cws_sentences", "cws_ner", "cws_tagger"]

[nlp.tokenizer]
@tokenizers = "spacy_cws.Tokenizer.v1"
lexical_attributes = true

[nlp.tokenizer.rules]

[components]

[components.cws_sentences]
factory = "cws_sentences"

[components.cws_ner]
factory = "cws_ner"
split_tokens = true
amounts = true

[components.cws_tagger]
factory = "cws_tagger"

[initialize]

[initialize.tokenizer]
"""
_DESCRIPTION = {
    "name": "cws",
    "version": __version__,
    "description": "Chinese words, sentences, entities, tags, lemmas and noun chunks",
}


def load_whole_pipeline(config: Mapping[str, Any] | None = None, **arguments: Any) -> Language:
    """The arguments are those of `spacy.load`."""
    settings = util.dot_to_dict(dict_to_dot(dict(config or {}), for_overrides=True))
    nlp = util.load_model_from_config(
        load_config_from_str(_CONFIG, interpolate=False).merge(settings), auto_fill=True, **arguments
    )
    models = [part.labelling.meta for _, part in nlp.components if isinstance(part, LabelComponent)]
    if isinstance(nlp.tokenizer, Tokenizer):
        models.append(engine_of(nlp.tokenizer.segmenter).meta)
    nlp.meta.update(description_of([_DESCRIPTION | {"license": "", "credits": ""}, *models]))
    return nlp
