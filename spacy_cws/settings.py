"""Checked construction of dataclasses from the settings in a recipe or a saved model."""

import dataclasses
import math
import typing
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

from spacy_cws.errors import RecipeError

T = TypeVar("T")
_TYPE_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def bounded(default: Any, low: float, high: float = math.inf) -> Any:
    """A dataclass field whose value must lie in [low, high]."""
    return dataclasses.field(default=default, metadata={"range": (low, high)})


def look_up(names: Any, name: str, what: str) -> Any:
    """The entry of a registry, where a name without a version means its first."""
    known = names.get_all()
    for candidate in (name, f"{name}.v1"):
        if isinstance(candidate, str) and candidate in known:
            return known[candidate]
    raise RecipeError(f"Unknown {what} {name!r}. Choose from: {', '.join(sorted(known))}")


def _checked(value: Any, annotation: Any, name: str) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Literal:
        if value not in arguments:
            raise RecipeError(f"{name} must be one of {', '.join(map(str, arguments))}, not {value!r}")
    elif origin is Sequence:
        items = value.split(",") if isinstance(value, str) else value
        if not isinstance(items, list | tuple):
            raise RecipeError(f"{name} must be a list, not {value!r}")
        return tuple(_checked(item, arguments[0], f"each of {name}") for item in items)
    elif annotation is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    elif type(value) is not annotation or annotation is float:
        raise RecipeError(f"{name} must be {_TYPE_NAMES[annotation]}, not {value!r}")
    return value


def build(cls: type[T], settings: Mapping[str, Any], where: str) -> T:
    """`cls(**settings)`, with a RecipeError that names any unknown, mistyped or impossible setting."""
    fields = {field.name: field for field in dataclasses.fields(cls) if not field.kw_only}  # type: ignore[arg-type]
    if not isinstance(settings, Mapping):
        raise RecipeError(f"{where} must be a section, not {settings!r}")
    values = {}
    for name, value in settings.items():
        if name not in fields:
            raise RecipeError(f"Unknown setting {where}.{name}. It has: {', '.join(fields) or 'no settings'}")
        values[name] = _checked(value, fields[name].type, f"{where}.{name}")
        low, high = fields[name].metadata.get("range", (None, None))
        if low is not None and not low <= values[name] <= high:
            allowed = f"at least {low}" if high == math.inf else f"from {low} to {high}"
            raise RecipeError(f"{where}.{name} must be {allowed}, not {value!r}")
    return cls(**values)
