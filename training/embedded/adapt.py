"""Make a model for your own text, with no labelling: python -m training.embedded.adapt DATA WORK TEXT OUTPUT

The teacher labels your text, and a student learns from that beside all that the embedded model learnt from.
"""

import argparse
from pathlib import Path

import spacy_cws
from spacy_cws.segmenting.engine import COARSE, FINE
from spacy_cws.storage.directory import check_output
from training.corpora import plain_errors
from training.embedded.build import MODELS, encoder_of, open_labels
from training.embedded.credits import LICENSE, credit_lines
from training.embedded.label import folder_for, label
from training.embedded.labels import read_labelled
from training.embedded.student import Library, make_lessons, train_student

_CHARACTERS = 1_000_000
_MOST_COPIES = 3  # of a small text, so that it is not drowned by the open one


def adapt(data: Path, work: Path, text: Path, output: Path, standard: str, characters: int) -> None:
    check_output(output)
    folder, general, library = folder_for(text, work), open_labels(work), Library(data)
    label(text, folder, work, library.lists, characters, holds_out=False)
    own = list(read_labelled(folder, characters))
    copies = max(1, min(_MOST_COPIES, _CHARACTERS // max(sum(len(line.text) for line in own), 1)))
    lessons = make_lessons(library, MODELS[standard].plan, general, own, copies)
    credits = credit_lines(encoder_of(work), {line.source for line in general})
    settings = {
        "meta.description": f"{MODELS[standard].description}, adapted to a domain",
        "meta.license": LICENSE,
        "meta.standard": COARSE if standard == "coarse" else FINE,
        "meta.credits": "\n".join([f"The text in {text.resolve().name} (model-labelled)", *credits]),
    }
    spacy_cws.Segmenter(train_student(library, lessons, settings)).save(output)
    print(f"Saved the model to {output}")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="the teacher's folder")
    parser.add_argument("text", type=Path, help="a file of raw text, or a folder of such files")
    parser.add_argument("output", type=Path, help="where to save the model")
    parser.add_argument("--standard", choices=MODELS, default="default", help="the embedded model to follow")
    parser.add_argument("--characters", type=int, default=_CHARACTERS, help="the most text to label")
    options = parser.parse_args(arguments)
    with plain_errors():
        adapt(options.data, options.work, options.text, options.output, options.standard, options.characters)


if __name__ == "__main__":
    main()
