"""List the keywords of each file, line or row."""

import argparse

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.output import add_output_options, output_format, result_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT)
    add_output_options(parser)
    shared.add_model_options(parser)
    parser.add_argument("--method", choices=("tfidf", "textrank"), default="tfidf")
    shared.add_option(parser, "--top", default=10, help="how many for each document (10)")
    shared.add_options(parser, "--lines", *shared.WORD_FILTERS)
    shared.add_option(parser, "--threads")


def run(options: argparse.Namespace) -> None:
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.analysis.document_keywords import document_keywords
    from spacy_cws.analysis.selection import selection_of
    from spacy_cws.cli.documents import Documents

    add, stop_words = shared.adding_dictionaries(options), shared.stop_words_of(options)
    selection = selection_of(options.model, options.pos, revision=options.revision, add=add)
    documents = Documents(inputs, options.lines)
    place: dict[str, type] = {"file": str, documents.part: int} if documents.part else {"file": str}
    with result_output(options.output, format_name) as write:
        found = document_keywords(
            selection, documents.portions(), options.method, options.top, stop_words, options.threads, True
        )
        rows = (
            (*documents.place_of(document)[: len(place)], word, round(weight, 6))
            for document, word, weight in found
        )
        write(place | {"word": str, "weight": float}, rows)
