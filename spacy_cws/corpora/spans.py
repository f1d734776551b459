"""Entities in JSON, in the shapes of spaCy, Prodigy, doccano, Label Studio, CLUENER, CMeEE and the Hub."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from spacy_cws.corpora.clues import no_column
from spacy_cws.corpora.parts import RecordOptions, Records
from spacy_cws.corpora.records import ENTITY_NAMES, Fields, as_fields, refuse_surrogates
from spacy_cws.corpora.sentence import ENTITY_TAG, Annotated, EntitySpan, Sentence
from spacy_cws.errors import CWSWarning, InputError

_TEXT = ("text", "content", "sentence", "data")
_TOKENS = ("tokens", "words", "chars", "characters", *_TEXT)
_START = ("start", "start_offset", "start_idx", "start_char", "start_pos", "begin")
_END = ("end", "end_offset", "end_idx", "end_char", "end_pos")
_LABEL = ("label", "labels", "type", "entity_type", "entity_group", "label_type", "tag")
_SURFACE = ("text", "entity", "word", "mention")


def read_records(records: Records, options: RecordOptions) -> list[Sentence]:
    origin = records.origin
    everything = [(number, _fields(record, f"{origin} {number}")) for number, record in records.numbered]
    kept = [(number, record) for number, record in everything if record is not None]
    if not kept:
        raise InputError(f"{records.name} holds no labelled texts.")
    if declined := len(everything) - len(kept):
        message = f"{records.name}: left out {declined} rejected, skipped or unlabelled records"
        warnings.warn(message, CWSWarning, stacklevel=2)
    place, fields = f"{origin} {kept[0][0]}", [record for _, record in kept]
    if column := (records.column or "").strip().lower():
        if not any(column in record for record in fields):
            raise no_column(place, "words", column, fields[0])
        _rename_column(fields, column)
    if not any(key in record for record in fields for key in ENTITY_NAMES):
        keys = ", ".join(fields[0])
        raise InputError(f"{place}: no entities among the keys {keys:.80}. Put them under 'entities'.")
    return [_sentence(record, origin, number, options) for number, record in kept]


def _rename_column(records: list[Fields], column: str) -> None:
    """The column that the user chose holds the text, the tokens or the entities, as its content shows."""
    values = [record[column] for record in records if record.get(column)]
    items = (item for value in values if isinstance(value, list) for item in value)
    if values and isinstance(values[0], str):
        key = "text"
    elif any(isinstance(item, str) and not ENTITY_TAG.fullmatch(item) for item in items):
        key = "tokens"
    else:
        key = "entities"
    for record in records:
        value = record.get(column)
        if key == "entities":
            record.update(dict.fromkeys(ENTITY_NAMES))
        record[key] = value


def _fields(record: Any, place: str) -> Fields | None:
    """None if Prodigy or Label Studio says that the text was rejected, skipped or never labelled."""
    is_pair = isinstance(record, Annotated) or isinstance(record, list | tuple) and len(record) == 2
    fields = as_fields(record)
    if fields is None and is_pair and isinstance(record[0], str):
        fields = as_fields({"text": record[0], "entities": record[1]})
    if fields is None:
        raise InputError(f"{place}: expected an object with a text and its entities, found {record!r:.40}.")
    if not isinstance(fields.get("data"), Mapping) or not isinstance(fields.get("annotations"), list):
        return None if fields.get("answer") in ("reject", "ignore") else fields
    done = [item for item in _mappings(fields["annotations"]) if not item.get("was_cancelled")]
    if not done:
        return None
    spans = [r.get("value") for r in _mappings(done[-1].get("result")) if r.get("type", "labels") == "labels"]
    return as_fields({**fields["data"], "entities": spans})


def _mappings(items: Any) -> list[Mapping[str, Any]]:
    return [item for item in items if isinstance(item, Mapping)] if isinstance(items, list) else []


def _first(record: Mapping[str, Any], keys: Sequence[str]) -> Any:
    return next((record[key] for key in keys if record.get(key) is not None), None)


def _sentence(record: Fields, origin: str, number: int, options: RecordOptions) -> Sentence:
    text, tokens, place = _first(record, _TEXT), _first(record, _TOKENS), f"{origin} {number}"
    # Some tools write an empty list under one key, and the entities under another.
    value: Any = next((record[key] for key in ENTITY_NAMES if record.get(key)), [])
    if isinstance(value, list) and value and all(isinstance(tag, str | int) for tag in value):
        tags = _tag_names(tokens, value, place, options)
        text = text if isinstance(text, str) else ""
        refuse_surrogates([text, *tokens, *tags], place)
        return Sentence(origin, number, list(tokens), text, entity_tags=tags)
    if isinstance(text, str):
        entities = [_entity(text, item, place, options) for item in _items(value, place)]
        refuse_surrogates([text, *(entity.label for entity in entities)], place)
        return Sentence(origin, number, [], text, entities=entities)
    is_empty_cell = tokens is None and any(key in record for key in _TOKENS)
    if not value and (tokens == [] or is_empty_cell):
        return Sentence(origin, number, [])
    raise InputError(f"{place}: expected a string under 'text', or 'tokens' with one tag for each.")


def _tag_names(tokens: Any, tags: list[Any], place: str, options: RecordOptions) -> list[str]:
    if not isinstance(tokens, str | list) or not all(isinstance(token, str) for token in tokens):
        raise InputError(f"{place}: the tags need a text, or a list of strings under 'tokens'.")
    if len(tokens) != len(tags):
        raise InputError(
            f"{place}: {len(tags)} tags for {len(tokens)} tokens. "
            "Give one tag a token, or a list of entities, each as [start, end, label]."
        )
    for tag in tags:
        if isinstance(tag, int) and not 0 <= tag < len(options.tag_names):
            raise InputError(
                f"{place}: the tag {tag} is a number without a name. "
                "List the names in order, as in --tag-names O,B-PER,I-PER."
            )
    return [(options.tag_names[tag] if isinstance(tag, int) else tag).strip() for tag in tags]


def _items(value: Any, place: str) -> Iterator[Any]:
    if isinstance(value, list):
        yield from value
        return
    problem = InputError(f"{place}: expected a list of entities, found {value!r:.40}.")
    if not isinstance(value, Mapping):
        raise problem
    if any(key in value for key in _START):  # a data set keeps a list of objects as an object of lists
        if (
            not all(isinstance(values, list) for values in value.values())
            or len(set(map(len, value.values()))) > 1
        ):
            raise problem
        yield from (dict(zip(value, values, strict=True)) for values in zip(*value.values(), strict=True))
        return
    for label, group in value.items():
        if isinstance(group, Mapping) and all(isinstance(spans, list) for spans in group.values()):  # CLUENER
            yield from (
                {"offsets": span, "label": label, "text": surface}
                for surface, spans in group.items()
                for span in spans
            )
        elif isinstance(group, list) and all(isinstance(span, Mapping) for span in group):  # Doc.spans
            yield from group
        else:
            raise problem


def _parts(item: Any) -> tuple[Any, Any, Any, Any]:
    """The start, the end, the label, and the entity's own text if it is given."""
    if hasattr(item, "_asdict"):  # what `EntityFinder.find` gives
        item = item._asdict()
    if isinstance(item, list | tuple) and len(item) in (3, 4):
        return item[0], item[1], item[2], item[3] if len(item) == 4 else None
    if not isinstance(item, Mapping) or not (item := as_fields(item)):
        return None, None, None, None
    start, end, label = _first(item, _START), _first(item, _END), _first(item, _LABEL)
    if isinstance(item.get("offsets"), list) and len(item["offsets"]) == 2:
        start, end = item["offsets"]
    if isinstance(label, list) and len(label) == 1:
        label = label[0]
    if label is None:
        return start, end, item.get("entity"), _first(item, [key for key in _SURFACE if key != "entity"])
    return start, end, label, _first(item, _SURFACE)


def _offset(value: Any) -> int | None:
    match = re.fullmatch(r"(-?[0-9]{1,12})(?:\.0)?", str(value).strip())
    return int(match[1]) if match else None


def _is_label(label: Any) -> bool:
    return isinstance(label, str) or type(label) is int


def _entity(text: str, item: Any, place: str, options: RecordOptions) -> EntitySpan:
    start, end, label, surface = _parts(item)
    start, end = _offset(start), _offset(end)
    if start is None or end is None or not _is_label(label) or not (label := str(label).strip()):
        raise InputError(f"{place}: an entity needs a start, an end and one label, but is {item!r:.80}.")
    if isinstance(surface, str) and surface and start >= 0:
        return EntitySpan(*_span_of(surface, text, start, end, place), label)
    if not 0 <= start < end + options.inclusive_end <= len(text):
        advice = " If an end is the entity's last character, use --inclusive-end." if start == end else ""
        raise InputError(
            f"{place}: the offsets {start} and {end} mark nothing in a text of {len(text)} characters."
            + advice
        )
    return EntitySpan(start, end + options.inclusive_end, label)


def _span_of(surface: str, text: str, start: int, end: int, place: str) -> tuple[int, int]:
    """The entity's own text shows whether its end is inclusive, and whether a browser counted in UTF-16."""
    for stop in (end, end + 1):
        if text[start:stop] == surface and stop <= len(text):
            return start, stop
    units = text.encode("utf-16-le", "surrogatepass")
    before, found = (
        part.decode("utf-16-le", "surrogatepass") for part in (units[: 2 * start], units[2 * start : 2 * end])
    )
    if found == surface:
        return len(before), len(before) + len(found)
    raise InputError(
        f"{place}: the entity {surface!r:.40} is not at {start} to {end}, where the text has "
        f"{text[start:end]!r:.40}. Correct the offsets."
    )
