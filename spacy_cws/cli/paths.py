"""The paths among a command's options: wildcards, `~`, and outputs that would overwrite an input."""

import argparse
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

from spacy_cws.errors import InputError
from spacy_cws.files.folders import is_pattern, paths_matching
from spacy_cws.files.writing import check_output

# The options that name files, by what a command does with them.
_WORD_LISTS = ("soft_dict", "user_dict", "names", "stop_words", "only", "synonyms")
_INPUTS = (
    *("files", "inputs", "corpus", "gold", "dev", "raw", "lexicon", "auxiliary"),
    *("predicted", "train_words", "against", *_WORD_LISTS),
)
_OUTPUTS = ("output", "report", "cloud", "save_names")

FileIdentity = tuple[int, int]


def expand_paths(options: argparse.Namespace) -> None:
    """Do what a POSIX shell does for its programs, and what cmd and PowerShell leave to them.

    A file that really has such a name is left alone.
    """
    for name, value in vars(options).items():
        given = value if isinstance(value, list) else [value]
        if not all(isinstance(item, str | Path) for item in given):
            continue
        paths = [type(item)(path) for item in given for path in _expanded(str(item), name)]
        if not isinstance(value, list) and len(paths) > 1:
            raise InputError(f"{value} matches {len(paths):,} files, but just one is wanted here.")
        setattr(options, name, paths if isinstance(value, list) else paths[0])


def _expanded(text: str, option: str) -> list[str]:
    is_input = option in _INPUTS
    if os.name == "nt" and len(text) > 2 and text[0] == text[-1] == '"':
        text = text[1:-1]  # `spacy project` leaves the quotation marks around an argument there
    if os.name == "nt" and (is_input or option in _OUTPUTS):
        text = text.removesuffix('"')  # what a program gets for "my folder\"
    if (text.startswith(("~/", f"~{os.sep}")) or text == "~" and is_input) and not os.path.lexists("~"):
        text = os.path.expanduser(text)
    if not is_input or not is_pattern(text) or "://" in text or os.path.lexists(text):
        return [text]
    if not (found := paths_matching(text)):
        raise InputError(f"{text}: no such file.")
    return found


def _paths_in(options: argparse.Namespace, names: Iterable[str]) -> list[str]:
    values: list[Any] = [getattr(options, name, None) or [] for name in names]
    return [str(path) for value in values for path in (value if isinstance(value, list) else [value])]


def word_lists_of(options: argparse.Namespace) -> list[str]:
    return [path for path in _paths_in(options, _WORD_LISTS) if os.path.isfile(path)]


def outputs_of(options: argparse.Namespace) -> list[str]:
    """With "-" for standard output."""
    return [options.output or "-", *_paths_in(options, _OUTPUTS[1:])]


def identity(path: str, stream: TextIO | None = None) -> FileIdentity | None:
    """That of a regular file, whichever name or link leads to it. `stream` is what "-" stands for."""
    try:
        status = os.fstat(stream.fileno()) if stream and path == "-" else os.stat(path)
    except (OSError, ValueError, AttributeError):
        return None
    # Some network drives and memory sticks give every file the number 0 on Windows.
    number = status.st_ino or hash(os.path.normcase(os.path.realpath(path)))
    return (status.st_dev, number) if stat.S_ISREG(status.st_mode) else None


def check_files(inputs: Iterable[str], *outputs: str | None) -> None:
    """Refuse a missing input, and an output that would overwrite one or that cannot be written."""
    targets = {identity(output or "-", sys.stdout) for output in outputs} - {None}
    for path in inputs:
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{path}: no such file.")
        if targets and identity(path, sys.stdin) in targets:
            name = "standard input" if path == "-" else path
            raise InputError(f"The output would overwrite the input ({name}). Write to another file")
    for output in filter(None, outputs):
        check_output(output)
