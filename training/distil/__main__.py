"""Make a fast model of your own corpus, with BERT as its teacher.

The teacher learns the corpus and segments your raw text. A run that was stopped goes on where it was.
"""

import argparse
import hashlib
from pathlib import Path

import spacy_cws
from spacy_cws.errors import InputError
from spacy_cws.learn.credits import credited_meta
from spacy_cws.learn.segmenting.inputs import read_sentences
from spacy_cws.storage.directory import check_output
from training.corpora import plain_errors
from training.distil.student import lessons_of
from training.distil.teach import teach
from training.embedded.gold import Splits
from training.embedded.label import folder_for, label
from training.embedded.labels import queue_of, read_labelled
from training.embedded.teach import add_shape_options
from training.embedded.teacher import Shape
from training.embedded.word_lists import read_word_lists

_CHARACTERS = 1_500_000
_HELD_OUT_SHARE, _MOST_HELD_OUT, _FEWEST_SENTENCES = 0.05, 2000, 20


def _splits(corpus: Path, dev: Path | None) -> Splits:
    sentences = list(map(list, read_sentences(corpus)))
    if dev:
        return Splits(sentences, list(map(list, read_sentences(dev))))
    if len(sentences) < _FEWEST_SENTENCES:
        raise InputError(f"{corpus} has too few sentences to hold some out. Give more, or give --dev")
    n_held_out = min(int(_HELD_OUT_SHARE * len(sentences)), _MOST_HELD_OUT)
    return Splits(sentences[:-n_held_out], sentences[-n_held_out:])


def distil(options: argparse.Namespace) -> None:
    check_output(options.output)
    corpus, shape = (
        _splits(options.corpus, options.dev),
        Shape(options.encoder, options.layers, options.frozen),
    )
    digest = hashlib.sha256(ascii((corpus, shape)).encode()).hexdigest()
    work = options.work / f"corpus-{digest[:16]}"  # so that a changed corpus gets a new teacher
    folder, lists = folder_for(options.text, work), read_word_lists(options.data)
    queue_of(options.text, folder, holds_out=False)  # a mistake in the text should not wait for the teacher
    teach(corpus, lists, shape, work)
    label(options.text, folder, work, lists, options.characters, holds_out=False)

    terms = credited_meta("default", {}, [str(options.corpus)], None)
    labelled = f" It also learnt {options.text.resolve().name}, model-labelled by {Path(shape.encoder).name}."
    lessons = lessons_of(corpus.train, list(read_labelled(folder, options.characters)))
    scored = []
    for name, sentences, credit in (("Without", corpus.train, ""), ("With", lessons, labelled)):
        settings = {"meta.credits": terms["credits"] + credit, "meta.research_only": terms["research_only"]}
        model = spacy_cws.train(sentences, pretrained=True, dev=corpus.dev, settings=settings, progress=True)
        scored.append((spacy_cws.evaluate(model, corpus.dev)["f"], model))
        print(f"{name} the teacher's labels, word F on development data is {100 * scored[-1][0]:.2f}")
    max(scored, key=lambda pair: pair[0])[1].save(options.output)
    print(f"Saved the better model to {options.output}")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m training.distil", description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder, for its word lists")
    parser.add_argument("work", type=Path, help="where the teacher and its labels go")
    parser.add_argument("corpus", type=Path, help="your segmented corpus")
    parser.add_argument(
        "text", type=Path, help="a file of raw text of the same kind, or a folder of such files"
    )
    parser.add_argument("output", type=Path, help="where to save the model")
    parser.add_argument("--dev", type=Path, help="development data (the corpus's last twentieth)")
    parser.add_argument("--characters", type=int, default=_CHARACTERS, help="the most text to label")
    add_shape_options(parser)
    with plain_errors():
        distil(parser.parse_args(arguments))


if __name__ == "__main__":
    main()
