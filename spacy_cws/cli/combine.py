"""Join a character model and a word model into one that decodes them jointly."""

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "character_model", metavar="CHAR_MODEL", help="a CRF, latent CRF or large-margin model"
    )
    parser.add_argument("word_model", metavar="WORD_MODEL", help="a model of the recipe perceptron")
    parser.add_argument("--output", "-o", metavar="DIR", required=True)
    ratio = parser.add_mutually_exclusive_group()
    ratio.add_argument(
        "--dev", metavar="F", help="segmented text on which to fit the ratio of the two scores"
    )
    ratio.add_argument("--ratio", metavar="R", type=float, help="the word model's weight in the joint score")


def run(options: argparse.Namespace) -> None:
    from spacy_cws.learn.segmenting.combining import combine

    joint = combine(options.character_model, options.word_model, dev=options.dev, ratio=options.ratio)
    joint.save(options.output)
    print(f"Saved the model to {options.output}", file=sys.stderr)
