"""What can be scored: the package's models, spaCy pipelines, and corpora that hold another tool's output."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from spacy_cws.annotator import Annotator
from spacy_cws.corpora.sources import corpus_name
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.evaluation import pipelines
from spacy_cws.evaluation.pipelines import Pipeline
from spacy_cws.jobs import JOBS
from spacy_cws.loading import locate, open_model
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.storage.container import SEGMENTER
from spacy_cws.storage.directory import component_name, folder_of
from spacy_cws.tagging.entity_finder import EntityFinder
from spacy_cws.tagging.tagger import Tagger

_TASK_OF_KIND = {job.kind: task for task, job in JOBS.items()}


@runtime_checkable
class CutsWords(Protocol):
    """A Segmenter, or a user's own class that wraps another tool."""

    @property
    def info(self) -> dict[str, Any]: ...
    def cut_batch(self, texts: Iterable[str]) -> list[list[str]]: ...


@runtime_checkable
class WordModel(CutsWords, Protocol):
    """All of a Segmenter that the scores of words use."""

    @property
    def training_words(self) -> frozenset[str] | None: ...
    def confidence(self, text: str) -> list[tuple[str, float]]: ...
    def agreement(self, texts: Iterable[str]) -> list[tuple[int, bool]]: ...


def is_model(system: object) -> bool:
    """As opposed to a name, or a corpus that holds another tool's output."""
    return isinstance(system, Annotator | Pipeline | CutsWords) or pipelines.is_language(system)


def names_a_model(source: object) -> bool:
    """As opposed to a corpus."""
    if not isinstance(source, str | os.PathLike) or os.path.isfile(source):
        return False
    if pipelines.is_pipeline_directory(source):
        return True
    is_on_hub = str(source).startswith("hf://") and not str(source).startswith("hf://datasets/")
    return is_on_hub or not os.path.isdir(source) and (source in EMBEDDED_NAMES or _is_package(source))


def _is_package(source: str | os.PathLike[str]) -> bool:
    return source not in EMBEDDED_NAMES and pipelines.is_pipeline_package(source)


def is_for_spacy(source: str | os.PathLike[str], task: str | None) -> bool:
    """Whether only spaCy can run this model. Without a task: whether no part of it is ours."""
    if _is_package(source):
        return True
    if source in EMBEDDED_NAMES or not pipelines.is_pipeline_directory(source):
        return False
    directory = Path(source).expanduser()
    if task is None:
        return not any(folder_of(directory, kind) for kind in _TASK_OF_KIND)
    if not folder_of(directory, SEGMENTER):
        return True
    others = {name for name in pipelines.factories_in(directory) if not name.startswith("cws_")}
    if folder_of(directory, JOBS[task].kind):  # a ruler after our component changes the results
        return not others.isdisjoint(pipelines.SPACYS_FACTORIES.get(task, ()))
    return bool(others)


def opened_if_foreign(model: Any) -> Any:
    """A Pipeline for what has no part of ours, whose task only spaCy can tell."""
    is_foreign = isinstance(model, str | os.PathLike) and is_for_spacy(model, None)
    return Pipeline(model) if is_foreign or pipelines.is_language(model) else model


def task_of(model: Any, advice: str, revision: str | None = None) -> str:
    """What a model was made for. `advice` says how to choose, if it was made for two tasks."""
    if isinstance(model, Annotator):
        return _TASK_OF_KIND[model.kind]
    if isinstance(model, Pipeline):
        name, tasks = model.name, model.tasks
    elif isinstance(model, str | os.PathLike) and model not in EMBEDDED_NAMES:
        name, directory = os.fspath(model), locate(model, revision)
        labellers = (kind for kind in _TASK_OF_KIND if kind != SEGMENTER)
        tasks = [_TASK_OF_KIND[kind] for kind in labellers if (directory / component_name(kind)).is_dir()]
    else:
        return "words"
    if len(tasks) > 1:
        raise InputError(f"{name} gives both tags and entities. {advice}")
    return tasks[0] if tasks else "words"


def open_system(model: Any, task: str, role: str = "The model") -> Any:
    """A model that does the task, from a name or from an open model."""
    if isinstance(model, str | os.PathLike):
        return Pipeline(model) if is_for_spacy(model, task) else open_model(JOBS[task].kind, model)
    if not is_model(model):
        raise InputTypeError(
            "Expected a Segmenter, Tagger, EntityFinder or spaCy pipeline, or the name of one, "
            f"not {type(model).__name__}."
        )
    model = opened_if_foreign(model)
    if isinstance(model, Tagger | EntityFinder) and task == "words":
        return model.segmenter
    if not isinstance(model, Pipeline) and task_of(model, "") != task:
        raise InputTypeError(f"{role} must give {task}, which a {type(model).__name__} does not.")
    return model


def name_of(system: Any, name_in_use: str | None = None) -> str:
    """What the scores, the report and every message call a system. Two models often share a name."""
    if isinstance(system, Pipeline):
        name = system.name
    elif is_model(system):
        name = str(system.info.get("name") or "the model")
    else:
        name = corpus_name(system).replace("the corpus", "the prediction")
    return f"{name} (the other)" if name == name_in_use else name
