"""Find people, places, organisations and dates, one line at a time, or in a column of a table."""

import argparse

from spacy_cws.cli import annotating
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.options import ENTITY_MODELS, add_option, open_job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    annotating.add_arguments(parser, "entities", ("jsonl", "text", "html"), ENTITY_MODELS)
    add_option(parser, "--names")


def run(options: argparse.Namespace) -> None:
    inputs = Inputs(options)
    format = annotating.checked_format(inputs, options)
    from spacy_cws.jobs.entities import EntityJob

    job = open_job(EntityJob, options)
    annotating.annotate(job, inputs, options, format, names_files=inputs.paths != ["-"])
