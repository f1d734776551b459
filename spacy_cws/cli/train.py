"""Train a model on segmented text."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy_cws.cli.convert import add_record_options
from spacy_cws.cli.options import (
    add_corpus_options,
    add_model_options,
    add_option,
    load_model,
    with_dictionaries,
)

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter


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
    add_option(parser, "--output", metavar="DIR", required=True, help="where to save the pipeline")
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


def _add_labeller_options(parser: argparse.ArgumentParser) -> None:
    _add_shared_options(parser, "labelled text by which the best pass is chosen")
    add_model_options(parser.add_argument_group("the segmenter that is saved with the model"))  # type: ignore[arg-type]


def _chosen_segmenter(options: argparse.Namespace, kind: str) -> "Segmenter | None":
    """Without --model, dictionaries are added to the output's segmenter, or else to the base's."""
    from spacy_cws.learn.tagging.segmenter_choice import given_segmenter

    if not (options.model or options.user_dict or options.soft_dict or options.revision):
        return None
    if not options.model and not options.revision and (held := given_segmenter(kind, None, options.output)):
        return with_dictionaries(held, options)
    options.model = options.model or options.base
    return load_model(options)


class _TrainTagger:
    """Train a part-of-speech tagger on words with tags of any set."""

    @staticmethod
    def add_arguments(parser: argparse.ArgumentParser) -> None:
        _add_labeller_options(parser)
        kinds = "xpos, upos or a data set's column; by default the fine tags, if any"
        parser.add_argument("--tags", metavar="KIND", help=kinds)

    @staticmethod
    def run(options: argparse.Namespace) -> None:
        from spacy_cws.learn.tagging.training import train_tagger
        from spacy_cws.storage.container import TAGGER

        _train(train_tagger, options, segmenter=_chosen_segmenter(options, TAGGER), tags=options.tags)


class _TrainNer:
    """Train an entity finder on texts with labels of any set."""

    @staticmethod
    def add_arguments(parser: argparse.ArgumentParser) -> None:
        _add_labeller_options(parser)
        add_record_options(parser)

    @staticmethod
    def run(options: argparse.Namespace) -> None:
        from spacy_cws.learn.tagging.training import train_ner
        from spacy_cws.storage.container import NER

        segmenter = _chosen_segmenter(options, NER)
        _train(
            train_ner,
            options,
            segmenter=segmenter,
            inclusive_end=options.inclusive_end,
            tag_names=options.tag_names,
        )


VARIANTS = {"tagger": _TrainTagger, "ner": _TrainNer}  # the commands train-tagger and train-ner
