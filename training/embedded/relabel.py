"""Let the present embedded models label the open raw text: python -m training.embedded.relabel DATA WORK

They learnt from the teacher's labels, so they can stand in for it when only the project's own lists and
sentences have changed. That takes a minute, where the teacher takes over an hour.
"""

import argparse
import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import spacy_cws
from training.corpora import plain_errors
from training.embedded.gold import STANDARDS
from training.embedded.labels import CHARACTERS, part_file, parts_of_queue, queue_of, write_part

_MODEL_FOR = {"treebank": "default", "gsd": "gsd", "cantonese": "default"}


def _cuts(texts: Sequence[str]) -> list[np.ndarray]:
    """As in `Labelled`, but each probability is 0 or 1."""
    cuts = [np.zeros((len(text), len(STANDARDS)), np.float32) for text in texts]
    for k, standard in enumerate(STANDARDS):
        for own, words in zip(cuts, spacy_cws.load(_MODEL_FOR[standard]).cut_batch(texts), strict=True):
            own[list(itertools.accumulate(map(len, words[:-1]), initial=0)), k] = 1
    return cuts


def relabel(raw: Path, folder: Path, characters: int) -> None:
    """Parts that are labelled already stay as they are."""
    for number, lines in enumerate(parts_of_queue(queue_of(raw, folder, holds_out=True), characters)):
        if not part_file(folder, number).exists():
            write_part(part_file(folder, number), lines, _cuts([line.text for line in lines]))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the teacher's folder")
    parser.add_argument("--characters", type=int, default=CHARACTERS, help="how much text to label")
    options = parser.parse_args(arguments)
    with plain_errors():
        relabel(options.data / "raw", options.work / "labels", options.characters)


if __name__ == "__main__":
    main()
