"""Train an entity finder on texts with labels of any set."""

import argparse

from spacy_cws.cli.convert import add_record_options, record_options
from spacy_cws.cli.train import add_labeller_options, train_labeller


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_labeller_options(parser)
    add_record_options(parser)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.learn.tagging.training import train_ner

    train_labeller(train_ner, options, record_options=record_options(options))
