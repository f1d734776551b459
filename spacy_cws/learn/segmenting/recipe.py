"""Recipes: the config files that say what to train, and how."""

import configparser
import dataclasses
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from confection import Config, ConfigValidationError

from spacy_cws import registry
from spacy_cws.constraints.rules import Rules
from spacy_cws.errors import RecipeError
from spacy_cws.features.catalog import make_group
from spacy_cws.features.group import FeatureGroup
from spacy_cws.files.reading import read_lines
from spacy_cws.learn import trainers
from spacy_cws.learn.segmenting.perceptron import Perceptron
from spacy_cws.learn.trainer import Trainer
from spacy_cws.models.character import Structure
from spacy_cws.models.dual import Joint
from spacy_cws.settings import bounded, build, look_up

trainers.register_all()

RECIPES = Path(__file__).parents[2] / "recipes"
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
class MetaSettings:
    name: str = ""
    version: str = "0.1.0"
    description: str = ""
    license: str = ""
    credits: str = ""
    research_only: bool = False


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


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("$", "\\u0024")  # or it would start a variable


def recipe_text(config: Mapping[str, Any], section: str = "") -> str:
    """Written without confection, which would double each $ of the user's text."""
    values = [f"{key} = {_as_json(value)}" for key, value in config.items() if not isinstance(value, dict)]
    inner = [recipe_text(v, f"{section}.{k}".lstrip(".")) for k, v in config.items() if isinstance(v, dict)]
    return "\n".join(["\n".join([f"[{section}]", *values, ""]), *inner] if section else inner)


def parse_recipe(text: str, name: str) -> dict[str, Any]:
    try:
        return json.loads(json.dumps(Config().from_str(text, interpolate=False)))
    except (ConfigValidationError, configparser.Error, ValueError, TypeError) as error:
        cause = " ".join(str(error).split())[:300]
        raise RecipeError(f"The recipe {name} is not a valid config file: {cause}") from None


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


def _apply(config: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. A name starts the section `trainer` or `features.X` anew; false removes one."""
    *parents, last = key.split(".")
    if key == "trainer.@trainers":
        return _apply(config, "trainer", value)
    section = config
    for parent in parents:
        section = section.setdefault(parent, {})
        if not isinstance(section, dict):
            raise RecipeError(f"Cannot set {key}: {parent} is a setting, not a section")
    is_section = not parents or parents == ["features"]
    if is_section and last not in _SECTIONS and not parents:
        owners = [
            f"{name}.{key}" for name, inner in config.items() if isinstance(inner, dict) and key in inner
        ]
        raise RecipeError(
            f"Unknown setting {key}. Give its section too, as in {(owners or ['trainer.passes'])[0]}"
        )
    if is_section and (value is False or value is None):
        section.pop(last, None)
    elif is_section and value is True:
        section.setdefault(last, {})
    elif is_section and isinstance(value, str) and (parents or key == "trainer"):
        section[last] = {"@features" if parents else "@trainers": value}
    else:
        section[last] = json.loads(json.dumps(value))


def _section(config: Mapping[str, Any], name: str, where: str = "") -> dict[str, Any]:
    section = config.get(name, {})
    if not isinstance(section, dict):
        raise RecipeError(f"{where}{name} must be a section, not {section!r}")
    return dict(section)


def _groups(features: dict[str, Any]) -> tuple[FeatureGroup, ...]:
    groups = []
    for label in features:
        settings = _section(features, label, "features.")
        groups.append(make_group(settings.pop("@features", label), settings, f"features.{label}"))
    if not any(window.width for group in groups for window in group.windows):
        raise RecipeError("A character model needs features: add a section such as [features.characters]")
    return tuple(groups)


def _character_parts(config: dict[str, Any]) -> tuple[Structure, tuple[FeatureGroup, ...], Trainer]:
    structure = build(Structure, _section(config, "character"), "character")
    settings = _section(config, "trainer")
    if "@trainers" not in settings:
        raise RecipeError(
            'A character model needs a [trainer] section, with a line such as @trainers = "adf.v1"'
        )
    name = settings.pop("@trainers")
    trainer: Trainer = build(look_up(registry.trainers, name, "trainer"), settings, "trainer")
    if structure.latent_states > 1 and not trainer.probabilistic:
        raise RecipeError(
            f"The {name.split('.')[0]} trainer cannot train latent states, which have no gold path. "
            "Use isgd or adf"
        )
    if len(structure.lattice.edges) > _MAX_LATTICE_EDGES:
        raise RecipeError(
            f"{structure.latent_states} latent_states are too many for the {structure.scheme} scheme"
        )
    return structure, _groups(_section(config, "features")), trainer


def load_recipe(source: Any, settings: Mapping[str, Any] | None = None) -> Recipe:
    """From a recipe's name, a file or a dict, with `settings` such as {"trainer.passes": 5} applied."""
    name, config = _read(source)
    # A section is replaced before its own settings are changed, whatever their order.
    for key, value in sorted((settings or {}).items(), key=lambda item: item[0].replace(".@", "").count(".")):
        _apply(config, key, value)
    if unknown := [section for section in config if section not in _SECTIONS]:
        raise RecipeError(
            f"Unknown section [{unknown[0]}] in the recipe. It may have: {', '.join(_SECTIONS)}"
        )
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
    rules = _section(config, "rules")
    build(Rules, {rule: True if value == AUTO else value for rule, value in rules.items()}, "rules")
    structure, groups, trainer = _character_parts(config) if has_characters else (None, (), None)
    return Recipe(
        name=name,
        config=config,
        training=build(TrainingSettings, _section(config, "training"), "training"),
        meta=build(MetaSettings, _section(config, "meta"), "meta"),
        rules=rules,
        structure=structure,
        groups=groups,
        trainer=trainer,
        word=build(Perceptron, _section(config, "word"), "word") if has_words else None,
        joint=build(Joint, _section(config, "dual"), "dual") if has_characters and has_words else None,
    )
