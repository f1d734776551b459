"""Segment Parquet or text files into a folder of Parquet files, with Ray."""

import argparse
import sys

from spacy_cws.cli.options import add_encoding_option, add_model_options, load_model
from spacy_cws.errors import CWSError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", metavar="INPUT", nargs="+", help="files or folders, all Parquet or all text"
    )
    parser.add_argument("--output", "-o", metavar="DIR", required=True, help="a new or empty folder")
    add_model_options(parser)
    parser.add_argument("--column", metavar="C", default="text", help="the column of texts (text)")
    parser.add_argument("--output-column", metavar="C", default="words", help="the new column (words)")
    add_encoding_option(parser)
    parser.add_argument("--address", metavar="A", help="a cluster's HOST:PORT, or auto; else Ray starts here")
    parser.add_argument("--workers", metavar="N", type=int, help="how many segment at once (all processors)")


def run(options: argparse.Namespace) -> None:
    from spacy_cws.cluster.job import segment_files

    passed = ("column", "output_column", "encoding", "address", "workers")
    settings = {name: getattr(options, name) for name in passed}
    rows = segment_files(options.inputs, options.output, model=load_model(options), **settings)
    print(f"Wrote {rows:,} rows to {options.output}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("python -m spacy_cws.cluster", description=__doc__, allow_abbrev=False)
    add_arguments(parser)
    try:
        run(parser.parse_intermixed_args())
    except CWSError as error:
        print(f"spacy-cws: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
