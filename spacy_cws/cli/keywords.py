"""List the keywords of each file, line, row or group of rows."""

import argparse

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.output import add_output_options, output_format, result_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT, "--lines", "--by")
    add_output_options(parser)
    shared.add_model_options(parser)
    parser.add_argument("--method", choices=("tfidf", "textrank"), default="tfidf")
    shared.add_option(parser, "--top", default=10, help="how many for each document or group (10)")
    shared.add_options(parser, *shared.WORD_FILTERS, "--threads")


def run(options: argparse.Namespace) -> None:
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.analysis.collection import GroupNumbers
    from spacy_cws.analysis.document_keywords import document_keywords
    from spacy_cws.analysis.selection import word_selection
    from spacy_cws.cli.count_tables import group_cells, group_columns
    from spacy_cws.cli.documents import Documents
    from spacy_cws.cli.word_filters import filters_of, model_choice

    documents = Documents(inputs, options.lines, options.by)
    selection = word_selection(model_choice(options), filters_of(options, "default"), options.pos)
    groups, columns = GroupNumbers() if options.by else None, {"word": str, "weight": float}
    with result_output(options.output, format_name) as write:
        found = document_keywords(
            selection, documents.portions(), options.method, options.top, groups, options.threads, True
        )
        if groups:
            place, names = group_columns(options.by, columns), list(map(group_cells, groups.numbers))
            rows = ((*names[group], word, round(weight, 6)) for group, word, weight in found)
        else:
            place = {"file": str, documents.part: int} if documents.part else {"file": str}
            rows = (
                (*documents.place_of(document)[: len(place)], word, round(weight, 6))
                for document, word, weight in found
            )
        write(place | columns, rows)
