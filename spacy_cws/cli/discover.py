"""List the new words of raw text, as a user dictionary with counts and probabilities."""

import argparse

from spacy_cws.cli.options import add_encoding_option, add_model_options, load_model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="without one, standard input is read")
    add_model_options(parser)
    parser.add_argument(
        "--threshold", metavar="P", type=float, default=0.5, help="the least probability (0.5)"
    )
    parser.add_argument("--min-count", metavar="N", type=int, default=1, help="leave out rarer words")
    add_encoding_option(parser)


def run(options: argparse.Namespace) -> None:
    from spacy_cws.constraints.dictionary_file import escaped
    from spacy_cws.files.reading import read_lines

    lines = (line for source in options.files or ["-"] for line in read_lines(source, options.encoding))
    for word, count, probability in load_model(options).discover(lines, options.threshold):
        if count >= options.min_count:
            print(f"{escaped(word)}\t{count}\t{probability:.4f}")
