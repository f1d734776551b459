"""Find a collection's own terms, as a soft dictionary with counts and scores."""

import argparse

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.output import add_output_options, output_format, result_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT)
    add_output_options(parser)
    shared.add_model_options(parser)
    shared.add_option(parser, "--top", default=100, help="how many (100)")
    shared.add_option(parser, "--min-count", default=3)
    shared.add_option(parser, "--threads")


def run(options: argparse.Namespace) -> None:
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.analysis.terms import terms_in
    from spacy_cws.cli.documents import Documents
    from spacy_cws.cli.word_filters import model_choice

    tagger = model_choice(options).tagger()
    with result_output(options.output, format_name) as write:
        portions = Documents(inputs).portions()
        terms = terms_in(
            tagger, portions, options.top, max(options.min_count, 1), options.threads, progress=True
        )
        write({"term": str, "count": int, "score": float}, terms)
