"""The recipe with which a base model is trained further."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.learn.recipe_files import parse_recipe
from spacy_cws.learn.segmenting.recipe import Recipe, load_recipe
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import parts_of
from spacy_cws.settings import look_up


def continued_recipe(base: Contents, settings: Mapping[str, Any], recipe: Any = "default") -> Recipe:
    """The base fixes the kind of model and its features. A recipe can only say how to train them further."""
    character, word = parts_of(base.model)
    own = parse_recipe(base.recipe, "of the base model")
    own.pop("meta", None)
    own["rules"] = dataclasses.asdict(base.rules)
    own.setdefault("training", {})["prune"] = 0.0
    if name := own.get("trainer", {}).get("@trainers"):
        own["trainer"] |= look_up(registry.trainers, name, "trainer").fine_tuning_settings
    original = load_recipe(own)
    chosen = load_recipe(own if recipe == "default" else recipe, settings)
    if (chosen.structure, bool(chosen.word)) != (character.structure if character else None, bool(word)):
        raise RecipeError(
            f"The recipe {chosen.name} builds another kind of model than the base's ({base.model.kind}), "
            "or another tag scheme. Leave the recipe out to go on with the base's"
        )
    if chosen.groups != original.groups:
        raise RecipeError(
            "Fine-tuning keeps the base model's features. Leave the recipe's [features] as the base has them"
        )
    return dataclasses.replace(chosen, name=base.meta.get("recipe", chosen.name))
