"""Let the teacher label the open raw text: python -m training.embedded.label DATA WORK

The labels go to WORK in small parts, so a run that was stopped goes on where it was.
"""

import argparse
import hashlib
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_chunks, read_lines
from training.corpora import plain_errors
from training.embedded.labels import (
    Line,
    is_held_out,
    labelling_order,
    part_file,
    read_rows,
    write_part,
    write_rows,
)
from training.embedded.script import ALL_HAN
from training.embedded.teach import load_teacher
from training.embedded.teacher import MAX_CHARACTERS, cut_probabilities, quantise_encoder
from training.embedded.word_lists import WordLists, read_word_lists

CHARACTERS = 3_000_000
_LINES_IN_A_PART = 1000
_SENTENCE = re.compile(r"[^。！？\s]+[。！？”」』]*")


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


def folder_for(text: Path, work: Path) -> Path:
    """Named after the text, so that a run resumes with the same text and starts anew with another."""
    digest = hashlib.sha256()
    for file in text_files(text):
        for chunk in read_chunks(file):
            digest.update(chunk)
    return work / f"domain-{digest.hexdigest()[:16]}"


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


def label(raw: Path, folder: Path, work: Path, lists: WordLists, characters: int, holds_out: bool) -> None:
    """Label about so many characters of `raw` into `folder`, with the teacher in `work`."""
    queue = queue_of(raw, folder, holds_out)
    teacher, reader = load_teacher(work, lists)
    quantise_encoder(teacher)
    done = 0
    for number, first in enumerate(range(0, len(queue), _LINES_IN_A_PART)):
        if done >= characters:
            break
        lines = queue[first : first + _LINES_IN_A_PART]
        done += sum(len(line.text) for line in lines)
        if not part_file(folder, number).exists():
            probabilities = cut_probabilities(teacher, reader, [line.text for line in lines])
            write_part(part_file(folder, number), lines, probabilities)
            print(f"{done:,} characters are labelled", flush=True)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the teacher's folder")
    parser.add_argument("--characters", type=int, default=CHARACTERS, help="how much text to label")
    options = parser.parse_args(arguments)
    data, work = options.data, options.work
    with plain_errors():
        label(data / "raw", work / "labels", work, read_word_lists(data), options.characters, holds_out=True)


if __name__ == "__main__":
    main()
