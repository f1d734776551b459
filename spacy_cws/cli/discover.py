"""List the new words of raw text, as a dictionary with counts and probabilities."""

import argparse
import itertools

from spacy_cws.cli import options as shared
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.output import add_output_options, output_format, result_output
from spacy_cws.files.reading import lines_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_options(parser, *shared.TEXT_INPUT)
    add_output_options(parser)
    shared.add_model_options(parser)
    parser.add_argument(
        "--threshold",
        metavar="P",
        type=float,
        default=0.5,
        help="the probability that a word must pass at least once; its mean is listed (0.5)",
    )
    shared.add_options(parser, "--min-count", "--top", "--threads")


def run(options: argparse.Namespace) -> None:
    format_name, inputs = output_format(options), Inputs(options)
    from spacy_cws.cli.documents import Documents
    from spacy_cws.text.entries import escaped

    parts = (portion.texts for portion in Documents(inputs).portions())
    texts = (text for part in parts for text in (lines_of(part) if isinstance(part, str) else part))
    with result_output(options.output, format_name) as write:
        found = shared.load_model(options).discover(texts, options.threshold, n_threads=options.threads)
        rows = ((escaped(word), count, round(p, 4)) for word, count, p in found if count >= options.min_count)
        write({"word": str, "count": int, "probability": float}, itertools.islice(rows, options.top))
