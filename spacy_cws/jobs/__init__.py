"""The table of jobs. Data set columns, Ray and the commands all work through it.

A new job is a subclass of `Job`, and a row here. docs/architecture.md has the steps.
"""

from typing import Any

from spacy_cws.jobs.base import Job
from spacy_cws.jobs.entities import EntityJob
from spacy_cws.jobs.tags import TagJob
from spacy_cws.jobs.words import WordJob

JOBS: dict[str, type[Job[Any]]] = {job.name: job for job in (WordJob, TagJob, EntityJob)}
