"""Recipes: the config files that say what to train, and how."""

import dataclasses
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacy_cws.errors import RecipeError
from spacy_cws.files.reading import read_lines
from spacy_cws.learn.recipe_files import (
    RECIPES,
    MetaSettings,
    apply_settings,
    parse_recipe,
    recipe_text,
    section_of,
    trainer_of,
)
from spacy_cws.learn.segmenting.perceptron import Perceptron
from spacy_cws.learn.trainer import Trainer
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.catalog import make_group
from spacy_cws.segmenting.features.group import FeatureGroup
from spacy_cws.segmenting.models.dual import Joint
from spacy_cws.segmenting.models.structure import Structure
from spacy_cws.settings import bounded, build

AUTO = "auto"
_SECTIONS = ("training", "rules", "character", "features", "trainer", "word", "dual", "meta")
_MAX_LATTICE_EDGES = 1024


@dataclasses.dataclass(frozen=True)
class TrainingSettings:
    seed: int = bounded(0, 0, 2**63)
    folds: int = bounded(10, 1, 100)  # 1 shows each sentence the whole lexicon, its own words included
    holdout: float = bounded(0.05, 0, 0.5)  # the share that stands in for missing development data
    restarts: int = bounded(1, 1, 100)
    spread: float = bounded(0.1, 1e-6, 10)  # of a latent CRF's random first weights
    retention: float = bounded(1.0, 0, 1e6)  # in fine-tuning; 0 lets the new corpus change anything
    prune: float = bounded(0.0, 0)  # a feature none of whose weights reaches this is not saved


@dataclasses.dataclass(frozen=True)
class Recipe:
    """Checked. It has a character model (`structure`, `groups`, `trainer`), a word model, or both."""

    name: str
    config: dict[str, Any]
    training: TrainingSettings
    meta: MetaSettings
    rules: dict[str, bool | str]
    structure: Structure | None
    groups: tuple[FeatureGroup, ...]
    trainer: Trainer | None
    word: Perceptron | None
    joint: Joint | None

    @property
    def text(self) -> str:
        return recipe_text(self.config)


def recipe_names() -> list[str]:
    return sorted(path.stem for path in RECIPES.glob("*.cfg"))


def _read(source: Any) -> tuple[str, dict[str, Any]]:
    if isinstance(source, Mapping):
        return "custom", json.loads(json.dumps(source))
    if not isinstance(source, str | os.PathLike):
        raise RecipeError(f"A recipe is a name, a path or a dict, not {type(source).__name__}")
    path = RECIPES / f"{source}.cfg" if source in recipe_names() else Path(source)
    if not path.exists() or path.is_dir():
        raise RecipeError(
            f"Unknown recipe {os.fspath(source)!r}. Give a .cfg file, or one of: {', '.join(recipe_names())}"
        )
    return path.stem, parse_recipe("\n".join(read_lines(path)), os.fspath(source))


def _groups(features: dict[str, Any]) -> tuple[FeatureGroup, ...]:
    groups = []
    for label in features:
        settings = section_of(features, label, "features.")
        groups.append(make_group(settings.pop("@features", label), settings, f"features.{label}"))
    if not any(window.width for group in groups for window in group.windows):
        raise RecipeError("A character model needs features: add a section such as [features.characters]")
    return tuple(groups)


def _character_parts(config: dict[str, Any]) -> tuple[Structure, tuple[FeatureGroup, ...], Trainer]:
    structure = build(Structure, section_of(config, "character"), "character")
    trainer = trainer_of(config)
    if structure.latent_states > 1 and not trainer.probabilistic:
        raise RecipeError(
            f"The {config['trainer']['@trainers'].split('.')[0]} trainer cannot train latent states, "
            "which have no gold path. Use isgd or adf"
        )
    if len(structure.lattice.edges) > _MAX_LATTICE_EDGES:
        raise RecipeError(
            f"{structure.latent_states} latent_states are too many for the {structure.scheme} scheme"
        )
    return structure, _groups(section_of(config, "features")), trainer


def load_recipe(source: Any, settings: Mapping[str, Any] | None = None) -> Recipe:
    """From a recipe's name, a file or a dict, with `settings` such as {"trainer.passes": 5} applied."""
    name, config = _read(source)
    apply_settings(config, settings, _SECTIONS)
    has_characters, has_words = "character" in config, "word" in config
    if not has_characters and not has_words:
        raise RecipeError("A recipe needs a [character] section, a [word] section, or both")
    for section in ("features", "trainer"):
        if section in config and not has_characters:
            raise RecipeError(
                f"[{section}] belongs to a character model. A word model's settings are in [word]"
            )
    if "dual" in config and not (has_characters and has_words):
        raise RecipeError("[dual] needs both a [character] and a [word] section")
    rules = section_of(config, "rules")
    build(Rules, {rule: True if value == AUTO else value for rule, value in rules.items()}, "rules")
    structure, groups, trainer = _character_parts(config) if has_characters else (None, (), None)
    return Recipe(
        name=name,
        config=config,
        training=build(TrainingSettings, section_of(config, "training"), "training"),
        meta=build(MetaSettings, section_of(config, "meta"), "meta"),
        rules=rules,
        structure=structure,
        groups=groups,
        trainer=trainer,
        word=build(Perceptron, section_of(config, "word"), "word") if has_words else None,
        joint=build(Joint, section_of(config, "dual"), "dual") if has_characters and has_words else None,
    )
