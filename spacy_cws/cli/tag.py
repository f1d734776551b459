"""Cut text into words and give each its part of speech, one line at a time, or in a column of a table."""

import argparse

from spacy_cws.cli import annotating
from spacy_cws.cli.inputs import Inputs
from spacy_cws.cli.options import TAGGERS, add_option, open_job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    annotating.add_arguments(parser, "tags", ("text", "jsonl", "conllu"), TAGGERS)
    add_option(parser, "--universal")


def run(options: argparse.Namespace) -> None:
    inputs = Inputs(options)
    format = annotating.checked_format(inputs, options)
    from spacy_cws.jobs.tags import TagJob

    job = open_job(TagJob, options, universal=options.universal, gives_both=format == "conllu")
    annotating.annotate(job, inputs, options, format, names_files=inputs.paths != ["-"])
