"""What `count`, `terms`, `keywords` and `discover` share."""

import argparse
import contextlib
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from spacy_cws.cli.inputs import add_input_options
from spacy_cws.cli.options import add_model_options, with_dictionaries
from spacy_cws.cli.tables import add_column_option
from spacy_cws.errors import InputError
from spacy_cws.files import results
from spacy_cws.files.writing import atomic_or_standard_output

if TYPE_CHECKING:
    from spacy_cws.segmenter import Segmenter

_MOST_THREADS = 4  # by default. One thread adds up the others' words, and cannot keep up with more


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return int(text)


def add_common_options(parser: argparse.ArgumentParser) -> None:
    add_input_options(parser)
    parser.add_argument(
        "--output", "-o", metavar="OUT", help="a .csv, .xlsx, .parquet, .jsonl or .txt; or standard output"
    )
    parser.add_argument("--format", choices=results.TEXT_FORMATS, help="of standard output (text)")
    add_column_option(parser)
    add_model_options(parser)


def add_threads_option(parser: argparse.ArgumentParser) -> None:
    n_cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parser.add_argument(
        "--threads",
        metavar="N",
        type=positive,
        default=min(n_cores, _MOST_THREADS),
        help=f"how many threads work at once (one for each core, up to {_MOST_THREADS})",
    )


def add_word_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lines", action="store_true", help="each line is a document, instead of each file")
    parser.add_argument("--pos", metavar="TAGS", help="keep only these tags, such as NOUN,VERB or n,nr")
    parser.add_argument(
        "--stop-words",
        metavar="F",
        action="append",
        help="a file of words to leave out, or `none`, or `default` for the function words; repeatable",
    )
    parser.add_argument(
        "--no-stop-words", dest="stop_words", action="store_const", const=["none"], help="keep every word"
    )


def stop_words_of(options: argparse.Namespace, default: str = "default") -> frozenset[str]:
    from spacy_cws.analysis.stop_words import read_stop_words

    def read(source: str) -> frozenset[str]:
        try:
            return read_stop_words(source)
        except InputError:  # --encoding speaks of the text, and holds here only if nothing else will do
            if not options.encoding:
                raise
            return read_stop_words(source, options.encoding)

    return frozenset().union(*map(read, options.stop_words or [default]))


def adding_dictionaries(options: argparse.Namespace) -> Callable[["Segmenter"], "Segmenter"]:
    return lambda segmenter: with_dictionaries(segmenter, options)


@contextlib.contextmanager
def result_output(
    path: str | None, format_name: str
) -> Iterator[Callable[[results.Columns, results.Rows], None]]:
    """What writes the table. The file is opened first, so that a wrong path is known before the work."""
    with atomic_or_standard_output(path) as file:
        yield lambda columns, rows: results.write_results(file, path, format_name, columns, rows)
