"""Train a model on segmented text."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spacy_cws.cli.options import add_corpus_options, add_model_options, load_model


def _setting(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE, such as trainer.passes=5")
    key = key.strip()
    if key.startswith("meta.") and key != "meta.research_only" and not value.startswith('"'):
        return key, value
    try:
        return key, json.loads(value.lower() if value in ("True", "False") else value)
    except ValueError:
        return key, value


def _add_shared_options(parser: argparse.ArgumentParser, dev_help: str) -> None:
    parser.add_argument(
        "corpus", metavar="CORPUS", nargs="+", help="files, folders or hf://datasets/owner/name"
    )
    parser.add_argument("--output", "-o", metavar="DIR", required=True, help="where to save the pipeline")
    parser.add_argument("--dev", metavar="F", help=dev_help)
    parser.add_argument("--base", metavar="MODEL", help="a model to fine-tune")
    parser.add_argument("--seed", metavar="N", type=int)
    parser.add_argument("--set", metavar="KEY=VALUE", action="append", type=_setting, help="change a setting")
    parser.add_argument("--quiet", "-q", action="store_true", help="show no progress")
    add_corpus_options(parser)


def _train(train: Callable[..., Any], options: argparse.Namespace, **own: Any) -> None:
    passed = ("dev", "base", "seed", "output", "encoding", "split", "column")
    shared = {name: getattr(options, name) for name in passed}
    train(options.corpus, settings=dict(options.set or ()), progress=not options.quiet, **shared, **own)
    if not options.quiet:
        print(f"Saved the model to {options.output}", file=sys.stderr)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_shared_options(parser, "segmented text that says when to stop; else some is held out")
    recipes = "default, crf, latent, unsupervised, margin, perceptron, dual, best, or a .cfg file"
    parser.add_argument("--recipe", metavar="NAME|FILE.cfg", default="default", help=recipes)
    parser.add_argument(
        "--pretrained",
        action="store_true",
        help="start from coarse or --base, but cut as the corpus does; the most accurate way",
    )
    parser.add_argument(
        "--raw", metavar="F", action="append", type=Path, help="unsegmented text for statistics"
    )
    parser.add_argument("--lexicon", metavar="F", action="append", type=Path, help="an outside word list")
    parser.add_argument("--auxiliary", metavar="F", action="append", help="a corpus of another standard")


def run(options: argparse.Namespace) -> None:
    from spacy_cws.learn.segmenting.training import train

    passed = ("recipe", "pretrained", "raw", "lexicon", "auxiliary")
    _train(train, options, **{name: getattr(options, name) for name in passed})


def add_labeller_options(parser: argparse.ArgumentParser) -> None:
    """For the commands that train a tagger or an entity finder."""
    _add_shared_options(parser, "labelled text by which the best pass is chosen")
    add_model_options(parser.add_argument_group("the segmenter that is saved with the model"))  # type: ignore[arg-type]


def train_labeller(train: Callable[..., Any], options: argparse.Namespace, **own: Any) -> None:
    segmenter = None
    if options.model or options.user_dict or options.soft_dict or options.revision:
        options.model = options.model or options.base  # dictionaries are added to the base's own segmenter
        segmenter = load_model(options)
    _train(train, options, segmenter=segmenter, **own)
