"""Count the words or entities of files, folders or a table's column."""

import argparse
import contextlib
import itertools
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.new_names import check_save_names, with_new_names
from spacy_cws.cli.output import add_output_options, output_format, result_output
from spacy_cws.errors import InputError
from spacy_cws.files.writing import atomic_output

if TYPE_CHECKING:
    from spacy_cws.analysis.collection import Portion
    from spacy_cws.analysis.selection import Selection
    from spacy_cws.analysis.tally import Counted
    from spacy_cws.cli.count_tables import ResultTable
    from spacy_cws.text.entries import Categories


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT, "--lines")
    add_output_options(parser)
    parser.add_argument("--wide", action="store_true", help="a row for each group, a column for each word")
    parser.add_argument("--report", metavar="PAGE", help="an HTML page with a chart, a cloud and contexts")
    parser.add_argument("--cloud", metavar="SVG", help="the word cloud alone, as a picture")
    parser.add_argument("--by-file", action="store_true", help="count each file by itself")
    shared.add_option(parser, "--by")
    shared.add_model_options(parser)
    shared.add_options(parser, "--only", *shared.WORD_FILTERS, "--punctuation")
    shared.add_option(parser, "--min-count", default=None, help="omit rarer words")
    shared.add_option(parser, "--top")
    parser.add_argument("--entities", action="store_true", help="count entities instead of words")
    parser.add_argument("--labels", metavar="L", help="count only these entities, such as PERSON,ORG")
    shared.add_options(parser, "--names", "--amounts")
    parser.add_argument(
        "--new-names",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="with --entities, first learn the names that the text keeps using (on)",
    )
    shared.add_options(parser, "--save-names", "--threads")


def _learns_names(options: argparse.Namespace) -> bool:
    return bool(options.new_names and (options.entities or options.labels))


def _check(options: argparse.Namespace) -> None:
    if options.by and options.by_file:
        raise InputError("--by and --by-file cannot go together")
    if options.names and not (options.entities or options.labels):
        raise InputError("--names needs --entities")
    if options.amounts and not (options.entities or options.labels):
        raise InputError("--amounts needs --entities")
    check_save_names(options, _learns_names(options), "it needs --entities, without --no-new-names")
    if options.report is not None and not options.report.lower().endswith((".html", ".htm")):
        raise InputError(
            f"The report is a web page, so its name must end in .html, unlike {options.report!r}"
        )
    if options.cloud is not None and not options.cloud.lower().endswith(".svg"):
        raise InputError(f"The cloud is drawn as SVG, so its name must end in .svg, unlike {options.cloud!r}")


def _selection(options: argparse.Namespace) -> "Selection":
    from spacy_cws.analysis.selection import selection_of
    from spacy_cws.cli.word_filters import filters_of, model_choice

    entities = options.entities if options.labels is None else options.labels
    filters = filters_of(options, "none" if entities else "default")
    names = list(map(Path, options.names)) or None
    return selection_of(model_choice(options), filters, options.pos, entities, names, options.amounts)


def _after_first_pass(
    selection: "Selection",
    portions: Iterable["Portion"],
    options: argparse.Namespace,
    files: contextlib.ExitStack,
) -> tuple["Selection", Iterable["Portion"]]:
    """The selection that knows the collection's names, and the portions to be read again."""
    from spacy_cws.analysis.collection import with_progress
    from spacy_cws.analysis.selection import EntitySelection
    from spacy_cws.files.reading import lines_of
    from spacy_cws.files.spool import Spool

    if not isinstance(selection, EntitySelection) or not options.new_names:
        return selection, portions
    spool = files.enter_context(Spool["Portion"]())
    with with_progress(spool.adding(portions), "Learning names", True) as shown:
        lists = (lines_of(texts) if isinstance(texts, str) else texts for texts, _, _ in shown)
        finder = with_new_names(selection.finder, itertools.chain.from_iterable(lists), options)
    return EntitySelection(finder, selection.filters, selection.labels), spool


def _group_names(options: argparse.Namespace) -> list[str]:
    """The columns that name the table's groups. A wide table always has groups."""
    return options.by or (["file"] if options.by_file or options.wide else [])


def _table(
    options: argparse.Namespace, counted: "Counted", only: "Categories | None", format_name: str
) -> "ResultTable":
    from spacy_cws.cli.count_tables import as_format, long_table, wide_table

    arguments = counted, _group_names(options), only, options.min_count, options.top
    return as_format(wide_table(*arguments), format_name) if options.wide else long_table(*arguments)


def run(options: argparse.Namespace) -> None:
    _check(options)
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.analysis.tally import Tally
    from spacy_cws.cli.documents import Documents

    documents, selection = Documents(inputs, options.lines, options.by), _selection(options)
    with contextlib.ExitStack() as files:
        write = files.enter_context(result_output(options.output, format_name))
        page = files.enter_context(atomic_output(options.report)) if options.report else None
        picture = files.enter_context(atomic_output(options.cloud)) if options.cloud else None
        selection, portions = _after_first_pass(selection, documents.checked_portions(), options, files)
        tally = Tally(selection, by_group=bool(_group_names(options)), with_totals=options.wide)
        material = None
        if options.report or options.cloud:
            from spacy_cws.analysis.report.material import Material

            by_group = bool(options.report and (options.by or inputs.are_several))
            material = Material(selection, by_group=by_group)
        tally.read(portions, options.threads, True, material.add if material else None)
        counted = tally.counted()
        if material and page:
            from spacy_cws.analysis.report.page import report_page
            from spacy_cws.cli.count_summary import summary_of

            html = report_page(summary_of(options, tally, counted), material, options.min_count, options.top)
            page.write(html.encode("utf-8", "backslashreplace"))
        if material and picture:
            from spacy_cws.analysis.report.drawing import cloud_file
            from spacy_cws.analysis.report.page import top_words

            picture.write(cloud_file(top_words(material.counts(), options.min_count, options.top)).encode())
        if options.output or not (material and sys.stdout.isatty()):  # whoever asks for a page will read that
            write(*_table(options, counted, selection.filters.only, format_name))
