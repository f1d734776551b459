"""List the new words of raw text, as a user dictionary with counts and probabilities."""

import argparse
import itertools

from spacy_cws.cli import tables
from spacy_cws.cli.options import add_encoding_option, add_model_options, check_files, load_model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="without one, standard input is read")
    parser.add_argument("--output", "-o", metavar="OUT", help="instead of standard output")
    tables.add_column_option(parser)
    add_model_options(parser)
    parser.add_argument(
        "--threshold", metavar="P", type=float, default=0.5, help="the least probability (0.5)"
    )
    parser.add_argument("--min-count", metavar="N", type=int, default=1, help="leave out rarer words")
    add_encoding_option(parser)


def run(options: argparse.Namespace) -> None:
    sources = options.files or ["-"]
    check_files([*sources, *options.user_dict, *options.soft_dict], options.output)
    from spacy_cws.constraints.entries import escaped
    from spacy_cws.files.reading import lines_of
    from spacy_cws.files.writing import atomic_or_standard_output

    if options.column is None:
        blocks = tables.plain_text_blocks(sources, options.encoding)
        texts = itertools.chain.from_iterable(map(lines_of, blocks))
    else:
        texts = itertools.chain.from_iterable(
            tables.column_texts(source, options.column, options.encoding) for source in sources
        )
    with atomic_or_standard_output(options.output) as output:
        for word, count, probability in load_model(options).discover(texts, options.threshold):
            if count >= options.min_count:
                line = f"{escaped(word)}\t{count}\t{probability:.4f}\n"
                output.write(line.encode("utf-8", "backslashreplace"))
