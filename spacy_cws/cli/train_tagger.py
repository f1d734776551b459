"""Train a part-of-speech tagger on words with tags of any set."""

import argparse

from spacy_cws.cli.train import add_labeller_options, train_labeller


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_labeller_options(parser)
    parser.add_argument(
        "--tags", metavar="KIND", help="xpos, upos or a data set's column; by default the fine tags, if any"
    )


def run(options: argparse.Namespace) -> None:
    from spacy_cws.learn.tagging.training import train_tagger

    train_labeller(train_tagger, options, tags=options.tags)
