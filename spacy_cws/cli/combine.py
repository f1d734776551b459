"""Join a character model and a word model into one that decodes them jointly."""

import argparse
import sys

from spacy_cws.cli.options import ENCODING, add_option, add_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "character_model", metavar="CHAR_MODEL", help="a CRF, latent CRF or large-margin model"
    )
    parser.add_argument("word_model", metavar="WORD_MODEL", help="a model of the recipe perceptron")
    add_option(parser, "--output", metavar="DIR", required=True, help="where to save the pipeline")
    ratio = parser.add_mutually_exclusive_group()
    ratio.add_argument(
        "--dev", metavar="F", help="segmented text on which to fit the ratio of the two scores"
    )
    ratio.add_argument("--ratio", metavar="R", type=float, help="the word model's weight in the joint score")
    add_options(parser, *ENCODING)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.corpora.reading import read_corpus
    from spacy_cws.learn.segmenting.combining import combine

    dev = None if options.dev is None else read_corpus(options.dev, encoding=options.encoding)
    joint = combine(options.character_model, options.word_model, dev=dev, ratio=options.ratio)
    joint.save(options.output)
    print(f"Saved the model to {options.output}", file=sys.stderr)
