"""Count the words or entities of files, folders or a table's column."""

import argparse
import contextlib
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs, shown_path
from spacy_cws.cli.output import add_output_options, output_format, result_output
from spacy_cws.errors import InputError
from spacy_cws.files.writing import atomic_output

if TYPE_CHECKING:
    from spacy_cws.analysis.counting import Counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT)
    add_output_options(parser)
    shared.add_model_options(parser)
    parser.add_argument("--report", metavar="PAGE", help="an HTML page with a chart, a cloud and contexts")
    parser.add_argument("--by-file", action="store_true", help="count each file by itself")
    parser.add_argument("--by", metavar="NAME", help="count by another column, such as a year or a shop")
    shared.add_options(parser, "--lines", *shared.WORD_FILTERS)
    parser.add_argument("--entities", action="store_true", help="count entities instead of words")
    parser.add_argument("--labels", metavar="L", help="count only these entities, such as PERSON,ORG")
    shared.add_option(parser, "--names")
    parser.add_argument("--punctuation", action="store_true", help="count punctuation, signs and emoji too")
    shared.add_options(parser, "--min-length", "--min-count", "--top", "--threads")


def _check(options: argparse.Namespace) -> None:
    if options.by is not None and options.by_file:
        raise InputError("--by and --by-file cannot go together")
    if options.by is not None and options.column is None:
        raise InputError("--by names a column of a table, so it needs --column, which names that of the text")
    if options.names and not (options.entities or options.labels):
        raise InputError("--names needs --entities")
    if options.report is not None and not options.report.lower().endswith((".html", ".htm")):
        raise InputError(
            f"The report is a web page, so its name must end in .html, unlike {options.report!r}"
        )


def run(options: argparse.Namespace) -> None:
    _check(options)
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.analysis.counting import Tally, word_filter
    from spacy_cws.analysis.selection import selection_of
    from spacy_cws.cli.documents import Documents

    entities = options.entities if options.labels is None else options.labels
    add, names = shared.adding_dictionaries(options), list(map(Path, options.names)) or None
    selection = selection_of(
        options.model, options.pos, entities, names=names, revision=options.revision, add=add
    )
    stop_words = shared.stop_words_of(options, "none" if entities else "default")
    has_report, is_grouped = options.report is not None, options.by_file or options.by is not None
    tally = Tally(by_group=is_grouped or has_report and inputs.are_several, with_contexts=has_report)
    with contextlib.ExitStack() as files:
        write = files.enter_context(result_output(options.output, format_name))
        page = files.enter_context(atomic_output(options.report)) if has_report else None
        portions = Documents(inputs, options.lines, options.by).portions()
        tally.read(selection, portions, options.threads, progress=True)
        counted = tally.counted(word_filter(stop_words, options.punctuation, options.min_length))
        if page:
            from spacy_cws.analysis.report import report_page

            html = report_page(_title(options), counted.as_counter(), tally)
            page.write(html.encode("utf-8", "backslashreplace"))
        if options.output or not (page and sys.stdout.isatty()):  # whoever asks for a page will read that
            write(_columns(options, bool(entities)), _rows(options, counted))


def _title(options: argparse.Namespace) -> str:
    names = [os.path.basename(os.path.abspath(path)) for path in options.files if path != "-"]
    return shown_path(", ".join(names[:3]) + ", …" * (len(names) > 3))


def _columns(options: argparse.Namespace, has_labels: bool) -> dict[str, type]:
    columns: dict[str, type] = {"word": str, **({"label": str} if has_labels else {})}
    columns |= {"count": int, "documents": int}
    group = "file" if options.by_file else "group" if options.by in columns else options.by
    return columns if group is None else {group: str} | columns


def _rows(options: argparse.Namespace, whole: "Counted") -> Iterator[tuple[Any, ...]]:
    def rows_of(counted: "Counted", *group: Any) -> Iterator[tuple[Any, ...]]:
        n = min(int((counted.counts >= options.min_count).sum()), options.top or len(counted.words))
        texts = [counted.words, counted.labels] if counted.labels else [counted.words]
        numbers = [counted.counts[:n].tolist(), counted.documents[:n].tolist()]
        return zip(*map(itertools.repeat, group), *texts, *numbers, strict=False)

    if not options.by_file and options.by is None:
        return rows_of(whole)
    return itertools.chain.from_iterable(rows_of(counted, group) for group, counted in whole.groups.items())
