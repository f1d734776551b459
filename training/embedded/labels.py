"""The folder of model-labelled text: the order in which lines are labelled, and the finished parts."""

import itertools
import json
import math
import random
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import spacy_cws
from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from spacy_cws.files.writing import atomic_output
from training.embedded.gold import STANDARDS
from training.embedded.script import ALL_HAN

CHARACTERS = 3_000_000
MAX_CHARACTERS = 250  # in a line
_LINES_IN_A_PART = 1000
_SENTENCE = re.compile(r"[^。！？\s]+[。！？”」』]*")
_HELD_OUT = 50  # one line in so many is never labelled, so that errors can be studied on unseen text
# Most users' text is nearer to everyday sentences than to the prose of the 1920s.
_EMPHASIS = {"tatoeba": 2.0, "pd_luxun": 0.5}


class Line(NamedTuple):
    source: str
    text: str


class Labelled(NamedTuple):
    """`cuts` is float32[characters, standards]: the teacher's probability of a cut before each character."""

    source: str
    text: str
    cuts: np.ndarray


def is_held_out(text: str) -> bool:
    return zlib.crc32(text.encode("utf-8", "replace")) % _HELD_OUT == 0


def labelling_order(sources: Mapping[str, Sequence[str]]) -> list[Line]:
    """Any first part of the result is a fair sample, so labelling may stop at any point.

    A source's share grows with the square root of its size. Within it, a line tends to come earlier the more
    the embedded model doubts its words, since those are the lines that a student learns from.
    """
    generator, student, timed = random.Random(0), spacy_cws.load(), []
    for source, texts in sources.items():
        doubts = [sum(1 - p for _, p in student.confidence(text)) / len(text) for text in texts]
        turns = [generator.expovariate(doubt + 0.003) for doubt in doubts]
        share, done = _EMPHASIS.get(source, 1.0) * math.sqrt(sum(map(len, texts))), 0
        for _, text in sorted(zip(turns, texts, strict=True)):
            done += len(text)
            timed.append((done / share, Line(source, text)))
    return [line for _, line in sorted(timed)]


def sentences_in(lines: Iterable[str]) -> Iterator[str]:
    """Without whitespace, which is always a cut, and without those that have little Chinese in them."""
    for sentence in itertools.chain.from_iterable(map(_SENTENCE.findall, lines)):
        for start in range(0, len(sentence), MAX_CHARACTERS):
            piece = sentence[start : start + MAX_CHARACTERS]
            n_han = sum(map(len, ALL_HAN.findall(piece)))
            if n_han > 1 and 2 * n_han >= len(piece):
                yield piece


def text_files(place: Path) -> list[Path]:
    """The file, or all the files below the folder that are not hidden."""
    if place.is_file():
        return [place]
    below = (file for file in sorted(place.rglob("*")) if file.is_file())
    files = [f for f in below if not any(part.startswith(".") for part in f.relative_to(place).parts)]
    if not files:
        raise InputError(f"{place} is no file, and no folder with files of raw text")
    return files


def queue_of(raw: Path, folder: Path, holds_out: bool) -> list[Line]:
    file = folder / "queue.jsonl"
    if not file.exists():
        sources: dict[str, list[str]] = {}
        for path in text_files(raw):
            texts = dict.fromkeys(sentences_in(read_lines(path)))
            kept = [text for text in texts if not (holds_out and is_held_out(text))]
            sources.setdefault(path.name.partition(".")[0], []).extend(kept)
        if not any(sources.values()):
            raise InputError(f"{raw} has no Chinese text")
        folder.mkdir(parents=True, exist_ok=True)
        write_rows(file, labelling_order(sources))
    return [Line(*row) for row in read_rows(file)]


def parts_of_queue(queue: Sequence[Line], characters: int) -> Iterator[Sequence[Line]]:
    """Its first parts, until they hold so many characters."""
    for first in range(0, len(queue), _LINES_IN_A_PART):
        if characters <= 0:
            return
        lines = queue[first : first + _LINES_IN_A_PART]
        characters -= sum(len(line.text) for line in lines)
        yield lines


def write_rows(file: Path, rows: Sequence[Sequence[str]]) -> None:
    with atomic_output(file) as output:
        output.write("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows).encode())


def read_rows(file: Path) -> list[list[str]]:
    return [json.loads(row) for row in file.read_bytes().splitlines()]


def part_file(folder: Path, number: int) -> Path:
    return folder / f"part-{number:05}.jsonl"


def write_part(file: Path, lines: Sequence[Line], probabilities: Sequence[np.ndarray]) -> None:
    """Each probability is one byte, in hexadecimal."""
    packed = (np.rint(255 * cuts).astype(np.uint8).tobytes().hex() for cuts in probabilities)
    write_rows(file, [(*line, cuts) for line, cuts in zip(lines, packed, strict=True)])


def read_labelled(folder: Path, most_characters: float = math.inf) -> Iterator[Labelled]:
    for file in sorted(folder.glob("part-*.jsonl")):
        for source, text, packed in read_rows(file):
            most_characters -= len(text)
            if most_characters < 0:
                return
            cuts = np.frombuffer(bytes.fromhex(packed), np.uint8).reshape(len(text), len(STANDARDS))
            yield Labelled(source, text, cuts / np.float32(255))
