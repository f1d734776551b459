"""The options and the course of `segment`, `tag` and `entities`: texts in, and each with its results out."""

import argparse
import itertools
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from spacy_cws.cli import tables
from spacy_cws.cli.inputs import Inputs, add_input_options, shown_path
from spacy_cws.cli.options import add_model_options
from spacy_cws.errors import CWSWarning, InputError

if TYPE_CHECKING:
    from spacy_cws.cli.formats import Place
    from spacy_cws.jobs.base import Job

_FORMAT_OF_ENDING = {
    **{".txt": "text", ".jsonl": "jsonl", ".ndjson": "jsonl"},
    **{".conllu": "conllu", ".html": "html", ".htm": "html"},
}
# Each names a format that no command writes, so its usual program could not open the file.
_FOREIGN_ENDINGS = (
    *(".doc", ".docx", ".odt", ".rtf", ".pdf", ".ods", ".xlsb", ".feather", ".arrow", ".spacy"),
    *(".pkl", ".db", ".sqlite", ".png", ".jpg", ".svg", ".zip", ".bz2", ".xz", ".zst"),
)
_ROWS_AT_ONCE = 2000


def add_options(parser: argparse.ArgumentParser, key: str, formats: tuple[str, ...], models: str) -> None:
    """The first of the `formats` is the usual one."""
    add_input_options(parser)
    parser.add_argument("--output", "-o", metavar="OUT", help="a file, whose ending chooses the format")
    parser.add_argument("--format", choices=formats, help=f"whatever the ending of OUT ({formats[0]})")
    tables.add_column_option(parser)
    parser.add_argument("--output-column", metavar="NAME", help=f"the column to add to the table ({key})")
    add_model_options(parser, models)
    parser.add_argument(
        "--new-words", action="store_true", help="find new words first; holds the text in memory"
    )
    parser.add_argument("--threads", metavar="N", type=int, default=1, help="how many work at once (1)")
    parser.set_defaults(formats=formats)


def checked_format(inputs: Inputs, options: argparse.Namespace, any_name: bool = False) -> str | None:
    """Checks the options that the commands share. None is for a table that keeps its form.

    With `any_name`, an ending of a format that cannot be written gets a warning instead of an error.
    """
    from spacy_cws.text.arguments import checked_threads

    checked_threads(options.threads, "--threads")
    if options.output_column is not None and options.column is None:
        raise InputError("--output-column needs --column, which names the column of text")
    if options.output_column is not None and not options.output_column.strip():
        raise InputError("--output-column needs a name")
    ending = tables.ending_of(options.output)
    if ending in _FOREIGN_ENDINGS and not options.format:
        cause = f"{ending} is no format that can be written"
        if not any_name:
            advice = (
                "that of the table" if options.column is not None else ".txt, .jsonl, .csv, .xlsx or .parquet"
            )
            raise InputError(f"Cannot write {options.output}: {cause}. Use {advice}")
        warnings.warn(f"{cause}, so {options.output} is not what its name says.", CWSWarning, stacklevel=2)
    chosen = options.format or _FORMAT_OF_ENDING.get(ending)
    if chosen not in (None, *options.formats):
        raise InputError(f"This command cannot write {ending}. Its formats are {', '.join(options.formats)}")
    if options.column is not None:
        is_not_json = all(tables.ending_of(path) in tables.NOT_JSON_ENDINGS for path in inputs.paths)
        return chosen if chosen in ("conllu", "html") or chosen == "jsonl" and is_not_json else None
    if ending in tables.TABLE_ENDINGS and not chosen or ending in tables.BINARY_ENDINGS:
        from spacy_cws.files.results import result_format

        return result_format(options.output, options.format)
    return chosen or options.formats[0]


def annotate(
    job: "Job[Any]", inputs: Inputs, options: argparse.Namespace, format: str | None, names_files: bool
) -> None:
    """Read the inputs, and write them with the job's results in the format of `checked_format`."""
    if format is None:
        tables.write_tables(job, inputs, options)
        return
    from spacy_cws.files.reading import lines_of

    # The format `text` takes each block whole, which spares a string for each line.
    portions: Iterable[Any] = inputs.blocks() if format == "text" else _placed_texts(inputs, names_files)
    if options.new_words:
        portions = list(portions)
        lists = (lines_of(texts) if format == "text" else texts for _, texts in portions)
        segmenter = job.segmenter.with_new_words(itertools.chain.from_iterable(lists))
        job = job.with_segmenter(segmenter)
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
    from spacy_cws.files.results import write_results
    from spacy_cws.files.writing import atomic_output

    rows = (
        (*[place.file] * names_files, place.number + k, *row)
        for place, texts in portions
        for k, items in enumerate(job.lists(texts, options.threads))
        for row in job.rows(texts[k], items)
    )
    columns = {**({"file": str} if names_files else {}), "line": int, **job.columns}
    with atomic_output(options.output) as file:
        write_results(file, options.output, format, columns, rows)


def _write_stream(job: "Job[Any]", portions: Iterable[Any], options: argparse.Namespace, format: str) -> None:
    from spacy_cws.cli.formats import RECORD_FORMATS
    from spacy_cws.jobs.base import encoded
    from spacy_cws.native.threads import stream_on_threads

    record_format = RECORD_FORMATS.get(format)

    def written(portion: Any) -> Any:
        place, texts = portion
        if record_format is None:
            return job.text_lines(texts)
        return encoded(record_format.written(job.records(texts), place))

    with tables.opened_output(options.output) as output:

        def write(data: Any) -> None:
            output.write(data)
            output.flush()

        output.write(encoded(record_format.start if record_format else ""))
        stream_on_threads(written, portions, write, options.threads)
        write(encoded(record_format.end if record_format else ""))


def _placed_texts(inputs: Inputs, names_files: bool) -> Iterator[tuple["Place", list[str]]]:
    from spacy_cws.cli.formats import Place

    overall, unit = 1, "line" if inputs.column is None else "row"
    for path in inputs.paths:
        number = 1
        for texts in _text_lists(inputs, path):
            yield Place(shown_path(path) if names_files else None, unit, number, overall), texts
            number, overall = number + len(texts), overall + len(texts)


def _text_lists(inputs: Inputs, path: str) -> Iterator[list[str]]:
    from spacy_cws.files.reading import lines_of

    if inputs.column is None:
        yield from map(lines_of, inputs.blocks_of(path))
        return
    from spacy_cws.files.tables.opening import open_table

    with open_table(path, inputs.column, inputs.encoding) as table:
        cells = (inputs.cell(text or "") for text in table.texts())
        yield from iter(lambda: list(itertools.islice(cells, _ROWS_AT_ONCE)), [])
