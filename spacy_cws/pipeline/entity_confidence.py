"""`span._.cws_confidence`: an entity's probability, which is computed when it is first asked for."""

import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.tokens import Doc, Span

from spacy_cws.pipeline.doc_notes import Confidences, finders_of, text_of
from spacy_cws.pipeline.label_component import LabelComponent
from spacy_cws.pipeline.retokenize import covering_tokens, offsets_of
from spacy_cws.pipeline.word_probabilities import CONFIDENCE

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder

# Every cws_ner of this process. A Doc that does not know which one it has met asks those of its vocabulary.
entity_components: "weakref.WeakSet[LabelComponent[EntityFinder, Any]]" = weakref.WeakSet()


def register_span_extension() -> None:
    if not Span.has_extension(CONFIDENCE):
        Span.set_extension(CONFIDENCE, getter=_confidence_of, setter=_keep_confidence)


def _key_of(span: Span) -> tuple[str, str, int, int]:
    """Where spaCy keeps the value of a Span's extension in `user_data`, and so saves it."""
    return "._.", CONFIDENCE, span.start_char, span.end_char


def _keep_confidence(span: Span, value: float | None) -> None:
    user_data: dict[Any, Any] = span.doc.user_data
    user_data[_key_of(span)] = value


def _confidence_of(span: Span) -> float | None:
    """None for a span that is not one of a cws_ner's entities."""
    doc = span.doc
    user_data: dict[Any, Any] = doc.user_data
    if _key_of(span) in user_data:
        return user_data[_key_of(span)]
    finders = finders_of(doc)
    if not finders:  # the Doc is a copy, or comes from a file or from another process
        finders |= {part.labeller: None for part in list(entity_components) if part.is_in_pipeline_of(doc)}
    for finder, confidences in finders.items():
        if confidences is None:
            confidences = finders[finder] = _confidences(finder, doc)
        if (probability := confidences.get((span.start_char, span.end_char, span.label_))) is not None:
            _keep_confidence(span, probability)
            return probability
    return None


def _confidences(finder: "EntityFinder", doc: Doc) -> Confidences:
    """An entity that was widened to whole tokens has the probability of the entity that was found."""
    found, (starts, ends) = finder.confidence(text_of(doc)), offsets_of(doc)
    edges = np.array([(entity.start, entity.end) for entity, _ in found]).reshape(-1, 2).T
    confidences: Confidences = {}
    for (entity, probability), first, last in zip(found, *covering_tokens(starts, ends, *edges), strict=True):
        confidences.setdefault((int(starts[first]), int(ends[last - 1]), entity.label), probability)
    return confidences
