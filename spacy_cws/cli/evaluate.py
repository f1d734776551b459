"""Score a model, or another tool's output, against gold words, tags or entities."""

import argparse
import json
import os

from spacy_cws.cli.convert import add_record_options, record_options
from spacy_cws.cli.options import (
    add_corpus_options,
    add_model_options,
    add_names_option,
    open_chosen_model,
)
from spacy_cws.errors import InputError

_COMPONENTS = {"cws_tagger": "tags", "cws_ner": "entities"}
_OWN_OPTIONS = {
    "words": ("train_words", "new_words"),
    "entities": ("labels", "names", "inclusive_end", "tag_names"),
}


def _labels(text: str) -> dict[str, str | None]:
    pairs = [item.partition("=") for item in text.split(",") if item.strip()]
    return {label.strip(): target.strip() or None for label, _, target in pairs}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD")
    add_model_options(parser)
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
    parser.add_argument("--new-words", action="store_true", help="find new words first, then segment again")
    parser.add_argument(
        "--labels",
        metavar="A,B=C",
        type=_labels,
        help="the gold's entity labels to score; B counts as the model's C",
    )
    add_names_option(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--report",
        dest="output",
        metavar="OUT.html",
        help="write a page with the scores and the commonest errors",
    )
    add_corpus_options(parser)
    add_record_options(parser)


def _task(options: argparse.Namespace) -> str:
    """What a flag says, or else what the model was saved as."""
    if options.entities or options.tags is not None:
        return "entities" if options.entities else "tags"
    from spacy_cws.loading import locate
    from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES

    if options.words or options.model is None or options.model in EMBEDDED_NAMES:
        return "words"
    folder = locate(options.model, options.revision)
    tasks = [task for component, task in _COMPONENTS.items() if (folder / component).is_dir()]
    if len(tasks) > 1:
        raise InputError(
            f"{options.model} gives both tags and entities. Choose --tags, --entities or --words"
        )
    return tasks[0] if tasks else "words"


def _check(task: str, options: argparse.Namespace) -> None:
    if options.predicted and (
        options.model or options.user_dict or options.soft_dict or options.new_words or options.names
    ):
        raise InputError(
            "--predicted scores a file, so it cannot go with --model, a dictionary or --new-words"
        )
    for owner, names in _OWN_OPTIONS.items():
        if owner != task and (name := next((name for name in names if getattr(options, name)), None)):
            raise InputError(f"--{name.replace('_', '-')} is for scoring {owner}, so it needs --{owner}")


def run(options: argparse.Namespace) -> None:
    task = _task(options)
    _check(task, options)
    from spacy_cws import evaluation
    from spacy_cws.corpora.parts import Choice
    from spacy_cws.evaluation.labellers import evaluate_labels
    from spacy_cws.jobs import JOBS
    from spacy_cws.loading import open_model

    against = options.against
    if against and not os.path.isfile(against):
        against = open_model(JOBS[task].kind, against)
    system = options.predicted or open_chosen_model(options, JOBS[task].kind)
    if task == "words":
        passed = ("train_words", "encoding", "split", "column")
        settings = {name: getattr(options, name) for name in passed} | {
            "against": against,
            "report": options.output,
        }
        if options.predicted:
            scores = evaluation.evaluate_predicted(system, options.gold, **settings)
        else:
            scores = evaluation.evaluate(system, options.gold, new_words=options.new_words, **settings)
    else:
        choice = Choice(options.encoding, options.split, options.column, "test")
        settings = {
            "tags": options.tags or None,
            "labels": options.labels,
            "record_options": record_options(options),
        }
        scores = evaluate_labels(task, system, options.gold, choice, against, options.output, **settings)
    print(json.dumps(scores, ensure_ascii=False) if options.json else evaluation.format_scores(scores))
