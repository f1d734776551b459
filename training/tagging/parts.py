"""The work folder: a subfolder for the text and one for each teacher, all in numbered parts.

Row k of a teacher's part belongs to row k of the text's part of the same name. A part is written whole or not
at all, so a run that was stopped goes on where it was. LAC has an environment of its own, without this
project's dependencies, so this module needs the standard library alone.
"""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

TEXT, LAC, SPACY, BERT, PRESENT = "text", "lac", "spacy", "bert", "present"
BERT_WEIGHTS, BERT_SHAPE = "bert.safetensors", "bert.json"
CLUSTERS = "clusters.jsonl"  # beside the parts of SPACY


class Text(NamedTuple):
    source: str
    text: str
    plain: str  # in Simplified characters, and just as long
    spans: list[list[int]]  # of the words of `default`


class Opinion(NamedTuple):
    """A row of BERT, or of the present models. Each tag and each entity ends with its probability."""

    tags: list[tuple[str, float]]  # by word
    entities: list[tuple[int, int, str, float]]


def part_names(work: Path, folder: str) -> list[str]:
    return sorted(file.name for file in (work / folder).glob("part-*.jsonl"))


def read_part(work: Path, folder: str, name: str) -> list[Any]:
    return [json.loads(row) for row in (work / folder / name).read_bytes().splitlines()]


def write_part(work: Path, folder: str, name: str, rows: Iterable[Any]) -> None:
    file = work / folder / name
    file.parent.mkdir(parents=True, exist_ok=True)
    unfinished = file.with_suffix(".part")
    unfinished.write_bytes("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows).encode())
    unfinished.replace(file)


def label_parts(
    work: Path, teacher: str, label: Callable[[list[Text]], Iterable[Any]], most_parts: int | None = None
) -> None:
    """Let a teacher give a row for each text that it has not labelled yet."""
    names = part_names(work, TEXT)[:most_parts]
    if not names:
        raise SystemExit(f"error: {work} has no text. Run the command tagging-text first")
    for number, name in enumerate(names, 1):
        if not (work / teacher / name).exists():
            write_part(work, teacher, name, label([Text(*row) for row in read_part(work, TEXT, name)]))
            print(f"{teacher}: part {number} of {len(names)}", flush=True)
