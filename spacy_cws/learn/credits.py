"""A new model's name, credits and licence."""

import dataclasses
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from spacy_cws.learn.recipe_files import MetaSettings, section_of
from spacy_cws.segmenting.saving.naming import placeholder_name
from spacy_cws.settings import build

_SIGHAN = re.compile(r"(?i)sighan|icwb2|\b(?:pku|msr|cityu|as)_(?:training|test)")


def credited_meta(
    recipe_name: str, config: Mapping[str, Any], paths: Sequence[str], base: Mapping[str, Any] | None
) -> dict[str, Any]:
    """From the recipe's [meta], the corpus's files, and the description of the model that was fine-tuned."""
    chosen = build(MetaSettings, section_of(config, "meta"), "meta")
    meta: dict[str, Any] = dataclasses.asdict(chosen) | {"recipe": recipe_name}
    if not chosen.standard:
        del meta["standard"]
    names = [path if path.startswith("hf://") else os.path.basename(path.rstrip("/")) for path in paths]
    meta["name"] = meta["name"] or placeholder_name(recipe_name)
    meta["credits"] = meta["credits"] or f"Trained on {', '.join(names) or 'sentences given in Python'}."
    if "research_only" not in config.get("meta", {}) and any(map(_SIGHAN.search, paths)):
        meta["research_only"] = True
        meta["credits"] += " The SIGHAN 2005 bakeoff data (Emerson 2005) is for non-commercial research only."
    if base:
        meta["credits"] += f"\nFine-tuned from {base['name']}: {base['credits']}"
        meta["license"] = meta["license"] or base["license"]
        meta["research_only"] |= bool(base.get("research_only"))
    return meta
