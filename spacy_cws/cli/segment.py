"""Segment text, one line at a time, or a column of a table."""

import argparse
from typing import TYPE_CHECKING

from spacy_cws.cli import annotating
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.options import SEGMENTERS, WORD_FILTERS, add_options, open_job
from spacy_cws.errors import InputError

if TYPE_CHECKING:
    from spacy_cws.jobs.words import WordJob


def add_arguments(parser: argparse.ArgumentParser) -> None:
    annotating.add_arguments(parser, "words", ("text", "jsonl", "conllu"), SEGMENTERS)
    parser.add_argument("--search", action="store_true", help="add the known words inside long words")
    parser.add_argument(
        "--overlapping", action="store_true", help="with --search, add likely words that cross a cut"
    )
    parser.add_argument("--folded", action="store_true", help="with --search, in one case, width and script")
    parser.add_argument("--confidence", action="store_true", help="add probabilities to jsonl or conllu")
    parser.add_argument("--nbest", metavar="N", type=int, help="add the N best segmentations to jsonl")
    filters = parser.add_argument_group("filters, as for a topic model; each of them drops punctuation too")
    add_options(filters, "--only", *WORD_FILTERS, "--punctuation")


def run(options: argparse.Namespace) -> None:
    inputs = Inputs(options)
    format = annotating.checked_format(inputs, options)
    _check_options(options, format)
    from spacy_cws.jobs.words import SearchJob, WordJob

    scores = {"has_confidence": options.confidence, "nbest": options.nbest}
    job: WordJob
    if _has_filters(options):
        job = _filtered_job(options)
    elif options.search:
        job = open_job(
            SearchJob, options, is_overlapping=options.overlapping, is_folded=options.folded, **scores
        )
    else:
        job = open_job(WordJob, options, **scores)
    annotating.annotate(job, inputs, options, format, names_files=inputs.are_several)


def _has_filters(options: argparse.Namespace) -> bool:
    values = options.pos, options.synonyms
    if any(value is not None for value in values) or options.min_length > 1:
        return True
    return bool(options.stop_words or options.only or options.negations)


def _filtered_job(options: argparse.Namespace) -> "WordJob":
    from spacy_cws.analysis.selection import word_selection
    from spacy_cws.cli.filtered_words import FilteredWordJob
    from spacy_cws.cli.word_filters import filters_of, model_choice

    selection = word_selection(model_choice(options, "default"), filters_of(options, "none"), options.pos)
    return FilteredWordJob(selection.segmenter, selection=selection)


def _check_options(options: argparse.Namespace, format: str | None) -> None:
    from spacy_cws.segmenter import MAX_NBEST
    from spacy_cws.text.arguments import checked_count

    if options.nbest is not None:
        checked_count(options.nbest, "--nbest", MAX_NBEST)
    if _has_filters(options) and (
        options.search or options.confidence or options.nbest or format == "conllu"
    ):
        raise InputError(
            "Filters leave words out, so they cannot go with --search, --confidence, --nbest or conllu"
        )
    if options.overlapping and not options.search:
        raise InputError("--overlapping adds words for a search index, so it needs --search")
    if options.folded and not options.search:
        raise InputError("--folded changes the words for a search index, so it needs --search")
    if format is None and (options.confidence or options.nbest):
        raise InputError(
            "With --column a table keeps its form and gains only the words, "
            "so --confidence and --nbest cannot go with it"
        )
    if options.search and (format == "conllu" or options.confidence):
        raise InputError("--search gives overlapping words, which go with neither conllu nor --confidence")
    if (options.nbest and format != "jsonl") or (options.confidence and format not in ("jsonl", "conllu")):
        raise InputError(f"The {format} format has no place for scores. Add --format jsonl")
