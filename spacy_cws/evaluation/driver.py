"""An evaluation from end to end: scoring a system and its baseline, and writing the report."""

import contextlib
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

from spacy_cws.annotator import Annotator
from spacy_cws.corpora.parts import RecordOptions
from spacy_cws.corpora.sources import corpus_name
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.evaluation.label_tasks import EntityTask, TagTask
from spacy_cws.evaluation.scores import compare_counts
from spacy_cws.evaluation.systems import (
    is_model,
    name_of,
    names_a_model,
    open_system,
    opened_if_foreign,
    task_of,
)
from spacy_cws.evaluation.task import Settings, Task
from spacy_cws.evaluation.word_task import WordTask
from spacy_cws.files.writing import atomic_output

ReportPath = str | os.PathLike[str] | None
TASKS: dict[str, type[Task]] = {"words": WordTask, "tags": TagTask, "entities": EntityTask}


def evaluate(
    seg: Any = None,
    gold: Any = None,
    *,
    model: Any = None,
    task: str | None = None,
    train_words: Any = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    against: Any = None,
    report: ReportPath = None,
    new_words: bool = False,
    tags: str | None = None,
    labels: Mapping[str, str] | Iterable[str] | None = None,
    inclusive_end: bool = False,
    tag_names: str | Sequence[str] = (),
    record_options: RecordOptions | None = None,
) -> dict[str, Any]:
    """Score a model or a spaCy pipeline, open or by name. docs/evaluation.md describes the rest.

    `seg` is the older name of `model`, and `record_options` holds `inclusive_end` and `tag_names`.
    """
    if (seg is None) == (model is None) or gold is None:
        raise InputTypeError("evaluate takes one model and a gold corpus: evaluate(model, gold).")
    model = opened_if_foreign(seg if model is None else model)
    settings = Settings(
        encoding, split, column, train_words, new_words, tags, labels, inclusive_end, tag_names
    )
    if record_options:
        settings = settings._replace(**record_options._asdict())
    if task is None and not isinstance(model, Annotator) and (hint := settings.meant_for_other_than(None)):
        task = hint[1]
    task = task or task_of(model, 'Choose task="tags", "entities" or "words".')
    if task not in TASKS:
        raise InputError(f"Unknown task {task!r}. Choose among: {', '.join(TASKS)}.")
    if misplaced := settings.meant_for_other_than(task):
        raise InputError("{} is for scoring {}, but this model is scored on {}.".format(*misplaced, task))
    return run_evaluation(task, open_system(model, task), gold, settings, against, report)


def evaluate_predicted(
    predicted: Any, gold: Any, *, against: Any = None, report: ReportPath = None, **settings: Any
) -> dict[str, Any]:
    """Score any tool's words, in any corpus format, with one sentence for each of the gold's."""
    return run_evaluation("words", predicted, gold, Settings(**settings), against, report)


def run_evaluation(
    task: str, system: Any, gold: Any, settings: Settings, against: Any, report: ReportPath
) -> dict[str, Any]:
    """A system is an open model for this task, or a corpus that holds another tool's output."""
    if is_model(against) or names_a_model(against):
        against = open_system(against, task, role="against")
    with _report_file(report, [system, gold, settings.train_words, against]) as page:
        scorer, name = TASKS[task](gold, settings, system), name_of(system)
        result = scorer.score(system, name)
        scores = result.scores | {"system": name, "gold": corpus_name(gold)}
        if against is not None:
            baseline_name = name_of(against, name)
            baseline = scorer.score_baseline(against, baseline_name)
            scores["against"] = {
                "system": baseline_name,
                **{key: baseline.scores[key] for key in scorer.compared},
                **compare_counts(result.counts, baseline.counts),
            }
        if page:
            page.write(result.report(scores).encode("utf-8", "replace"))
    return scores


def _report_file(
    report: ReportPath, sources: list[Any]
) -> contextlib.AbstractContextManager[IO[bytes] | None]:
    """The file is opened first, so that a bad path is refused before the work rather than after it."""
    if report is None:
        return contextlib.nullcontext()
    items = (
        item for source in sources for item in (source if isinstance(source, list | tuple) else [source])
    )
    for path in items:
        is_file = isinstance(path, str | os.PathLike) and os.path.isfile(path)
        if is_file and os.path.isfile(report) and os.path.samefile(path, report):
            raise InputError(f"The report would overwrite {os.fspath(path)}. Give it another name.")
    return atomic_output(report)
