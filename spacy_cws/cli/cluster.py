"""Find the words, tags, entities or word counts of Parquet or text files, with Ray."""

import argparse
import sys
from typing import TYPE_CHECKING

from spacy_cws.cli import options as shared

if TYPE_CHECKING:
    from spacy_cws.loading import OpenModel


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", metavar="INPUT", nargs="+", help="files or folders, all Parquet or all text"
    )
    shared.add_option(parser, "--output", metavar="DIR", required=True, help="a new or empty folder")
    parser.add_argument("--job", choices=("words", "tags", "entities", "counts"), default="words")
    shared.add_model_options(parser)
    shared.add_options(parser, "--universal", "--names", "--amounts")
    parser.add_argument("--stop-words", metavar="F", help="for counts: a list of words to leave out, or none")
    shared.add_option(parser, "--column", default="text", help="the column of texts (text)")
    shared.add_option(parser, "--output-column", help="the new column (the name of the job)")
    shared.add_options(parser, *shared.ENCODING)
    parser.add_argument("--address", metavar="A", help="a cluster's HOST:PORT, or auto; else Ray starts here")
    parser.add_argument("--workers", metavar="N", type=int, help="how many segment at once (all processors)")


def run(options: argparse.Namespace) -> None:
    from spacy_cws.cluster.job import COUNTS, segment_files
    from spacy_cws.jobs import JOBS

    if options.job == COUNTS:
        model: OpenModel = shared.load_model(options, "coarse")
    else:
        model = shared.open_chosen_model(options, JOBS[options.job].kind)
    passed = ("job", "column", "output_column", "encoding", "address", "workers")
    settings = {name: getattr(options, name) for name in passed}
    # The job refuses those that are not its own. An entity model has its names and amounts already.
    own = {"universal": options.universal, "stop_words": options.stop_words}
    if options.job != "entities":
        own |= {"names": options.names, "amounts": options.amounts}
    settings |= {name: value for name, value in own.items() if value}
    rows = segment_files(options.inputs, options.output, model=model, **settings)
    print(f"Wrote {rows:,} rows to {options.output}", file=sys.stderr)
