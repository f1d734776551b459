"""What the recipes of all models share: their text, changing a setting, [trainer] and [meta]."""

import configparser
import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from confection import Config, ConfigValidationError

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.learn import trainers
from spacy_cws.learn.trainer import Trainer
from spacy_cws.segmenting.engine import COARSE, FINE
from spacy_cws.settings import build, look_up

trainers.register_all()

RECIPES = Path(__file__).parents[1] / "recipes"


@dataclasses.dataclass(frozen=True)
class MetaSettings:
    name: str = ""
    version: str = "0.1.0"
    description: str = ""
    license: str = ""
    credits: str = ""
    research_only: bool = False
    standard: str = ""  # of a segmenter

    def __post_init__(self) -> None:
        if self.standard not in ("", COARSE, FINE):
            raise RecipeError(f"meta.standard is {COARSE!r} or {FINE!r}, not {self.standard!r}")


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


def _apply(config: dict[str, Any], key: str, value: Any, sections: Sequence[str]) -> None:
    """Set a dotted key. A name starts the section `trainer` or `features.X` anew; false removes one."""
    *parents, last = key.split(".")
    if key == "trainer.@trainers":
        return _apply(config, "trainer", value, sections)
    section = config
    for parent in parents:
        section = section.setdefault(parent, {})
        if not isinstance(section, dict):
            raise RecipeError(f"Cannot set {key}: {parent} is a setting, not a section")
    is_section = not parents or parents == ["features"]
    if is_section and last not in sections and not parents:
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


def section_of(config: Mapping[str, Any], name: str, where: str = "") -> dict[str, Any]:
    section = config.get(name, {})
    if not isinstance(section, dict):
        raise RecipeError(f"{where}{name} must be a section, not {section!r}")
    return dict(section)


def apply_settings(
    config: dict[str, Any], settings: Mapping[str, Any] | None, sections: Sequence[str]
) -> None:
    # A section is replaced before its own settings are changed, whatever their order.
    for key, value in sorted((settings or {}).items(), key=lambda item: item[0].replace(".@", "").count(".")):
        _apply(config, key, value, sections)
    if unknown := [section for section in config if section not in sections]:
        raise RecipeError(f"Unknown section [{unknown[0]}] in the recipe. It may have: {', '.join(sections)}")


def trainer_of(config: Mapping[str, Any]) -> Trainer:
    settings = section_of(config, "trainer")
    if "@trainers" not in settings:
        raise RecipeError('The recipe needs a [trainer] section, with a line such as @trainers = "adf.v1"')
    name = settings.pop("@trainers")
    return build(look_up(registry.trainers, name, "trainer"), settings, "trainer")
