"""Stored pickles of `Segmenter.discover`'s results name this module, so their class stays here."""

from typing import NamedTuple


class NewWord(NamedTuple):
    word: str
    count: int  # type: ignore[assignment]
    probability: float
