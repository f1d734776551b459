"""A text with its entities, whatever format it came in."""

from typing import NamedTuple


class Entity(NamedTuple):
    start: int
    end: int
    label: str


class Annotated(NamedTuple):
    text: str
    entities: list[Entity]
    place: str  # the file and line, for messages


def trimmed(entity: Entity, text: str) -> Entity | None:
    """Without the whitespace at its edges, or None if it has nothing else."""
    surface = text[entity.start : entity.end]
    if not (core := surface.strip()):
        return None
    start = entity.start + surface.index(core)
    return Entity(start, start + len(core), entity.label)
