"""A model that its user has not named takes the name of the folder that it is saved to."""

import dataclasses
import os

from spacy_cws.segmenting.engine import WordEngine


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
    folder_name = os.path.basename(os.path.abspath(os.path.expanduser(folder)))
    readable = os.fsencode(folder_name).decode("utf-8", "replace")
    return dataclasses.replace(engine, meta=engine.meta | {"name": readable or name})
