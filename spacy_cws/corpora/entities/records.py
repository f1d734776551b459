"""Entities in JSON, in the shapes of spaCy, Prodigy, doccano, Label Studio, CLUENER, CMeEE and the Hub."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

from spacy_cws.corpora.entities.annotated import Annotated, Entity
from spacy_cws.corpora.entities.tags import TAG, Row, from_tags, has_words
from spacy_cws.corpora.records import SURROGATE
from spacy_cws.errors import InputError

_TEXT = ("text", "content", "sentence", "data")
_TOKENS = ("tokens", "words", "chars", "characters", *_TEXT)
_ENTITIES = ("entities", "ents", "spans", "entity_list", "ner_tags", "label", "labels", "ner", "tags")
_START = ("start", "start_offset", "start_idx", "start_char", "start_pos", "begin")
_END = ("end", "end_offset", "end_idx", "end_char", "end_pos")
_LABEL = ("label", "labels", "type", "entity_type", "entity_group", "label_type", "tag")
_SURFACE = ("text", "entity", "word", "mention")


@dataclass(frozen=True)
class RecordOptions:
    inclusive_end: bool = False
    tag_names: Sequence[str] = ()  # for tags that are numbers


def is_declined(record: Any) -> bool:
    """Whether Prodigy or Label Studio says that the text was rejected, skipped or never labelled."""
    if not isinstance(record, Mapping):
        return False
    if isinstance(record.get("data"), Mapping) and isinstance(record.get("annotations"), list):
        return not _label_studio_annotations(record)
    return record.get("answer") in ("reject", "ignore")


def read_records(
    records: list[tuple[Any, str]], options: RecordOptions, column: str | None = None
) -> list[Annotated]:
    fields = [(_as_mapping(record, place), place) for record, place in records]
    if column and fields:
        fields = _with_column(fields, column.strip().lower())
    if fields and not any(key in record for record, _ in fields for key in _ENTITIES):
        record, place = fields[0]
        raise InputError(
            f"{place}: no entities among the keys {', '.join(record):.80}. Put them under 'entities'."
        )
    tokens = [_first(record, _TOKENS) for record, _ in fields]
    are_words = has_words([str(token) for item in tokens if isinstance(item, list) for token in item])
    return [_annotated(record, place, options, are_words) for record, place in fields]


def _with_column(fields: list[tuple[dict[str, Any], str]], column: str) -> list[tuple[dict[str, Any], str]]:
    """The column that the user chose holds the text, the tokens or the entities, as its content shows."""
    if not any(column in record for record, _ in fields):
        record, place = fields[0]
        raise InputError(f"{place}: no column {column!r}. Choose the column among: {', '.join(record):.200}.")
    values = [record[column] for record, _ in fields if record.get(column)]
    if values and isinstance(values[0], str):
        key = "text"
    else:
        items = (item for value in values if isinstance(value, list) for item in value)
        key = (
            "tokens"
            if any(isinstance(item, str) and not TAG.fullmatch(item) for item in items)
            else "entities"
        )
    rivals = _ENTITIES if key == "entities" else ()
    return [
        ({name: record[name] for name in record if name not in rivals} | {key: record.get(column)}, place)
        for record, place in fields
    ]


def _is_pair(record: Any) -> bool:
    return isinstance(record, list | tuple) and len(record) == 2 and isinstance(record[0], str)


def _label_studio_annotations(task: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [
        item for item in task["annotations"] if isinstance(item, Mapping) and not item.get("was_cancelled")
    ]


def _as_mapping(record: Any, place: str) -> dict[str, Any]:
    if isinstance(record, Annotated):
        record = record[:2]
    if _is_pair(record):
        text, rest = record
        record = {**rest, "text": text} if isinstance(rest, Mapping) else {"text": text, "entities": rest}
    if not isinstance(record, Mapping):
        raise InputError(f"{place}: expected an object with a text and its entities, found {record!r:.40}.")
    if isinstance(record.get("data"), Mapping) and isinstance(record.get("annotations"), list):
        results = _label_studio_annotations(record)[-1].get("result")
        results = [item for item in results if isinstance(item, Mapping)] if isinstance(results, list) else []
        spans = [item.get("value") for item in results if item.get("type", "labels") == "labels"]
        record = {**record["data"], "entities": spans}
    return {str(key).strip().lower(): _listed(value) for key, value in record.items()}


def _listed(value: Any) -> Any:
    """Python's other sequences, and NumPy's, as the list that JSON would have."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, tuple | Set | Iterator) else value


def _first(record: Mapping[str, Any], keys: Sequence[str]) -> Any:
    return next((record[key] for key in keys if record.get(key) is not None), None)


def _annotated(record: dict[str, Any], place: str, options: RecordOptions, are_words: bool) -> Annotated:
    text = _first(record, _TEXT)
    # Some tools write an empty list under one key, and the entities under another.
    value: Any = next((record[key] for key in _ENTITIES if record.get(key)), [])
    if isinstance(value, list) and value and all(isinstance(tag, str | int) for tag in value):
        annotated = _from_tag_list(_first(record, _TOKENS), value, text, place, options, are_words)
    elif isinstance(text, str):
        entities = [_entity(text, item, place, options) for item in _items(value, place)]
        annotated = Annotated(text, entities, place)
    elif not value and (_first(record, _TOKENS) == [] or _has_null_text(record)):
        annotated = Annotated("", [], place)
    else:
        raise InputError(f"{place}: expected a string under 'text', or 'tokens' with one tag for each.")
    if SURROGATE.search(annotated.text + "".join(entity.label for entity in annotated.entities)):
        raise InputError(f"{place}: the record holds half of a surrogate pair, which is no character.")
    return annotated


def _has_null_text(record: Mapping[str, Any]) -> bool:
    """A table's empty cell."""
    return _first(record, _TOKENS) is None and any(key in record for key in _TOKENS)


def _from_tag_list(
    tokens: Any, tags: list[Any], text: Any, place: str, options: RecordOptions, are_words: bool
) -> Annotated:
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
    names = [options.tag_names[tag] if isinstance(tag, int) else tag for tag in tags]
    rows = [Row(token, tag.strip(), place) for token, tag in zip(tokens, names, strict=True)]
    return from_tags(rows, text if isinstance(text, str) else None, are_words=are_words)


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
    if not isinstance(item, Mapping):
        return None, None, None, None
    item = {str(key).strip().lower(): value for key, value in item.items()}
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


def _entity(text: str, item: Any, place: str, options: RecordOptions) -> Entity:
    start, end, label, surface = _parts(item)
    start, end = _offset(start), _offset(end)
    if start is None or end is None or not _is_label(label) or not (label := str(label).strip()):
        raise InputError(f"{place}: an entity needs a start, an end and one label, but is {item!r:.80}.")
    if isinstance(surface, str) and surface and start >= 0:
        return Entity(*_span_of(surface, text, start, end, place), label)
    if not 0 <= start < end + options.inclusive_end <= len(text):
        advice = " If an end is the entity's last character, use --inclusive-end." if start == end else ""
        raise InputError(
            f"{place}: the offsets {start} and {end} mark nothing in a text of {len(text)} characters."
            + advice
        )
    return Entity(start, end + options.inclusive_end, label)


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
