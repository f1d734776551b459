"""A model that its user has not named takes the name of the folder that it is saved to."""

import dataclasses
import os

from spacy_cws.segmenting.engine import WordEngine

UNNAMED = "is_named_after_folder"  # in the description of a tagger or an entity model


def placeholder_name(recipe_name: str) -> str:
    """What an unnamed model is called until it is saved."""
    return f"cws_{recipe_name}"


def has_chosen_name(engine: WordEngine) -> bool:
    """A name that was set for the training stands in the recipe too, unlike a placeholder or a folder's."""
    name = engine.meta["name"]
    return f'name = "{name}"' in engine.recipe.splitlines()


def named_after(engine: WordEngine, folder: str | os.PathLike[str]) -> WordEngine:
    """With the folder's name in place of a placeholder. Any other name stays."""
    name = engine.meta["name"]
    if has_chosen_name(engine) or name != placeholder_name(engine.meta.get("recipe", "")):
        return engine
    return dataclasses.replace(engine, meta=engine.meta | {"name": folder_name(folder) or name})


def folder_name(folder: str | os.PathLike[str]) -> str:
    name = os.path.basename(os.path.abspath(os.path.expanduser(folder)))
    return os.fsencode(name).decode("utf-8", "replace")
