"""Records as JSON Lines, CoNLL-U or a page of HTML."""

import html
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from spacy_cws.files.formats import json_line
from spacy_cws.files.html_page import PAGE_END, page_start

Record = dict[str, Any]

_WHITESPACE = re.compile(r"\s")
_SPACE_ESCAPES = {" ": "\\s", "\t": "\\t", "\r": "\\r", "\n": "\\n"}
_PAGE_STYLE = """
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font-family: sans-serif; }
h2 { font-size: 1rem; border-bottom: 1px solid #ccc; }
.entities { margin-bottom: 0.8rem; overflow-wrap: anywhere; }
"""


class Place(NamedTuple):
    """Where the first of some texts stands."""

    file: str | None  # None if the records are not to name it
    unit: str  # "line", or "row" in a table
    number: int  # in its file, from 1
    overall: int  # in all the input, from 1

    def fields(self, k: int) -> Record:
        """Of the text that comes k later."""
        return {} if self.file is None else {"file": self.file, self.unit: self.number + k}


class RecordFormat(NamedTuple):
    written: Callable[[list[Record], Place], str]
    start: str = ""
    end: str = ""


def _json_lines(records: list[Record], place: Place) -> str:
    return "".join(json_line(place.fields(k) | record) + "\n" for k, record in enumerate(records))


def _conllu(records: list[Record], place: Place) -> str:
    """A sentence's id is its line's number in all the input."""
    return "".join(
        _conllu_sentence({"sent_id": place.overall + k, **place.fields(k), "text": record["text"]}, record)
        for k, record in enumerate(records)
        if record["words"]
    )


def _escaped_space(found: re.Match[str]) -> str:
    """The validator of Universal Dependencies refuses a raw one, and its treebanks write \\u00A0."""
    return _SPACE_ESCAPES.get(found[0]) or f"\\u{ord(found[0]):04X}"


def _conllu_sentence(comments: Record, record: Record) -> str:
    line, spans = record["text"], record["spans"]
    rows = [f"# {key} = {_WHITESPACE.sub(' ', str(value)).strip()}" for key, value in comments.items()]
    for k, (start, end) in enumerate(spans):
        after = line[end : spans[k + 1][0] if k + 1 < len(spans) else len(line)]
        notes = [f"Confidence={record['confidence'][k]:.4f}"] if "confidence" in record else []
        if after != " ":
            notes.append(
                f"SpacesAfter={_WHITESPACE.sub(_escaped_space, after)}" if after else "SpaceAfter=No"
            )
        form = _WHITESPACE.sub(" ", line[start:end])
        tags = [record["universal"][k], _WHITESPACE.sub("_", record["tags"][k])] if "tags" in record else "__"
        rows.append("\t".join([str(k + 1), form, "_", *tags, *"____", "|".join(notes) or "_"]))
    return "\n".join(rows) + "\n\n"


def _marked_entities(records: list[Record], place: Place) -> str:
    from spacy.displacy import EntityRenderer

    renderer = EntityRenderer()
    parts = [f"<h2>{html.escape(place.file)}</h2>\n"] if place.file and place.number == 1 else []
    for record in records:
        if record["text"].strip():
            # displaCy escapes the text, but neither a label nor a title.
            spans = [entity | {"label": html.escape(entity["label"])} for entity in record["entities"]]
            parts.append(renderer.render_ents(record["text"], spans, None) + "\n")
    return "".join(parts)


RECORD_FORMATS = {
    "jsonl": RecordFormat(_json_lines),
    "conllu": RecordFormat(_conllu),
    "html": RecordFormat(_marked_entities, page_start("Entities", _PAGE_STYLE, "zh"), PAGE_END),
}
