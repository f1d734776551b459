"""Find a collection's own terms, as a soft dictionary with counts and scores."""

import argparse

from spacy_cws.cli import analysis_options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.files.results import result_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_common_options(parser)
    parser.add_argument("--top", "-n", metavar="N", type=shared.positive, default=100, help="how many (100)")
    parser.add_argument(
        "--min-count", metavar="N", type=shared.positive, default=3, help="omit rarer terms (3)"
    )
    shared.add_threads_option(parser)


def run(options: argparse.Namespace) -> None:
    format_name, inputs = result_format(options.output, options.format), Inputs(options)
    from spacy_cws.analysis.selection import tagger_of
    from spacy_cws.analysis.terms import terms_in
    from spacy_cws.cli.documents import Documents

    tagger = tagger_of(options.model, options.revision, shared.adding_dictionaries(options))
    with shared.result_output(options.output, format_name) as write:
        portions = Documents(inputs).portions()
        terms = terms_in(tagger, portions, options.top, options.min_count, options.threads, progress=True)
        write({"term": str, "count": int, "score": float}, terms)
