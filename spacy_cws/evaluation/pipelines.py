"""Any spaCy pipeline as a system to score. spaCy is imported only when one is opened."""

import importlib.util
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from spacy_cws.corpora.sentence import EntitySpan
from spacy_cws.errors import InputError, ModelError
from spacy_cws.evaluation.tags import Pairs, Tagged, Tagging

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc

_ATTRIBUTES = {"tags": {"token.tag", "token.pos"}, "entities": {"doc.ents"}}
SPACYS_FACTORIES = {
    "tags": {"tagger", "morphologizer", "attribute_ruler"},
    "entities": {"ner", "beam_ner", "entity_ruler", "future_entity_ruler", "span_ruler"},
}


def is_language(value: object) -> bool:
    """Whoever holds one has imported spaCy."""
    return "spacy.language" in sys.modules and isinstance(value, sys.modules["spacy.language"].Language)


def is_pipeline_directory(path: str | os.PathLike[str]) -> bool:
    return Path(os.path.expanduser(path), "config.cfg").is_file()


def is_pipeline_package(name: str | os.PathLike[str]) -> bool:
    """Whether it is installed for `spacy.load`. No other package is imported."""
    if not isinstance(name, str) or not name.isidentifier() or is_pipeline_directory(name):
        return False
    spec = importlib.util.find_spec(name)
    return name == "spacy_cws" or bool(
        spec and spec.origin and Path(spec.origin).with_name("meta.json").is_file()
    )


def factories_in(directory: Path) -> list[str]:
    """Those of a saved pipeline's components."""
    return re.findall(r'(?m)^factory *= *"(.+)"', (directory / "config.cfg").read_text("utf-8", "replace"))


class Pipeline:
    def __init__(self, source: "Language | str | os.PathLike[str]") -> None:
        if isinstance(source, str | os.PathLike):
            self.name, self._nlp = os.fspath(source), _load(source)
        else:
            self.name, self._nlp = f"{source.lang}_{source.meta['name']}", source

    @property
    def tasks(self) -> list[str]:
        """Those beside words that its components declare."""
        return [task for task in _ATTRIBUTES if self._components(task)]

    def _components(self, task: str) -> list[str]:
        names = self._nlp.pipe_names
        return [name for name in names if _ATTRIBUTES[task] & set(self._nlp.get_pipe_meta(name).assigns)]

    def _labels(self, task: str) -> set[str]:
        components = map(self._nlp.get_pipe, self._components(task))
        return {label for component in components for label in getattr(component, "labels", ())}

    def cut_batch(self, texts: list[str]) -> list[list[str]]:
        return [[token.text for token in doc if not token.is_space] for doc in self._nlp.pipe(texts)]

    def entities(self, texts: list[str]) -> tuple[list[list[EntitySpan]], set[str]]:
        """Those of each text, and the labels that the pipeline can give."""
        docs = self._nlp.pipe(texts)
        found = [
            [EntitySpan(span.start_char, span.end_char, span.label_) for span in doc.ents] for doc in docs
        ]
        if not any(found) and "entities" not in self.tasks:
            raise InputError(f"{self.name} sets no entities.")
        return found, self._labels("entities") | {entity.label for each in found for entity in each}

    def tagging(self, texts: list[str], gold_words: list[list[str]]) -> Tagging:
        from spacy.tokens import Doc

        raw = list(self._nlp.pipe(texts))
        given = list(
            self._nlp.pipe(Doc(self._nlp.vocab, words, [False] * len(words)) for words in gold_words)
        )
        keeps_words = list(map(len, given)) == list(map(len, gold_words))  # a component may merge tokens

        def tagged(attribute: str) -> Tagged | None:
            if not any(getattr(token, attribute) for doc in raw for token in doc):
                return None
            return Tagged(_pairs(raw, attribute), _pairs(given, attribute) if keeps_words else None)

        universal = tagged("pos_")
        if not (fine := tagged("tag_") or universal):
            raise InputError(f"{self.name} sets no tags.")
        return Tagging(
            self._labels("tags") | {tag for pairs in fine.raw for _, tag in pairs}, fine, universal
        )


def _pairs(docs: "list[Doc]", attribute: str) -> list[Pairs]:
    return [[(token.text, getattr(token, attribute)) for token in doc] for doc in docs]


def _load(source: str | os.PathLike[str]) -> "Language":
    import spacy

    try:
        return spacy.load(str(source) if is_pipeline_package(source) else Path(source).expanduser())
    except (OSError, ValueError, ImportError) as error:
        raise ModelError(f"spaCy cannot load {os.fspath(source)}: {error}") from error
