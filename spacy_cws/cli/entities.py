"""Find people, places, organisations and dates, one line at a time, or in a column of a table."""

import argparse
from collections.abc import Iterable

from spacy_cws.cli import annotating
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.new_names import check_save_names, with_new_names
from spacy_cws.cli.options import ENTITY_MODELS, add_option, add_options, open_job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    annotating.add_arguments(parser, "entities", ("jsonl", "text", "html"), ENTITY_MODELS)
    add_options(parser, "--names", "--amounts")
    parser.add_argument(
        "--new-names", action="store_true", help="first learn the names that the text keeps using"
    )
    add_option(parser, "--save-names")


def run(options: argparse.Namespace) -> None:
    check_save_names(options, options.new_names, "it needs --new-names")
    inputs = Inputs(options)
    format = annotating.checked_format(inputs, options)
    from spacy_cws.jobs.entities import EntityJob

    def first_pass(job: EntityJob, texts: Iterable[str]) -> EntityJob:
        return EntityJob(with_new_names(job.model, texts, options))

    job, names_files = open_job(EntityJob, options), inputs.paths != ["-"]
    annotating.annotate(job, inputs, options, format, names_files, first_pass if options.new_names else None)
