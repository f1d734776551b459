"""Which format a command writes, and the file that it writes to."""

import argparse
import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, cast

from spacy_cws.cli.options import add_option
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.delimited import lines_kept_as_text
from spacy_cws.files.formats import (
    FOREIGN_ENDINGS,
    FORMATS,
    TABLE_FORMATS,
    compressed_as_named,
    ending_of,
    format_of,
    is_named_as_gzip,
)
from spacy_cws.files.writing import atomic_or_standard_output

if TYPE_CHECKING:
    from spacy_cws.files.results import Columns, Rows


class _Habits(NamedTuple):
    """Where a command departs from the table of formats, because programs count on it."""

    text_under: tuple[str, ...] = ()  # the formats whose extensions get the format `text`
    takes_foreign_endings: bool = False  # with a warning
    format_overrules_ending: bool = False


_HABITS = {
    "segment": _Habits(("csv", "tsv", "json"), takes_foreign_endings=True, format_overrules_ending=True),
    "tag": _Habits(format_overrules_ending=True),
    "entities": _Habits(format_overrules_ending=True),
    "discover": _Habits(("tsv",)),
}


def add_output_options(parser: argparse.ArgumentParser, formats: tuple[str, ...] = ("text",)) -> None:
    """Every command writes tables, and also its own `formats`, of which the first is the default."""
    add_option(parser, "--output")
    choices = [name for name in _writable(formats) if not FORMATS[name].is_binary]
    parser.add_argument("--format", choices=choices, help=f"if no extension chooses one ({formats[0]})")
    parser.set_defaults(formats=formats)


def _writable(formats: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys([*formats, *TABLE_FORMATS]))


def output_format(options: argparse.Namespace, keeps_table: bool = False) -> str:
    """That of --format, or of the output's extension, or else the command's default.

    With `keeps_table`, an output that is named as a table will be the input's table with one more column.
    """
    path, habits = options.output, _HABITS.get(options.command, _Habits())
    named = format_of(path)
    if named and FORMATS[named].is_binary and not keeps_table:
        if is_named_as_gzip(path) or ending_of(path) == ".xlsm":
            raise _unwritable(options)
        habits = _Habits()
    if options.format:
        if named not in (None, "text", options.format) and not habits.format_overrules_ending:
            raise InputError(
                f"{path} is named as {named}, but --format says {options.format}. Leave out --format"
            )
        return options.format
    if named is None:
        _check_unknown_ending(options, habits)
        return options.formats[0]
    if named not in _writable(options.formats):
        formats = ", ".join(_writable(options.formats))
        raise InputError(f"This command cannot write {ending_of(path)}. Its formats are {formats}")
    if named in habits.text_under and not keeps_table:
        if options.command == "segment":  # the lines of `discover` are TSV, though without a header
            _warn(f"{path} gets plain lines of words. For a table, add --format {named}.")
        return "text"
    return named


def _check_unknown_ending(options: argparse.Namespace, habits: _Habits) -> None:
    ending = ending_of(options.output)
    if ending in FOREIGN_ENDINGS:
        if not habits.takes_foreign_endings or ending == ".xls":
            raise _unwritable(options)
        _warn(f"The format {ending} cannot be written, so {options.output} is not what its name says.")
    for name in _writable(options.formats):
        if sorted(ending) == sorted(meant := FORMATS[name].endings[0]):  # such as .cvs or .xslx
            _warn(f"{options.output} gets the format {options.formats[0]}. Did you mean {meant}?")


def _unwritable(options: argparse.Namespace) -> InputError:
    *endings, last = (FORMATS[name].endings[0] for name in dict.fromkeys([*TABLE_FORMATS, *options.formats]))
    return InputError(
        f"Cannot write {options.output}: its extension is not that of a supported format. "
        f"Use {', '.join(endings)} or {last}"
    )


def _warn(message: str) -> None:
    warnings.warn(message, CWSWarning, stacklevel=2)


class _LinesForSpreadsheets:
    """A file for whole lines of the format `text`, none of which becomes a formula."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.flush = file, file.flush

    def write(self, lines: Any) -> None:
        self._file.write(lines_kept_as_text(bytes(lines)))


@contextlib.contextmanager
def opened_output(path: str | None, format_name: str | None = None) -> Iterator[BinaryIO]:
    """Standard output without a path, and compressed if the path ends in .gz."""
    with atomic_or_standard_output(path) as plain, compressed_as_named(plain, path) as file:
        is_for_spreadsheets = format_name == "text" and format_of(path) in ("csv", "tsv")
        yield cast(BinaryIO, _LinesForSpreadsheets(file)) if is_for_spreadsheets else file


@contextlib.contextmanager
def result_output(path: str | None, format_name: str) -> Iterator[Callable[["Columns", "Rows"], None]]:
    """What writes a table. The file is opened first, so that a wrong path is known before the work."""
    from spacy_cws.files.results import write_results

    with opened_output(path, format_name) as file:

        def write(columns: "Columns", rows: "Rows") -> None:
            write_results(file, format_name, columns, rows)
            file.flush()  # so that a full disk shows before another output replaces its file

        yield write
