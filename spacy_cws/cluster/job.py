"""Parquet or text in, and Parquet out: the rows with their words, tags or entities, or the words' counts."""

import importlib.util
import os
from typing import Any

from spacy_cws.cluster import file_systems, running
from spacy_cws.cluster.readers import ParquetReader, TextReader
from spacy_cws.cluster.work import AddingColumn, Counting, Work
from spacy_cws.columns import column_function
from spacy_cws.errors import CWSError, InputError, InputTypeError
from spacy_cws.files.encodings import named_codec
from spacy_cws.files.source_kinds import WordList
from spacy_cws.jobs import JOBS
from spacy_cws.loading import ModelSource, load
from spacy_cws.text.arguments import checked_count

COUNTS = "counts"  # it sums over all texts, where the jobs of the table annotate each one
_OWN_ARGUMENTS = {name: job.arguments for name, job in JOBS.items()} | {COUNTS: ("stop_words",)}


def _has_ray() -> bool:
    return importlib.util.find_spec("ray") is not None


def _work_of(job: str, column: str, output_column: str, model: "ModelSource | None", **settings: Any) -> Work:
    if job == COUNTS:
        from spacy_cws.analysis.stop_words import read_stop_words

        stop_words = read_stop_words(settings.pop("stop_words", "default"))
        return Counting(load("coarse" if model is None else model, **settings), column, stop_words)
    model = "default" if model is None else model
    function = column_function(JOBS[job], column, output_column, model, **settings)
    return AddingColumn(function, output_column)


def segment_files(
    inputs: Any,
    output: str | os.PathLike[str],
    *,
    job: str = "words",
    model: "ModelSource | None" = None,
    user_dict: WordList | None = None,
    soft_dict: WordList | None = None,
    column: str = "text",
    output_column: str | None = None,
    encoding: str | None = None,
    address: str | None = None,
    workers: int | None = None,
    **own: Any,
) -> int:
    """Segment Parquet or text files into a folder of Parquet, with Ray. Returns the number of rows written.

    `job` is "words", "tags" (which takes `universal`), "entities" (`names`, `amounts`) or "counts"
    (`stop_words`).
    """
    if not isinstance(job, str) or job not in _OWN_ARGUMENTS:
        raise InputError(f"Unknown job {job!r}. Choose among: {', '.join(_OWN_ARGUMENTS)}")
    if foreign := sorted(own.keys() - _OWN_ARGUMENTS[job]):
        raise InputTypeError(f"The job {job!r} takes no argument {foreign[0]!r}")
    if not _has_ray():
        raise CWSError('This needs Ray, which is an optional extra. Run: pip install "ray[data]"')
    workers = None if workers is None else checked_count(workers, "workers", 1_000_000)
    named_codec(encoding)  # refuses an unknown one
    sources, (system, target) = file_systems.find_inputs(inputs), file_systems.find_output(output)
    output_column = job if output_column is None else output_column
    work = _work_of(job, column, output_column, model, user_dict=user_dict, soft_dict=soft_dict, **own)
    reader = ParquetReader(sources) if sources.is_parquet else TextReader(sources, column, encoding)
    work.check(reader.schema)
    with file_systems.writing(system, target) as folder:
        return running.run(work, sources, reader, system, folder, address, workers)
