"""What an evaluation calls its systems, and the file of its report."""

import contextlib
import os
from typing import Any

from spacy_cws.corpora.sources import corpus_name
from spacy_cws.errors import InputError
from spacy_cws.files.writing import atomic_output


def is_model(system: Any) -> bool:
    """As opposed to a corpus that holds another tool's output."""
    return any(hasattr(system, method) for method in ("cut_batch", "tag_batch", "find_batch"))


def name_of(system: Any, name_in_use: str | None = None) -> str:
    """What the scores, the report and every message call a system. Two models often share a name."""
    if is_model(system):
        name = str(system.info.get("name") or "the model")
    else:
        name = corpus_name(system).replace("the corpus", "the prediction")
    return f"{name} (the other)" if name == name_in_use else name


def report_file(
    report: str | os.PathLike[str] | None, sources: list[Any]
) -> contextlib.AbstractContextManager[Any]:
    """Open it first, so that a bad path is refused before the work rather than after it."""
    if report is None:
        return contextlib.nullcontext()
    _refuse_to_overwrite(report, sources)
    return atomic_output(report)


def _refuse_to_overwrite(report: str | os.PathLike[str], sources: list[Any]) -> None:
    if not os.path.isfile(report):
        return
    for source in sources:
        for path in source if isinstance(source, list | tuple) else [source]:
            if (
                isinstance(path, str | os.PathLike)
                and os.path.isfile(path)
                and os.path.samefile(path, report)
            ):
                raise InputError(f"The report would overwrite {os.fspath(path)}. Give it another name.")
