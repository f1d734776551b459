"""The one definition of each option that several commands have, and the models and lists that they name."""

import argparse
import functools
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from spacy_cws.files.encodings import DecodingError, replacing_bad_bytes

if TYPE_CHECKING:
    from spacy_cws.jobs.base import Job
    from spacy_cws.loading import OpenModel
    from spacy_cws.segmenter import Segmenter

JobType = TypeVar("JobType", bound="Job[Any]")
Read = TypeVar("Read")
SEGMENTERS, TAGGERS, ENTITY_MODELS = "default, coarse, gsd", "default, coarse", "default"  # the embedded ones
_MOST_THREADS = 4  # by default. One thread writes or adds up the others' words, and cannot keep up with more


def _whole_number(least: int) -> Callable[[str], int]:
    def parsed(text: str) -> int:
        if not (text.strip().isdecimal() and int(text) >= least):
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return int(text)

    return parsed


def _usual_threads() -> int:
    n_cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(n_cores, _MOST_THREADS)


def _flag(help: str) -> dict[str, Any]:
    return {"action": "store_true", "help": help}


def _value(metavar: str, help: str, **settings: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": help, **settings}


def _files(help: str) -> dict[str, Any]:
    return _value("F", f"{help}; repeatable", action="append", default=[])


# The arguments of argparse's `add_argument`. An option that names a file also belongs in paths.py.
_OPTIONS: dict[str, dict[str, Any]] = {
    # Input
    "files": _value("INPUT", "files, folders or patterns such as *.txt; or standard input", nargs="*"),
    "--encoding": _value("E", "of the input files, where it cannot be recognised"),
    "--errors": {
        "choices": ("strict", "replace"),
        "default": "strict",
        "help": "`replace` reads bytes that cannot be decoded as U+FFFD, with a warning (strict)",
    },
    "--repair": {
        "action": argparse.BooleanOptionalAction,
        "help": "join wrapped lines and remove stray spaces; by default, only in PDFs",
    },
    "--column": _value("NAME", "the column of text in a table (CSV, JSON, Excel...), by name or number"),
    "--split": _value("S", "the split of a data set or of a folder of files"),
    "--lines": _flag("each line is a document, instead of each file"),
    "--by": _value(
        "NAME", "group by another column, such as a year; repeatable", action="append", default=[]
    ),
    # Output
    "--output": _value("OUT", "a file, whose extension chooses the format; or standard output"),
    "--output-column": _value("NAME", "the column to add to the table"),
    # The model
    "--model": {"metavar": "M"},
    "--revision": _value("R", "the tag, branch or commit of an hf:// model"),
    "--soft-dict": _files("a list of words to prefer"),
    "--user-dict": _files("strings that are always kept as one word"),
    "--names": _files("a list of names and their labels"),
    "--amounts": _flag("find money, percentages and quantities too"),
    "--save-names": _value("F", "write the names that are learnt, to correct them and give them as --names"),
    "--new-words": _flag("find new words first; holds the text in memory"),
    "--universal": _flag("the tags of Universal Dependencies, such as NOUN"),
    "--threads": _value(
        "N",
        f"how many threads work at once (one for each core, up to {_MOST_THREADS})",
        type=int,
        default=_usual_threads(),
    ),
    # The words to keep
    "--pos": _value("TAGS", "keep only these tags, such as NOUN,VERB or n,nr"),
    "--stop-words": _files("a file of words to leave out, or `none`, or `default` for the function words"),
    "--no-stop-words": {
        "dest": "stop_words",
        "action": "store_const",
        "const": ["none"],
        "help": "keep every word",
    },
    "--only": _files("count just the words and phrases of this file, each with an optional category"),
    "--synonyms": _value("F", "a file with a group of words on each line, which count as the first of them"),
    "--negations": _flag("keep a negated word distinct: 不太新鲜 as 不新鲜"),
    "--punctuation": _flag("keep punctuation, signs and emoji too"),
    "--min-length": _value("N", "omit shorter words", type=_whole_number(1), default=1),
    "--min-count": _value("N", "omit rarer words (%(default)s)", type=_whole_number(0), default=1),
    "--top": _value("N", "keep the first N", type=_whole_number(1)),
}
_SHORT_NAMES = {"--output": "-o", "--model": "-m", "--top": "-n"}

ENCODING = ("--encoding", "--errors")
TEXT_INPUT = ("files", *ENCODING, "--repair", "--column")
WORD_FILTERS = ("--pos", "--stop-words", "--no-stop-words", "--synonyms", "--negations", "--min-length")


def add_option(parser: argparse._ActionsContainer, name: str, **changes: Any) -> None:
    """`changes` are for what differs in one command, such as the default."""
    names = [name, _SHORT_NAMES[name]] if name in _SHORT_NAMES else [name]
    parser.add_argument(*names, **_OPTIONS[name] | changes)


def add_options(parser: argparse._ActionsContainer, *names: str) -> None:
    for name in names:
        add_option(parser, name)


def add_model_options(parser: argparse._ActionsContainer, embedded: str = SEGMENTERS) -> None:
    add_option(parser, "--model", help=f"{embedded}, a directory or hf://owner/name")
    add_options(parser, "--revision", "--soft-dict", "--user-dict")


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    add_options(parser, *ENCODING, "--split")
    add_option(parser, "--column", help="the column or JSON key that holds the words")


def settle(options: argparse.Namespace) -> None:
    """Check the shared options that a command has, and put --errors into `options.encoding`."""
    if "threads" in options:
        from spacy_cws.text.arguments import checked_threads

        checked_threads(options.threads, "--threads")
    if "errors" in options and options.errors == "replace":
        options.encoding = replacing_bad_bytes(options.encoding)


def read_word_list(read: Callable[[str | None], Read], options: argparse.Namespace) -> Read:
    """`read(encoding)`. --encoding and --errors are for the text, and for a list only if it needs them."""
    try:
        return read(None)
    except DecodingError:
        if not options.encoding:
            raise
        return read(options.encoding)


def open_chosen_model(
    options: argparse.Namespace, kind: str, usual: str = "default", **settings: Any
) -> "OpenModel":
    """The model of --model and --revision, with the dictionaries and any --names or --amounts.

    `usual` is the default.
    """
    from pathlib import Path

    from spacy_cws.loading import open_model
    from spacy_cws.storage.container import NER

    if kind == NER and options.names:
        settings["names"] = list(map(Path, options.names))
    if kind == NER and "amounts" in options and options.amounts:
        settings["amounts"] = True
    name = usual if options.model is None else options.model
    model = open_model(kind, name, revision=options.revision, **settings)
    segmenter = with_dictionaries(model.segmenter, options)
    return model if segmenter is model.segmenter else model.with_segmenter(segmenter)


def load_model(options: argparse.Namespace, usual: str = "default") -> "Segmenter":
    from spacy_cws.storage.container import SEGMENTER

    return open_chosen_model(options, SEGMENTER, usual).segmenter


def open_job(job: "type[JobType]", options: argparse.Namespace, **fields: Any) -> "JobType":
    return job(open_chosen_model(options, job.kind), **fields)


def with_dictionaries(segmenter: "Segmenter", options: argparse.Namespace) -> "Segmenter":
    for path in options.soft_dict:
        segmenter = read_word_list(functools.partial(segmenter.with_soft_dict, path), options)
    for path in options.user_dict:
        segmenter = read_word_list(functools.partial(segmenter.with_user_dict, path), options)
    return segmenter
