"""A model that its user has not named takes the name of the folder that it is saved to."""

import dataclasses
import os

from spacy_cws.models.contents import Contents


def placeholder_name(recipe_name: str) -> str:
    """What an unnamed model is called until it is saved."""
    return f"cws_{recipe_name}"


def has_chosen_name(contents: Contents) -> bool:
    """A name that was set for the training stands in the recipe too, unlike a placeholder or a folder's."""
    name = contents.meta["name"]
    return f'name = "{name}"' in contents.recipe.splitlines()


def named_after(contents: Contents, folder: str | os.PathLike[str]) -> Contents:
    """With the folder's name in place of a placeholder. Any other name stays."""
    name = contents.meta["name"]
    if has_chosen_name(contents) or name != placeholder_name(contents.meta.get("recipe", "")):
        return contents
    folder_name = os.path.basename(os.path.abspath(os.path.expanduser(folder)))
    readable = os.fsencode(folder_name).decode("utf-8", "replace")
    return dataclasses.replace(contents, meta=contents.meta | {"name": readable or name})
