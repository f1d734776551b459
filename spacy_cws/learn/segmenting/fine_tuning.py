"""How a base model is trained further."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.learn.recipe_files import parse_recipe
from spacy_cws.learn.segmenting.recipe import AUTO, Recipe, TrainingSettings, load_recipe
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.features.lexicon import Entry, Lexicon
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.models.dual import DualModel, parts_of
from spacy_cws.settings import look_up

_RULES_OF_A_STANDARD = ("dashes", "units", "programming", "compound_units")


def continued_recipe(
    base: WordEngine, settings: Mapping[str, Any], recipe: Any = "default", has_new_standard: bool = False
) -> Recipe:
    """The base fixes the kind of model and its features. A recipe can only say how to train them further."""
    character, word = parts_of(base.model)
    own = parse_recipe(base.recipe, "of the base model")
    own.pop("meta", None)
    own["rules"] = dataclasses.asdict(base.rules)
    own.setdefault("training", {})["prune"] = 0.0
    if name := own.get("trainer", {}).get("@trainers"):
        trainer = look_up(registry.trainers, name, "trainer")
        own["trainer"] |= trainer.fine_tuning_settings | (
            trainer.new_standard_settings if has_new_standard else {}
        )
    if has_new_standard:
        own["training"] |= {"retention": 0.0, "holdout": TrainingSettings.holdout}
        own["rules"] |= dict.fromkeys(_RULES_OF_A_STANDARD, AUTO)
    original = load_recipe(own)
    chosen = load_recipe(own if recipe == "default" else recipe, settings)
    if (chosen.structure, bool(chosen.word)) != (character.structure if character else None, bool(word)):
        raise RecipeError(
            f"The recipe {chosen.name} builds another kind of model than the base's ({base.model.kind}), "
            "or another tag scheme. Leave the recipe out to use the base's"
        )
    if chosen.groups != original.groups:
        raise RecipeError(
            "Fine-tuning keeps the base model's features. Leave the recipe's [features] as the base has them"
        )
    return dataclasses.replace(chosen, name=base.meta.get("recipe", chosen.name))


def with_counts_set_aside(model: Model) -> Model:
    """The counts of its training words become those of an auxiliary standard.

    The main counts then say what the new corpus takes for a word, and are not mixed with another opinion.
    """
    if isinstance(model, DualModel):
        character, word = model.character, model.word
        new = with_counts_set_aside(character)
        lexicon = new.lexicon if word.lexicon is character.lexicon else with_counts_set_aside(word).lexicon
        return dataclasses.replace(model, character=new, word=dataclasses.replace(word, lexicon=lexicon))  # type: ignore[arg-type]
    entries = {
        word: Entry(0, max(entry.count, entry.auxiliary), entry.outside, entry.tag)
        for word, entry in model.lexicon.entries().items()
    }
    return dataclasses.replace(model, lexicon=Lexicon.of(entries, model.lexicon.alphabet))  # type: ignore[type-var]
