"""Docs whose tokens never straddle an entity, and the record of what that took."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from spacy_cws.corpora.sentence import Annotated, EntitySpan, trimmed

if TYPE_CHECKING:
    from spacy.tokens import Doc

SPANS_KEY = "sc"  # where spaCy's span categorizer looks


@dataclass
class Report:
    texts: int = 0
    labels: Counter[str] = field(default_factory=Counter)
    forced: list[dict[str, Any]] = field(default_factory=list)
    trimmed: int = 0
    blank: int = 0
    repeated: int = 0
    overlapping: int = 0

    @property
    def entities(self) -> int:
        return self.labels.total()

    @property
    def unforced_share(self) -> float | None:
        return 1 - len(self.forced) / self.entities if self.entities else None

    def as_dict(self) -> dict[str, Any]:
        return {"entities": self.entities, "unforced_share": self.unforced_share, **vars(self)}


def straddled(doc: "Doc", entities: Iterable[EntitySpan]) -> list[EntitySpan]:
    """The entities that start or end inside a token."""
    return [entity for entity in entities if doc.char_span(entity.start, entity.end) is None]


def _cleaned(item: Annotated, report: Report) -> list[EntitySpan]:
    """Sorted, each once, and without whitespace at its edges, on which spaCy's recognizer cannot train."""
    entities = []
    for entity in item.entities:
        if core := trimmed(entity, item.text):
            entities.append(core)
            report.trimmed += core != entity
        else:
            report.blank += 1
    report.repeated += len(entities) - len(set(entities))
    return sorted(set(entities))


def to_doc(item: Annotated, tokenizer: Callable[..., "Doc"], report: Report) -> "Doc":
    """All entities go to doc.spans. doc.ents cannot overlap, so there the longest wins."""
    from spacy.util import filter_spans

    entities = _cleaned(item, report)
    doc = tokenizer(item.text)
    if forced := straddled(doc, entities):
        report.forced += [_described(entity, doc, item) for entity in forced]
        doc = tokenizer(item.text, boundaries=[offset for entity in entities for offset in entity[:2]])
    spans: Sequence[Any] = [doc.char_span(*entity) for entity in entities]
    doc.set_ents(filter_spans(spans))
    doc.spans[SPANS_KEY] = spans
    report.texts += 1
    report.labels.update(entity.label for entity in entities)
    report.overlapping += len(spans) - len(doc.ents)
    return doc


def _described(entity: EntitySpan, unforced: "Doc", item: Annotated) -> dict[str, Any]:
    tokens = unforced.char_span(entity.start, entity.end, alignment_mode="expand")
    return {
        "place": item.place,
        "text": item.text[entity.start : entity.end],
        **entity._asdict(),
        "words": [token.text for token in tokens or ()],
    }
