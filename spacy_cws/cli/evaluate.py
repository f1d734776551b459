"""Score a model, a spaCy pipeline or another tool's output against gold words, tags or entities."""

import argparse
import json
import os

from spacy_cws.cli.convert import add_record_options
from spacy_cws.cli.options import (
    SEGMENTERS,
    add_corpus_options,
    add_model_options,
    add_option,
    open_chosen_model,
)
from spacy_cws.errors import InputError


def _labels(text: str) -> dict[str, str | None]:
    pairs = [item.partition("=") for item in text.split(",") if item.strip()]
    return {label.strip(): target.strip() or None for label, _, target in pairs}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD", nargs="?", help="the corpus with the right answers")
    parser.set_defaults(usage_error=parser.error)
    add_model_options(parser, f"{SEGMENTERS}, a spaCy pipeline's name")
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--words", action="store_true", help="score words, even if the model is a saved tagger")
    task.add_argument(
        "--tags",
        metavar="KIND",
        nargs="?",
        const="",
        help="score tags; KIND is xpos, upos or the gold's column",
    )
    task.add_argument(
        "--universal", dest="tags", action="store_const", const="upos", help="the same as --tags upos"
    )
    task.add_argument("--entities", action="store_true", help="score entities")
    parser.add_argument("--predicted", metavar="F", help="another tool's output to score instead of a model")
    parser.add_argument(
        "--train-words", metavar="F", help="a word list or corpus that says which words are known"
    )
    parser.add_argument("--against", metavar="M|F", help="a second model or output, for a paired test")
    add_option(parser, "--new-words")
    parser.add_argument(
        "--labels",
        metavar="A,B=C",
        type=_labels,
        help="the gold's entity labels to score; B counts as the model's C",
    )
    add_option(parser, "--names")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--report",
        dest="output",
        metavar="OUT.html",
        help="write a page with the scores and the most frequent errors",
    )
    add_corpus_options(parser)
    add_record_options(parser)


def _require_gold(options: argparse.Namespace) -> None:
    if options.gold is not None:
        return
    if options.tags and options.tags not in ("xpos", "upos"):
        options.usage_error(
            f"GOLD is missing, since --tags took {options.tags} for the kind of tag. "
            f"Put GOLD first: evaluate {options.tags} --tags"
        )
    options.usage_error("the following arguments are required: GOLD")


def _chosen_task(options: argparse.Namespace) -> str | None:
    if options.tags is not None:
        return "tags"
    if options.entities:
        return "entities"
    return "words" if options.words or options.model is None else None


def run(options: argparse.Namespace) -> None:
    _require_gold(options)
    has_lists = bool(options.user_dict or options.soft_dict or options.names)
    if options.predicted and (options.model or has_lists or options.new_words):
        raise InputError(
            "--predicted scores a file, so it cannot go with --model, a dictionary or --new-words"
        )
    from spacy_cws.evaluation import format_scores, systems
    from spacy_cws.evaluation.driver import run_evaluation
    from spacy_cws.evaluation.task import Settings
    from spacy_cws.jobs import JOBS

    model = systems.opened_if_foreign(options.model)
    advice = "Choose --tags, --entities or --words"
    task = _chosen_task(options) or systems.task_of(model, advice, options.revision)
    settings = Settings(*(getattr(options, name) for name in Settings._fields))._replace(
        tags=options.tags or None
    )
    misplaced = ("names", "entities") if options.names and task != "entities" else None
    if misplaced := misplaced or settings.meant_for_other_than(task):
        name, owner = misplaced
        raise InputError(f"--{name.replace('_', '-')} is for scoring {owner}, so it needs --{owner}")
    if options.predicted:
        system = options.predicted
    elif model is not None and not has_lists and not options.revision:
        system = systems.open_system(model, task)
    elif model is options.model:
        system = open_chosen_model(options, JOBS[task].kind)
    else:
        raise InputError(f"{options.model} is a spaCy pipeline, which takes no dictionary, names or revision")
    against = options.against
    if against and not os.path.isfile(against):
        against = systems.open_system(against, task)
    scores = run_evaluation(task, system, options.gold, settings, against, options.output)
    print(json.dumps(scores, ensure_ascii=False) if options.json else format_scores(scores))
