"""Options that several commands share."""

import argparse
import os
import stat
import sys
from typing import TYPE_CHECKING, Any, TypeVar

from spacy_cws.errors import InputError

if TYPE_CHECKING:
    from spacy_cws.jobs.base import Job
    from spacy_cws.loading import OpenModel
    from spacy_cws.segmenter import Segmenter

JobType = TypeVar("JobType", bound="Job[Any]")
SEGMENTERS, TAGGERS, ENTITY_MODELS = "default, coarse, gsd", "default, coarse", "default"  # the embedded ones


def add_model_options(parser: argparse.ArgumentParser, embedded: str = SEGMENTERS) -> None:
    parser.add_argument("--model", "-m", metavar="M", help=f"{embedded}, a directory or hf://owner/name")
    parser.add_argument("--revision", metavar="R", help="the tag, branch or commit of an hf:// model")
    parser.add_argument(
        "--soft-dict", metavar="F", action="append", default=[], help="a list of words that exist; repeatable"
    )
    parser.add_argument(
        "--user-dict",
        metavar="F",
        action="append",
        default=[],
        help="strings that are always words; repeatable",
    )


def add_names_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--names",
        metavar="F",
        action="append",
        default=[],
        help="a list of names and their labels; repeatable",
    )


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="E", help="of the input files, where it cannot be recognised")


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    add_encoding_option(parser)
    parser.add_argument("--split", metavar="S", help="the split of a data set or of a folder of files")
    parser.add_argument("--column", metavar="C", help="the column or JSON key that holds the words")


def _identity(path: str | None, stream: object) -> tuple[int, int] | None:
    """That of a regular file, named or behind a standard stream."""
    try:
        status = os.fstat(stream.fileno()) if path in (None, "-") else os.stat(path or "")  # type: ignore[attr-defined]
    except (OSError, ValueError, AttributeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def check_files(inputs: list[str], output: str | None) -> None:
    target = _identity(output, sys.stdout)
    for path in inputs:
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{path}: no such file.")
        if target and target == _identity(path, sys.stdin):
            name = "standard input" if path == "-" else path
            raise InputError(f"The output would overwrite the input ({name}). Write to another file")


def open_chosen_model(
    options: argparse.Namespace, kind: str, usual: str = "default", **settings: Any
) -> "OpenModel":
    """The model of --model and --revision, with the dictionaries and any --names. `usual` is the default."""
    from pathlib import Path

    from spacy_cws.loading import open_model
    from spacy_cws.storage.container import NER

    if kind == NER and options.names:
        settings["names"] = list(map(Path, options.names))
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
    from spacy_cws.segmenter import Segmenter

    additions = [(Segmenter.with_soft_dict, path) for path in options.soft_dict]
    for add, path in additions + [(Segmenter.with_user_dict, path) for path in options.user_dict]:
        # --encoding speaks of the text. It holds for a dictionary only if that one's is not plain to see.
        try:
            segmenter = add(segmenter, path)
        except InputError as error:
            if not options.encoding or "--encoding" not in str(error):
                raise
            segmenter = add(segmenter, path, options.encoding)
    return segmenter
