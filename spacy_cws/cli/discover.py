"""List the new words of raw text, as a dictionary with counts and probabilities."""

import argparse

from spacy_cws.cli import analysis_options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.options import load_model
from spacy_cws.files.reading import lines_of
from spacy_cws.files.results import result_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_common_options(parser)
    parser.add_argument(
        "--threshold",
        metavar="P",
        type=float,
        default=0.5,
        help="the probability that a word must pass at least once; its mean is listed (0.5)",
    )
    parser.add_argument("--min-count", metavar="N", type=int, default=1, help="leave out rarer words")


def run(options: argparse.Namespace) -> None:
    format_name, inputs = result_format(options.output, options.format), Inputs(options)
    from spacy_cws.cli.documents import Documents
    from spacy_cws.text.entries import escaped

    if format_name == "tsv" and not options.format:  # programs read this file as having no header
        format_name = "text"
    parts = (portion.texts for portion in Documents(inputs).portions())
    texts = (text for part in parts for text in (lines_of(part) if isinstance(part, str) else part))
    with shared.result_output(options.output, format_name) as write:
        found = load_model(options).discover(texts, options.threshold)
        rows = ((escaped(word), count, round(p, 4)) for word, count, p in found if count >= options.min_count)
        write({"word": str, "count": int, "probability": float}, rows)
