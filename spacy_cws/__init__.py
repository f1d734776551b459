"""Chinese words, tags, entities and counts. Each name is imported when it is first used."""

import importlib
from typing import TYPE_CHECKING, Any

from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.errors import CWSError, CWSWarning

if TYPE_CHECKING:
    from spacy_cws.analysis.counting import count_words
    from spacy_cws.analysis.document_keywords import find_keywords
    from spacy_cws.analysis.terms import find_terms
    from spacy_cws.by_name import load
    from spacy_cws.cluster.job import segment_files
    from spacy_cws.columns import entity_column, segment_column, tag_column
    from spacy_cws.evaluation import evaluate
    from spacy_cws.learn.segmenting.combining import combine
    from spacy_cws.learn.segmenting.training import train
    from spacy_cws.learn.tagging.training import train_ner, train_tagger
    from spacy_cws.loading import load_ner, load_tagger
    from spacy_cws.pipeline.language import attach, blank
    from spacy_cws.segmenter import Segmenter
    from spacy_cws.tagging.entity_finder import Entity, EntityFinder
    from spacy_cws.tagging.tagger import Tagger
    from spacy_cws.text.repair import repair_text
    from spacy_cws.text.sentences import split_sentences

__version__ = "0.1.0"
__all__ = [
    "CWSError",
    "CWSWarning",
    "Entity",
    "EntityFinder",
    "Segmenter",
    "Tagger",
    "attach",
    "blank",
    "combine",
    "count_words",
    "entity_column",
    "evaluate",
    "find_keywords",
    "find_terms",
    "load",
    "load_ner",
    "load_tagger",
    "repair_text",
    "segment_column",
    "segment_files",
    "split_sentences",
    "tag_column",
    "train",
    "train_ner",
    "train_tagger",
]

_MODULES = {
    "Entity": "tagging.entity_finder",
    "EntityFinder": "tagging.entity_finder",
    "Segmenter": "segmenter",
    "Tagger": "tagging.tagger",
    "attach": "pipeline.language",
    "blank": "pipeline.language",
    "combine": "learn.segmenting.combining",
    "count_words": "analysis.counting",
    "entity_column": "columns",
    "evaluate": "evaluation",
    "find_keywords": "analysis.document_keywords",
    "find_terms": "analysis.terms",
    "load": "by_name",
    "load_ner": "loading",
    "load_tagger": "loading",
    "repair_text": "text.repair",
    "segment_column": "columns",
    "segment_files": "cluster.job",
    "split_sentences": "text.sentences",
    "tag_column": "columns",
    "train": "learn.segmenting.training",
    "train_ner": "learn.tagging.training",
    "train_tagger": "learn.tagging.training",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with naming_missing_packages():
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
