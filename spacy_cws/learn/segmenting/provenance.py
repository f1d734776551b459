"""What a new model says about itself: its name, credits and licence, and what it was trained on."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from spacy_cws.learn.credits import credited_meta
from spacy_cws.learn.segmenting.folded_corpus import Sentences
from spacy_cws.learn.segmenting.recipe import Recipe
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.engine import FINE, WordEngine
from spacy_cws.segmenting.models.base import Model
from spacy_cws.segmenting.saving.naming import placeholder_name


def training_meta(
    recipe: Recipe,
    sentences: Sentences,
    paths: Sequence[str],
    base: WordEngine | None,
    *,
    outside_lexicon: bool = False,
    raw_text: bool = False,
) -> dict[str, Any]:
    meta = credited_meta(recipe.name, recipe.config, paths, base.meta if base else None)
    meta.setdefault("standard", base.standard if base else FINE)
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
        "standard": character.get("standard", FINE),
    }


def trained_contents(
    model: Model, rules: Rules, meta: dict[str, Any], recipe: Recipe, base: WordEngine | None
) -> WordEngine:
    """A fine-tuned model keeps whatever else its base held, such as its dictionaries."""
    if base:
        return dataclasses.replace(base, model=model, rules=rules, meta=meta, recipe=recipe.text)
    return WordEngine(model, rules, meta, recipe.text)
