"""Reading entity data, in whichever format it is."""

import re
import warnings
from typing import Any

from spacy_cws.corpora.entities.annotated import Annotated, Entity, trimmed
from spacy_cws.corpora.entities.records import RecordOptions, is_declined, read_records
from spacy_cws.corpora.entities.tags import FENCE, read_tagged
from spacy_cws.corpora.json_lines import json_records
from spacy_cws.corpora.records import Records
from spacy_cws.corpora.rows import sample
from spacy_cws.corpora.sources import Choice, Docs, Lines, Part, corpus_name, parts_of
from spacy_cws.errors import CWSWarning, InputError

# A bracket can be the first token of an IOB file too, but then its tag follows.
_JSON_START = re.compile(r"""(?:\[\s*)*(?:\{\s*["'“}]|\[\s*["\]])""")
_NO_RECORD = re.compile(rf"{FENCE.pattern}|\s*(?://|#)")
_SHAPE = "a pair of a text and its (start, end, label)"


def read_entity_corpus(
    source: Any,
    *,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    usual_split: str = "train",
    record_options: RecordOptions | None = None,
) -> list[Annotated]:
    """The texts that are not blank. Their entities are sorted, distinct and trimmed, but may overlap."""
    choice = Choice(encoding, split, column, usual_split, sentence_shape=_SHAPE)
    texts = [
        Annotated(text, sorted({core for entity in entities if (core := trimmed(entity, text))}), place)
        for part in parts_of(source, choice)
        for text, entities, place in _read(part, record_options or RecordOptions())
        if text.strip()
    ]
    if not texts:
        raise InputError(f"{corpus_name(source)} is empty: it holds no texts.")
    return texts


def read_entity_file(
    source: Any, encoding: str | None = None, options: RecordOptions | None = None
) -> list[Annotated]:
    """Every text, with its entities just as they are written."""
    parts = parts_of(source, Choice(encoding, sentence_shape=_SHAPE))
    return [text for part in parts for text in _read(part, options or RecordOptions())]


def _read(part: Part, options: RecordOptions) -> list[Annotated]:
    if isinstance(part, Docs):
        return [_from_doc(doc, f"{part.name}, Doc {number}") for number, doc in part.numbered]
    return _from_lines(part, options) if isinstance(part, Lines) else _from_records(part, options)


def _from_doc(doc: Any, place: str) -> Annotated:
    offset = getattr(doc, "start_char", 0)  # a Span's entities count from the start of its Doc
    spans = doc.ents or getattr(doc, "spans", {}).get("sc", ())
    entities = [Entity(span.start_char - offset, span.end_char - offset, span.label_) for span in spans]
    return Annotated(doc.text, [entity for entity in entities if entity.label], place)


def _from_lines(file: Lines, options: RecordOptions) -> list[Annotated]:
    if not sample(file.lines):
        raise InputError(f"{file.name} is empty.")
    json_lines = ["" if _NO_RECORD.match(line) else line for line in file.lines]
    head = [line.strip() for line in sample(json_lines)[:5]]
    if not _JSON_START.match("".join(head)) and not any(map(_JSON_START.match, head)):
        return read_tagged(file.lines, file.name)
    return _from_records(json_records(json_lines, file.name, file.column), options)


def _from_records(records: Records, options: RecordOptions) -> list[Annotated]:
    placed = [(record, records.place(number)) for number, record in records.numbered]
    kept = [(record, place) for record, place in placed if not is_declined(record)]
    if not kept:
        raise InputError(f"{records.name} holds no labelled texts.")
    if len(kept) < len(placed):
        message = (
            f"{records.name}: left out {len(placed) - len(kept)} rejected, skipped or unlabelled records"
        )
        warnings.warn(message, CWSWarning, stacklevel=2)
    return read_records(kept, options, records.column)
