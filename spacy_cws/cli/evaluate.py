"""Score a model, or another tool's output, against segmented text."""

import argparse
import json
import os

from spacy_cws.cli.options import add_corpus_options, add_model_options, load_model
from spacy_cws.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD")
    add_model_options(parser)
    parser.add_argument("--predicted", metavar="F", help="segmented text to score instead of a model")
    parser.add_argument(
        "--train-words", metavar="F", help="a word list or corpus that says which words are known"
    )
    parser.add_argument("--against", metavar="M|F", help="a second model or output, for a paired test")
    parser.add_argument("--new-words", action="store_true", help="find new words first, then segment again")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--report", metavar="OUT.html", help="write a page with plots and the commonest errors"
    )
    add_corpus_options(parser)


def run(options: argparse.Namespace) -> None:
    if options.predicted and (options.model or options.user_dict or options.soft_dict or options.new_words):
        raise InputError(
            "--predicted scores a file, so it cannot go with --model, a dictionary or --new-words"
        )
    from spacy_cws import evaluation

    settings = {
        name: getattr(options, name) for name in ("train_words", "encoding", "split", "column", "report")
    }
    settings["against"] = options.against
    if options.against and not os.path.isfile(options.against):
        from spacy_cws.loading import load

        settings["against"] = load(options.against)
    if options.predicted:
        scores = evaluation.evaluate_predicted(options.predicted, options.gold, **settings)
    else:
        scores = evaluation.evaluate(
            load_model(options), options.gold, new_words=options.new_words, **settings
        )
    print(json.dumps(scores, ensure_ascii=False) if options.json else evaluation.format_scores(scores))
