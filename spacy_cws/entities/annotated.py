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
