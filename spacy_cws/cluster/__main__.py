"""Find the words, tags, entities or word counts of Parquet or text files, with Ray."""

import argparse
import sys
from pathlib import Path
from typing import Any

from spacy_cws.cli import options as shared
from spacy_cws.errors import CWSError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", metavar="INPUT", nargs="+", help="files or folders, all Parquet or all text"
    )
    parser.add_argument("--output", "-o", metavar="DIR", required=True, help="a new or empty folder")
    parser.add_argument("--job", choices=("words", "tags", "entities", "counts"), default="words")
    shared.add_model_options(parser)
    parser.add_argument("--universal", action="store_true", help="for tags: those of Universal Dependencies")
    shared.add_names_option(parser)
    parser.add_argument("--stop-words", metavar="F", help="for counts: a list of words to leave out, or none")
    parser.add_argument("--column", metavar="C", default="text", help="the column of texts (text)")
    parser.add_argument("--output-column", metavar="C", help="the new column (the name of the job)")
    shared.add_encoding_option(parser)
    parser.add_argument("--address", metavar="A", help="a cluster's HOST:PORT, or auto; else Ray starts here")
    parser.add_argument("--workers", metavar="N", type=int, help="how many segment at once (all processors)")


def _model(options: argparse.Namespace) -> Any:
    if options.job in ("words", "counts"):
        return shared.load_model(options, "coarse" if options.job == "counts" else "default")
    from spacy_cws.loading import load_ner, load_tagger

    return shared.load_labeller(load_tagger if options.job == "tags" else load_ner, options)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.cluster.job import segment_files

    passed = ("job", "column", "output_column", "encoding", "address", "workers")
    settings = {name: getattr(options, name) for name in passed}
    own = {
        "universal": options.universal,
        "names": list(map(Path, options.names)),
        "stop_words": options.stop_words,
    }
    settings |= {name: value for name, value in own.items() if value}
    rows = segment_files(options.inputs, options.output, model=_model(options), **settings)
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
