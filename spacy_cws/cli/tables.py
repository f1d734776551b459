"""--column, with which `segment` and `discover` take the text from a column of a table."""

import argparse
import contextlib
import functools
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from spacy_cws.errors import CWSWarning, InputError

if TYPE_CHECKING:
    from spacy_cws.files.reading import Source
    from spacy_cws.files.tables.table import Table
    from spacy_cws.segmenter import Segmenter

_TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".ndjson", ".json", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls")


def add_column_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--column", metavar="NAME", help="the column of text in a CSV, TSV, JSON Lines, Parquet or Excel file"
    )


def check_column_options(options: argparse.Namespace) -> None:
    if options.column is None:
        if options.output_column is not None:
            raise InputError("--output-column needs --column, which names the column of text")
    elif options.confidence or options.nbest or options.format == "conllu":
        raise InputError(
            "With --column a table keeps its form and gains only the words, "
            "so --format, --confidence and --nbest cannot go with it"
        )
    elif options.output_column is not None and not options.output_column.strip():
        raise InputError("--output-column needs a name")


def plain_text_blocks(sources: Iterable[str], encoding: str | None) -> Iterator[str]:
    """The text of files that were given without --column, in blocks of whole lines."""
    from spacy_cws.files.reading import lines_of, read_text_blocks

    for source in sources:
        for number, block in enumerate(read_text_blocks(source, encoding)):
            if number == 0:
                warn_if_table(lines_of(block), source)
            yield block


def warn_if_table(first_lines: list[str], source: str) -> None:
    from spacy_cws.files.reading import source_name
    from spacy_cws.files.tables.appearance import apparent_table

    name = source_name(source)
    if kind := apparent_table(first_lines, name):
        message = (
            f"{name} looks like a table ({kind}), but each whole line is taken as text. "
            "Name the column of text with --column NAME."
        )
        warnings.warn(message, CWSWarning, stacklevel=2)


def column_texts(source: "Source", column: str, encoding: str | None) -> Iterator[str]:
    from spacy_cws.files.tables.opening import open_table

    with open_table(source, column, encoding) as table:
        yield from filter(None, table.texts())


def segment_tables(
    sources: Sequence["Source"],
    options: argparse.Namespace,
    segmenter: "Segmenter",
    cut: Callable[["Segmenter", list[str]], list[list[str]]],
) -> None:
    """Write the tables as one, with a column of words."""
    from spacy_cws.files.tables.opening import open_table, read_twice
    from spacy_cws.files.tables.table import NewColumn

    if options.new_words:
        for_discovery, sources = zip(*map(read_twice, sources), strict=True)
        with warnings.catch_warnings(action="ignore", category=CWSWarning):  # the second pass repeats them
            texts = [t for s in for_discovery for t in column_texts(s, options.column, options.encoding)]
        segmenter = segmenter.with_new_words(texts)
    new = NewColumn(options.output_column or "words", functools.partial(cut, segmenter))
    with open_table(sources[0], options.column, options.encoding, may_wait=bool(options.output)) as first:
        _check_output(first, options)
        with _output(options.output) as output:
            first.write(output, new, _later_tables(first, sources[1:], options))


def _later_tables(
    first: "Table", sources: Iterable["Source"], options: argparse.Namespace
) -> Iterator["Table"]:
    from spacy_cws.files.tables.opening import open_table

    for source in sources:
        with open_table(source, options.column, options.encoding) as table:
            if table.kind != first.kind:
                raise InputError(
                    f"{first.name} is {first.kind} and {table.name} is {table.kind}, "
                    "so they cannot become one table. Give one at a time."
                )
            yield table


def _check_output(table: "Table", options: argparse.Namespace) -> None:
    same_form = f"{table.name} is {table.kind}, and a table goes out in the form that it came in"
    suffix = os.path.splitext((options.output or "").lower().removesuffix(".gz"))[1]
    if suffix in _TABLE_SUFFIXES and suffix not in table.suffixes:
        raise InputError(f"{same_form}. Give --output a name that ends in {table.suffixes[0]}, not {suffix}")
    if options.format == "jsonl" and ".jsonl" not in table.suffixes:
        raise InputError(f"{same_form}. With --column, leave out --format")
    if table.is_binary and not options.output and sys.stdout.isatty():
        raise InputError(f"{same_form}. Name a file for it with --output")


@contextlib.contextmanager
def _output(path: str | None) -> Iterator[Any]:
    import gzip

    from spacy_cws.files.writing import atomic_or_standard_output

    with atomic_or_standard_output(path) as file:
        if path and path.lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as compressed:
                yield compressed
        else:
            yield file
