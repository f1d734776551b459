"""--column, with which commands take the text from a column of a table, and may add a column to it."""

import argparse
import functools
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from spacy_cws.cli.output import opened_output
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.formats import FORMATS, TABLE_FORMATS, ending_of, format_of

if TYPE_CHECKING:
    from spacy_cws.cli.inputs import Inputs
    from spacy_cws.files.source_kinds import Source
    from spacy_cws.files.tables.table import NewColumn, Table
    from spacy_cws.jobs.base import Job

    # From a job and all the texts, to the job for the second pass.
    FirstPass = Callable[[Any, Iterable[str]], Job[Any]]


def _column_texts(source: "Source", column: str, encoding: str | None) -> Iterator[str]:
    from spacy_cws.files.tables.opening import open_table

    with open_table(source, column, encoding) as table:
        yield from filter(None, table.texts())


def write_tables(
    job: "Job[Any]", inputs: "Inputs", options: argparse.Namespace, first_passes: Iterable["FirstPass"]
) -> None:
    """Write the tables as one, with a column of the job's results."""
    from spacy_cws.files.tables.opening import open_table, read_twice

    sources: Sequence[Source] = inputs.paths
    for learn in first_passes:
        copies, sources = zip(*map(read_twice, sources), strict=True)
        with warnings.catch_warnings(action="ignore", category=CWSWarning):  # the second pass repeats them
            texts = (t for copy in copies for t in _column_texts(copy, options.column, options.encoding))
            job = learn(job, map(inputs.cell, texts))
    new = _new_column(job, options)
    with open_table(sources[0], options.column, options.encoding, may_wait=bool(options.output)) as first:
        _check_output(first, options)
        with opened_output(options.output) as output:
            first.write(output, new, _later_tables(first, sources[1:], options))


def _new_column(job: "Job[Any]", options: argparse.Namespace) -> "NewColumn":
    from spacy_cws.annotator import in_batches
    from spacy_cws.files.tables.table import NewColumn

    def lists_of(texts: list[str]) -> list[list[Any]]:
        if options.repair:
            return in_batches(functools.partial(_lists_of_repaired, job), texts, options.threads)
        return job.lists(texts, options.threads)

    def arrow_of(texts: Any) -> Any:
        import pyarrow as pa

        if options.repair:
            return pa.array(new.values_of(texts.to_pylist()), job.arrow_type())
        return job.arrow(texts, options.threads)

    # The tables of a folder were not chosen one by one, so each row says which it came from.
    names_files = any(map(os.path.isdir, options.files))
    new = NewColumn(options.output_column or job.name, lists_of, job.as_text, arrow_of, names_files)
    return new


def _lists_of_repaired(job: "Job[Any]", texts: list[str]) -> list[list[Any]]:
    from spacy_cws.text.repair import repair_text

    repaired = list(map(repair_text, texts))
    lists = job.lists([text for text, _ in repaired])
    return [job.before_repair(items, offsets) for items, (_, offsets) in zip(lists, repaired, strict=True)]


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
    own, named = FORMATS[table.formats[0]], format_of(options.output)
    if named in TABLE_FORMATS and named not in table.formats:
        ending = ending_of(options.output)
        raise InputError(f"{same_form}. Give --output a name that ends in {own.endings[0]}, not {ending}")
    if own.is_binary and named == "text":
        warnings.warn(f"{same_form}, so {options.output} is not text.", CWSWarning, stacklevel=2)
    if options.format in TABLE_FORMATS and options.format not in table.formats:
        raise InputError(f"{same_form}. With --column, leave out --format")
    if own.is_binary and not options.output and sys.stdout.isatty():
        raise InputError(f"{same_form}. Name a file for it with --output")
