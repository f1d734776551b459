"""Let the teacher label the open raw text: python -m training.embedded.label DATA WORK

The labels go to WORK in small parts, so a run that was stopped goes on where it was.
"""

import argparse
import hashlib
from pathlib import Path

from spacy_cws.files.reading import read_chunks
from training.corpora import plain_errors
from training.embedded.labels import CHARACTERS, part_file, parts_of_queue, queue_of, text_files, write_part
from training.embedded.teach import load_teacher
from training.embedded.teacher import cut_probabilities, quantise_encoder
from training.embedded.word_lists import WordLists, read_word_lists


def folder_for(text: Path, work: Path) -> Path:
    """Named after the text, so that a run resumes with the same text and starts anew with another."""
    digest = hashlib.sha256()
    for file in text_files(text):
        for chunk in read_chunks(file):
            digest.update(chunk)
    return work / f"domain-{digest.hexdigest()[:16]}"


def label(raw: Path, folder: Path, work: Path, lists: WordLists, characters: int, holds_out: bool) -> None:
    """Label about so many characters of `raw` into `folder`, with the teacher in `work`."""
    queue = queue_of(raw, folder, holds_out)
    teacher, reader = load_teacher(work, lists)
    quantise_encoder(teacher)
    done = 0
    for number, lines in enumerate(parts_of_queue(queue, characters)):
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
