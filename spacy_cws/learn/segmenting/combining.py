"""`combine`: a character model and a word model become one that decodes them jointly."""

import dataclasses
from typing import Any

from spacy_cws.annotator import engine_of
from spacy_cws.corpora.reading import read_corpus
from spacy_cws.errors import ModelError
from spacy_cws.learn.recipe_files import parse_recipe, recipe_text
from spacy_cws.learn.segmenting.calibration import joined
from spacy_cws.learn.segmenting.folded_corpus import Gold, in_pieces
from spacy_cws.learn.segmenting.provenance import combined_meta
from spacy_cws.loading import load
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.dual import Joint
from spacy_cws.segmenting.models.word import WordModel
from spacy_cws.settings import build


def _with_both_dictionaries(first: WordEngine, second: WordEngine) -> WordEngine:
    """The first, which holds where the two differ on a word."""
    both = dataclasses.replace(first, dictionary=None, soft_dictionary=None)
    for part in (second, first):
        if part.dictionary:
            both = both.with_user_entries(part.dictionary.entries)
        if part.soft_dictionary:
            both = both.with_soft_entries(part.soft_dictionary.entries)
    return both


def combine(
    character_model: Any, word_model: Any, *, dev: Any = None, ratio: float | None = None
) -> Segmenter:
    """Join two models for dual decomposition, with the first one's rules. `dev` fits the ratio."""
    first, second = engine_of(load(character_model)), engine_of(load(word_model))
    if isinstance(first.model, WordModel) and isinstance(second.model, CharacterModel):
        raise ModelError(
            "The two models are in the wrong order: the character model comes first, then the word model"
        )
    if not isinstance(first.model, CharacterModel):
        raise ModelError(
            f"The first model must be a character model (crf, latent or margin), not {first.model.kind}"
        )
    if not isinstance(second.model, WordModel):
        raise ModelError(
            f"The second model must be a word model (recipe perceptron), not a {second.model.kind} model"
        )
    joint = build(Joint, {} if ratio is None else {"ratio": ratio}, "dual")
    gold = Gold.of(in_pieces(read_corpus(dev)), first.rules) if dev is not None and ratio is None else None
    model = joined(first.model, second.model, joint, gold)
    config = parse_recipe(first.recipe, "of the character model")
    config.get("meta", {}).pop("name", None)  # the result is another model
    config |= {"word": parse_recipe(second.recipe, "of the word model").get("word", {})}
    config |= {"dual": dataclasses.asdict(model.joint)}
    engine = dataclasses.replace(
        _with_both_dictionaries(first, second),
        model=model,
        meta=combined_meta(first.meta, second.meta),
        recipe=recipe_text(config),
    )
    return Segmenter(engine)
