"""Train a model on segmented text."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from spacy_cws.cli.options import add_corpus_options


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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpus", metavar="CORPUS", nargs="+", help="files, folders or hf://datasets/owner/name"
    )
    parser.add_argument("--output", "-o", metavar="DIR", required=True, help="where to save the pipeline")
    recipes = "default, crf, latent, unsupervised, margin, perceptron, dual, best, or a .cfg file"
    parser.add_argument("--recipe", metavar="NAME|FILE.cfg", default="default", help=recipes)
    parser.add_argument(
        "--dev", metavar="F", help="segmented text that says when to stop; else some is held out"
    )
    parser.add_argument(
        "--raw", metavar="F", action="append", type=Path, help="unsegmented text for statistics"
    )
    parser.add_argument("--lexicon", metavar="F", action="append", type=Path, help="an outside word list")
    parser.add_argument("--base", metavar="MODEL", help="a model to fine-tune")
    parser.add_argument("--auxiliary", metavar="F", action="append", help="a corpus of another standard")
    parser.add_argument("--seed", metavar="N", type=int)
    parser.add_argument(
        "--set", metavar="KEY=VALUE", action="append", type=_setting, help="change the recipe"
    )
    parser.add_argument("--quiet", "-q", action="store_true", help="show no progress")
    add_corpus_options(parser)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.learn.segmenting.training import train

    passed = ("dev", "raw", "lexicon", "base", "auxiliary", "seed", "output", "encoding", "split", "column")
    train(
        options.corpus,
        options.recipe,
        settings=dict(options.set or ()),
        progress=not options.quiet,
        **{name: getattr(options, name) for name in passed},
    )
    if not options.quiet:
        print(f"Saved the model to {options.output}", file=sys.stderr)
