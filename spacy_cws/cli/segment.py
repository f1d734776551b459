"""Segment text, one line at a time, or a column of a table."""

import argparse
import functools
from collections.abc import Iterable
from typing import Any

from spacy_cws.cli import tables
from spacy_cws.cli.options import add_encoding_option, add_model_options, check_files, load_model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="without one, standard input is read")
    parser.add_argument("--output", "-o", metavar="OUT", help="instead of standard output")
    tables.add_column_option(parser)
    parser.add_argument("--output-column", metavar="NAME", help="the column to add to the table (words)")
    add_model_options(parser)
    parser.add_argument("--format", choices=("text", "jsonl", "conllu"), default="text")
    parser.add_argument("--search", action="store_true", help="add the known words inside long words")
    parser.add_argument(
        "--overlapping", action="store_true", help="with --search, add likely words that cross a cut"
    )
    parser.add_argument("--confidence", action="store_true", help="add probabilities to jsonl or conllu")
    parser.add_argument("--nbest", metavar="N", type=int, help="add the N best segmentations to jsonl")
    parser.add_argument(
        "--new-words", action="store_true", help="find new words first; holds the text in memory"
    )
    add_encoding_option(parser)
    parser.add_argument(
        "--threads", metavar="N", type=int, default=1, help="how many threads segment at once (1)"
    )


def run(options: argparse.Namespace) -> None:
    sources = options.files or ["-"]
    check_files([*sources, *options.user_dict, *options.soft_dict], options.output)
    tables.check_column_options(options)
    from spacy_cws.cli.formats import Formatter, spaced_text
    from spacy_cws.files.reading import is_live, lines_of
    from spacy_cws.files.writing import atomic_or_standard_output
    from spacy_cws.native.threads import stream_in_turns, stream_on_threads

    formatter = Formatter(
        options.format,
        options.search,
        options.overlapping,
        options.confidence,
        options.nbest,
        options.threads,
    )
    segmenter = load_model(options)
    if options.column is not None:
        tables.segment_tables(sources, options, segmenter, formatter.words)
        return
    blocks: Iterable[str] = tables.plain_text_blocks(sources, options.encoding)
    if options.new_words:
        blocks = list(blocks)
        segmenter = segmenter.with_new_words(line for block in blocks for line in lines_of(block))
    with atomic_or_standard_output(options.output) as out:

        def write(data: Any) -> None:
            out.write(data)
            out.flush()

        if formatter.is_plain:
            stream = stream_on_threads if any(map(is_live, sources)) else stream_in_turns
            stream(functools.partial(spaced_text, segmenter), blocks, write, options.threads)
        else:
            for block in blocks:
                write(formatter.format(segmenter, lines_of(block)).encode("utf-8", "backslashreplace"))
