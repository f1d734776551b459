"""Chinese word segmentation for spaCy and Hugging Face. Each name is imported when it is first used."""

import importlib
from typing import TYPE_CHECKING, Any

from spacy_cws.errors import CWSError, CWSWarning

if TYPE_CHECKING:
    from spacy_cws.cluster.job import segment_files
    from spacy_cws.columns import segment_column
    from spacy_cws.evaluation import evaluate
    from spacy_cws.learn.segmenting.combining import combine
    from spacy_cws.learn.segmenting.training import train
    from spacy_cws.loading import load
    from spacy_cws.pipeline.language import attach, blank
    from spacy_cws.segmenter import Segmenter

__version__ = "0.1.0"
__all__ = [
    "CWSError",
    "CWSWarning",
    "Segmenter",
    "attach",
    "blank",
    "combine",
    "evaluate",
    "load",
    "segment_column",
    "segment_files",
    "train",
]

_MODULES = {
    "Segmenter": "segmenter",
    "attach": "pipeline.language",
    "blank": "pipeline.language",
    "combine": "learn.segmenting.combining",
    "evaluate": "evaluation",
    "load": "loading",
    "segment_column": "columns",
    "segment_files": "cluster.job",
    "train": "learn.segmenting.training",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
