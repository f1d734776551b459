"""The options and the course of `segment`, `tag` and `entities`: texts in, and each with its results out."""

import argparse
import contextlib
import itertools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from spacy_cws.cli import tables
from spacy_cws.cli.inputs import Inputs, shown_path
from spacy_cws.cli.options import TEXT_INPUT, add_model_options, add_option, add_options
from spacy_cws.cli.output import add_output_options, opened_output, output_format, result_output
from spacy_cws.errors import InputError
from spacy_cws.files.formats import encoded, format_of
from spacy_cws.files.reading import lines_of

if TYPE_CHECKING:
    from spacy_cws.cli.records import Place
    from spacy_cws.jobs.base import Job

_ROWS_AT_ONCE = 2000


def add_arguments(parser: argparse.ArgumentParser, key: str, formats: tuple[str, ...], models: str) -> None:
    """The command writes a line or a record for each text in its `formats`, of which the first is usual."""
    add_options(parser, *TEXT_INPUT)
    add_output_options(parser, formats)
    add_option(parser, "--output-column", help=f"the column to add to the table ({key})")
    add_model_options(parser, models)
    add_options(parser, "--new-words", "--threads")


def checked_format(inputs: Inputs, options: argparse.Namespace) -> str | None:
    """Checks the options that the commands share. None is for a table that keeps its form."""
    if options.output_column is not None and options.column is None:
        raise InputError("--output-column needs --column, which names the column of text")
    if options.output_column is not None and not options.output_column.strip():
        raise InputError("--output-column needs a name")
    if options.column is None:
        return output_format(options)
    chosen = output_format(options, keeps_table=True)
    is_asked_for = chosen == (options.format or format_of(options.output))
    is_not_json = all(format_of(path) in ("csv", "tsv", "parquet", "xlsx") for path in inputs.paths)
    return (
        chosen
        if is_asked_for and (chosen in ("conllu", "html") or chosen == "jsonl" and is_not_json)
        else None
    )


def _with_new_words(job: "Job[Any]", texts: Iterable[str]) -> "Job[Any]":
    return job.with_segmenter(job.segmenter.with_new_words(texts))


def annotate(
    job: "Job[Any]",
    inputs: Inputs,
    options: argparse.Namespace,
    format: str | None,
    names_files: bool,
    first_pass: "tables.FirstPass | None" = None,
) -> None:
    """Read the inputs, and write them with the job's results in the format of `checked_format`."""
    first_passes: list[tables.FirstPass] = [_with_new_words] if options.new_words else []
    if first_pass:
        first_passes.append(first_pass)
    if format is None:
        tables.write_tables(job, inputs, options, first_passes)
        return
    # The format `text` takes each block whole, which spares a string for each line.
    portions: Iterable[Any] = inputs.blocks() if format == "text" else _placed_texts(inputs, names_files)
    with contextlib.ExitStack() as spools:
        for learn in first_passes:
            from spacy_cws.files.spool import Spool

            spool = spools.enter_context(Spool[Any]())
            lists = (lines_of(texts) if format == "text" else texts for _, texts in spool.adding(portions))
            job, portions = learn(job, itertools.chain.from_iterable(lists)), spool
        if format in options.formats:
            _write_stream(job, portions, options, format)
        else:
            _write_rows(job, portions, options, format, names_files)


def _write_rows(
    job: "Job[Any]",
    portions: Iterable[Any],
    options: argparse.Namespace,
    format: str,
    names_files: bool,
) -> None:
    rows = (
        (*place.fields(k).values(), *row) if names_files else (place.number + k, *row)
        for place, texts in portions
        for k, items in enumerate(job.lists(texts, options.threads))
        for row in job.rows(texts[k], items)
    )
    columns = {**({"file": str} if names_files else {}), "line": int, **job.columns}
    with result_output(options.output, format) as write:
        write(columns, rows)


def _write_stream(job: "Job[Any]", portions: Iterable[Any], options: argparse.Namespace, format: str) -> None:
    from spacy_cws.native.threads import stream_on_threads

    record_format = None
    if format != "text":
        from spacy_cws.cli.records import RECORD_FORMATS

        record_format = RECORD_FORMATS[format]

    def written(portion: Any) -> Any:
        place, texts = portion
        if record_format is None:
            return job.text_lines(texts)
        return encoded(record_format.written(job.records(texts), place))

    with opened_output(options.output, format) as output:

        def write(data: Any) -> None:
            output.write(data)
            output.flush()

        output.write(encoded(record_format.start if record_format else ""))
        stream_on_threads(written, portions, write, options.threads)
        write(encoded(record_format.end if record_format else ""))


def _placed_texts(inputs: Inputs, names_files: bool) -> Iterator[tuple["Place", list[str]]]:
    from spacy_cws.cli.records import Place

    overall, unit = 1, "line" if inputs.column is None else "row"
    for path in inputs.paths:
        number = 1
        for texts in _text_lists(inputs, path):
            yield Place(shown_path(path) if names_files else None, unit, number, overall), texts
            number, overall = number + len(texts), overall + len(texts)


def _text_lists(inputs: Inputs, path: str) -> Iterator[list[str]]:
    if inputs.column is None:
        yield from map(lines_of, inputs.blocks_of(path))
        return
    from spacy_cws.files.tables.opening import open_table

    with open_table(path, inputs.column, inputs.encoding) as table:
        cells = (inputs.cell(text or "") for text in table.texts())
        yield from iter(lambda: list(itertools.islice(cells, _ROWS_AT_ONCE)), [])
