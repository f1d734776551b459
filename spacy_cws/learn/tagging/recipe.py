"""The settings of a tagger's or an entity model's training."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from spacy_cws.errors import RecipeError
from spacy_cws.learn.recipe_files import RECIPES, apply_settings, parse_recipe, section_of, trainer_of
from spacy_cws.learn.trainer import Trainer
from spacy_cws.settings import bounded, build
from spacy_cws.storage.container import NER
from spacy_cws.tagging.templates import MAX_TEMPLATES, N_WORD_PLACES, PLACES, Template

_SECTIONS = ("training", "trainer", "templates", "meta")


@dataclasses.dataclass(frozen=True)
class ChainTraining:
    seed: int = bounded(0, 0, 2**63)
    word_classes: bool = True  # whether to use the embedded list of words
    min_count: int = bounded(0, 0)  # of a feature. 0 is 1 for a small corpus, and 2 for a large one
    prune: float = bounded(0.025, 0)  # smaller weights are not saved
    most_weights: int = bounded(3_000_000, 1)
    dense_weights: int = bounded(4_000_000, 0)  # of an entity model with many labels: see weight_index.py


@dataclasses.dataclass(frozen=True)
class ChainRecipe:
    kind: str
    config: dict[str, Any]
    training: ChainTraining
    trainer: Trainer
    templates: tuple[Template, ...]


def _templates(kind: str, section: dict[str, Any]) -> tuple[Template, ...]:
    """One without places is left out."""
    templates = [Template(terms, places) for terms, places in section.items() if places]
    allowed = PLACES if kind == NER else PLACES[:N_WORD_PLACES]
    for terms, places in templates:
        if not isinstance(places, str) or not places.split() or not set(places.split()) <= set(allowed):
            raise RecipeError(f"templates.{terms} must be some of the places {' '.join(allowed)}")
    if not 0 < len(templates) <= MAX_TEMPLATES:
        raise RecipeError(f"A recipe needs 1 to {MAX_TEMPLATES} templates")
    try:
        return tuple(sorted(templates, key=lambda template: not template.is_local))
    except ValueError as error:
        raise RecipeError(str(error)) from None


def load_recipe(kind: str, settings: Mapping[str, Any] | None = None) -> ChainRecipe:
    """With `settings` such as {"trainer.passes": 5} applied."""
    config = parse_recipe((RECIPES / "tagging" / f"{kind}.cfg").read_text("utf-8"), kind)
    apply_settings(config, settings, _SECTIONS)
    training = build(ChainTraining, section_of(config, "training"), "training")
    return ChainRecipe(
        kind, config, training, trainer_of(config), _templates(kind, section_of(config, "templates"))
    )
