"""The command line. A command is a module with `add_arguments` and `run`, which imports what is heavy."""

import argparse
import errno
import functools
import gc
import importlib
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from spacy_cws import __version__
from spacy_cws.cli.options import settle
from spacy_cws.cli.paths import expand_paths
from spacy_cws.cli.signals import cleaning_up_on_termination
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.errors import CWSError, CWSWarning

COMMANDS = (
    *("segment", "tag", "entities", "count", "terms", "keywords", "discover"),
    *("train", "train-tagger", "train-ner", "evaluate", "combine", "convert"),
    *("cluster", "publish", "info", "compile"),
)
_STREAMING = ("segment", "tag", "entities", "count", "terms", "keywords")
_PROGRAM = "spacy-cws"
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # more than starting makes


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{_PROGRAM}: error: {message}\nSee `{self.prog} --help`.\n")


def _code_of(command: str) -> Any:
    """Its module, or for a command such as train-ner, the class that the module train has for it."""
    family, _, variant = command.partition("-")
    module = importlib.import_module(f"{__name__}.{family}")
    return module.VARIANTS[variant] if variant else module


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(prog=_PROGRAM, description="Chinese words, tags, entities and counts.")
    parser.add_argument("--version", action="version", version=f"{_PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    named = arguments[0] if arguments and arguments[0] in COMMANDS else None
    for name in [named] if named else COMMANDS:  # each module that is imported delays the start
        code = _code_of(name)
        command = commands.add_parser(name, help=code.__doc__, description=code.__doc__, allow_abbrev=False)
        code.add_arguments(command)
        command.set_defaults(run=code.run, command=name)
    if named:  # so that files may come after options too
        return commands.choices[named].parse_intermixed_args(arguments[1:])
    return parser.parse_args(arguments or ["--help"])


def _show_warning(shown: set[str], message: Any, *_: Any, **__: Any) -> None:
    if str(message) not in shown:  # as a file may be read twice
        shown.add(str(message))
        print(f"{_PROGRAM}: warning: {message}", file=sys.stderr)


def _flush_or_drop_standard_output() -> None:
    """Python flushes it once more as it exits, and would complain again of a full disk or a closed pipe."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    is_on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return is_on_windows or isinstance(error, BrokenPipeError)


def _fail(cause: object) -> int:
    print(f"{_PROGRAM}: error: {cause}", file=sys.stderr)
    return 1


def main(arguments: Sequence[str] | None = None) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    options = _parse(list(sys.argv[1:] if arguments is None else arguments))
    try:
        with cleaning_up_on_termination(), naming_missing_packages(), warnings.catch_warnings():
            warnings.simplefilter("always", CWSWarning)
            warnings.showwarning = functools.partial(_show_warning, set())
            expand_paths(options)
            settle(options)
            options.run(options)
        if sys.stdout:
            sys.stdout.flush()
    except CWSError as error:
        _flush_or_drop_standard_output()
        return _fail(error)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        return _fail("out of memory. Try shorter lines, less data or a recipe with fewer features")
    except OSError as error:
        _flush_or_drop_standard_output()
        return 0 if _is_closed_pipe(error) else _fail(error)
    return 0


def run_program(arguments: Sequence[str] | None = None) -> int:
    """`main` for a process that does nothing else, and so may spare itself what would slow a short run."""
    if sys.argv[1:2] and sys.argv[1] in _STREAMING:
        # NumPy's idle threads would spin on the cores that segment.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = main(arguments)
    if status == _INTERRUPTED:  # Python would flush standard output, and so wait on a blocked pipe again
        os._exit(status)
    gc.freeze()  # or Python would search all its objects for cycles as it exits
    return status
