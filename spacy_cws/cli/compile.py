"""Compile everything now, so that no later run waits. This is for building an image."""

import argparse
import sys
import warnings

# Enough for every recipe to call all its kernels.
_SENTENCES = [
    "我们 喜欢 音乐 。",
    "他们 在 科学院 研究 音乐 。",
    "今天 我们 去 看 电影 。",
    "他们 喜欢 看 书 。",
] * 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-training",
        action="store_true",
        help="leave out training and the other kinds of model, which take minutes",
    )


def _use_every_recipe() -> None:
    from spacy_cws.annotator import engine_of
    from spacy_cws.learn.segmenting.recipe import recipe_names
    from spacy_cws.learn.segmenting.training import train

    sentences = [sentence.split() for sentence in _SENTENCES]
    texts = ["".join(words) for words in sentences]
    for recipe in recipe_names():
        print(f"Compiling the recipe {recipe}", file=sys.stderr)
        segmenter = train(sentences, recipe, dev=sentences)
        train(sentences, base=segmenter)
        segmenter.nbest(texts[0], 2)
        if engine_of(segmenter).model.kind not in ("margin", "perceptron"):
            segmenter.discover(texts)


def _train_labellers() -> None:
    from spacy_cws import train_ner, train_tagger

    print("Compiling the training of taggers and entity models", file=sys.stderr)
    sentences = [sentence.split() for sentence in _SENTENCES]
    tagged = [[(word, "PU" if word == "。" else "X") for word in words] for words in sentences]
    named = [("".join(words), [(0, len(words[0]), "PER")]) for words in sentences]
    for train, corpus in ((train_tagger, tagged), (train_ner, named)):
        train(corpus, dev=corpus, base=train(corpus, dev=corpus))


def _use_embedded_models() -> None:
    """numba compiles a plain kernel once more for arrays that are read-only, as a model's may be."""
    from spacy_cws import load, load_ner, load_tagger

    text = _SENTENCES[1].replace(" ", "")
    load().cut(text)
    load().cut_batch([text])
    load_tagger().tag(text)
    load_ner().find(text)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.errors import InputError
    from spacy_cws.preparing import compile_plain_kernels, prepare_kernels, prepare_tables

    folders = prepare_kernels() | prepare_tables()
    if None in folders:
        raise InputError("No folder for the cache is writable. Name one in the variable SPACY_CWS_CACHE")
    compile_plain_kernels()
    _use_embedded_models()
    if not options.no_training:
        with warnings.catch_warnings(action="ignore"):
            _use_every_recipe()
            _train_labellers()
    print(
        f"Done. The files for a quick start are in {' and '.join(sorted(map(str, folders)))}",
        file=sys.stderr,
    )
