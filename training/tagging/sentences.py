"""A sentence with all that the teachers said of it."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spacy_cws.errors import InputError
from training.tagging.parts import LAC, SPACY, TEXT, part_names, read_part

Span = tuple[int, int, str]


class Sentence(NamedTuple):
    source: str
    text: str
    plain: str  # in Simplified characters
    spans: list[tuple[int, int]]  # of the words of `default`
    lac: list[Span]  # LAC's own words, with their tags
    spacy_tags: list[str]  # by word
    spacy_entities: list[Span]

    @property
    def words(self) -> list[str]:
        return [self.plain[start:end] for start, end in self.spans]


def finished_parts(work: Path) -> list[str]:
    names = sorted(set.intersection(*(set(part_names(work, folder)) for folder in (TEXT, LAC, SPACY))))
    if not names:
        raise InputError(
            f"{work} has no text that both teachers labelled. Run the command tagging-labels first"
        )
    return names


def read_sentences(work: Path, name: str) -> list[Sentence]:
    rows = zip(*(read_part(work, folder, name) for folder in (TEXT, LAC, SPACY)), strict=True)
    return [
        Sentence(source, text, plain, [*map(tuple, spans)], [*map(tuple, lac)], tags, [*map(tuple, entities)])
        for (source, text, plain, spans), lac, (tags, entities) in rows
    ]


def all_sentences(work: Path) -> Iterator[Sentence]:
    return itertools.chain.from_iterable(read_sentences(work, name) for name in finished_parts(work))
