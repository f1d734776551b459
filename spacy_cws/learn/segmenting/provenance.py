"""What a new model says about itself: its name, credits and licence, and what it was trained on."""

import dataclasses
import os
import re
from collections.abc import Sequence
from typing import Any

from spacy_cws.constraints.rules import Rules
from spacy_cws.learn.naming import placeholder_name
from spacy_cws.learn.segmenting.folded_corpus import Sentences
from spacy_cws.learn.segmenting.recipe import Recipe
from spacy_cws.models.base import Model
from spacy_cws.models.contents import Contents

_SIGHAN = re.compile(r"(?i)sighan|icwb2|\b(?:pku|msr|cityu|as)_(?:training|test)")


def training_meta(
    recipe: Recipe,
    sentences: Sentences,
    paths: Sequence[str],
    base: Contents | None,
    *,
    outside_lexicon: bool = False,
    raw_text: bool = False,
) -> dict[str, Any]:
    meta: dict[str, Any] = dataclasses.asdict(recipe.meta) | {"recipe": recipe.name}
    names = [path if path.startswith("hf://") else os.path.basename(path.rstrip("/")) for path in paths]
    meta["name"] = meta["name"] or placeholder_name(recipe.name)
    meta["credits"] = meta["credits"] or f"Trained on {', '.join(names) or 'sentences given in Python'}."
    if "research_only" not in recipe.config.get("meta", {}) and any(map(_SIGHAN.search, paths)):
        meta["research_only"] = True
        meta["credits"] += " The SIGHAN 2005 bakeoff data (Emerson 2005) is for non-commercial research only."
    if base:
        meta["credits"] += f"\nFine-tuned from {base.meta['name']}: {base.meta['credits']}"
        meta["license"] = meta["license"] or base.meta["license"]
        meta["research_only"] |= bool(base.meta.get("research_only"))
    meta["training"] = {
        "sentences": len(sentences),
        "words": sum(map(len, sentences)),
        "outside_lexicon": outside_lexicon,
        "raw_text": raw_text,
    }
    return meta


def combined_meta(character: dict[str, Any], word: dict[str, Any]) -> dict[str, Any]:
    """From the descriptions of a character model and a word model. The terms of both apply."""
    parts = character, word
    return {
        "name": placeholder_name("dual"),
        "version": "0.1.0",
        "description": f"{character['name']} and {word['name']}, decoded jointly",
        "license": " AND ".join(dict.fromkeys(part["license"] for part in parts if part["license"])),
        "credits": "\n".join(dict.fromkeys(part["credits"] for part in parts)),
        "research_only": any(part.get("research_only") for part in parts),
        "recipe": "dual",
    }


def trained_contents(
    model: Model, rules: Rules, meta: dict[str, Any], recipe: Recipe, base: Contents | None
) -> Contents:
    """A fine-tuned model keeps whatever else its base held, such as its dictionaries."""
    if base:
        return dataclasses.replace(base, model=model, rules=rules, meta=meta, recipe=recipe.text)
    return Contents(model, rules, meta, recipe.text)
