"""Words and tags in records: lists of words or of pairs, JSON objects, and rows of tables and data sets."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

from spacy_cws.corpora import clues, inline
from spacy_cws.corpora.parts import TAG_KINDS, Choice, Lines, Records
from spacy_cws.corpora.sentence import ENTITY_TAG, POSITION_TAG, Sentence, tag_or_blank
from spacy_cws.errors import InputError
from spacy_cws.files.json_values import json_values

ENTITY_NAMES = ("entities", "ents", "spans", "entity_list", "ner_tags", "label", "labels", "ner", "tags")
_POSITION_NAMES = ("tags", "labels", "seg_tags", "cws_tags")
_PRINTED_LIST = re.compile(r"""\[(['"])\S+\1,? ?\1\S.*['"]\]""")
_SURROGATE = re.compile("[\ud800-\udfff]")

Fields = dict[str, Any]  # a record, with its keys in lower case
_Tokens = tuple[list[str], Sequence[str], Sequence[str]]  # words, their tags and their universal tags


def json_records(file: Lines) -> Records:
    """JSON Lines, one array of records, or a single record."""
    values = json_values(file.lines, file.name)
    head = list(itertools.islice(values, 2))
    if len(head) == 1 and isinstance(whole := head[0][1], list):
        if not _is_one_record(whole):
            return Records(file.name, "record", enumerate(whole, 1), file.column)
        if all(isinstance(item, str) for item in whole) and len(clues.sample_rows(file.lines)) > 1:
            raise InputError(f"{file.name}: are these words or sentences? Give each sentence its own array.")
    return Records(file.name, "line", itertools.chain(head, values), file.column)


def _is_one_record(array: list[Any]) -> bool:
    """A sentence's words, a text and its entities, or a sentence's pairs of a word and a tag."""
    if all(isinstance(item, list) and len(item) == 2 and isinstance(item[1], str) for item in array):
        return len(array) > 1 and all(clues.are_usual_tags(item[1:]) for item in array)
    return isinstance(array[0], str)


def as_fields(record: Any) -> Fields | None:
    """From a mapping, or from spaCy's pair of a text (or its words) and a mapping. Else None."""
    if isinstance(record, list | tuple) and len(record) == 2:
        first, second = record
        if isinstance(second, Mapping) and not isinstance(first, Mapping):
            record = {**second, "text" if isinstance(first, str) else "words": first}
    if not isinstance(record, Mapping):
        return None
    return {str(key).strip().lower(): _listed(value) for key, value in record.items()}


def _listed(value: Any) -> Any:
    """Python's other sequences, and NumPy's, as the list that JSON would have."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, tuple | Set | Iterator) else value


def refuse_surrogates(strings: Iterable[str], place: str) -> None:
    if _SURROGATE.search("".join(strings)):
        raise InputError(f"{place}: the record holds half of a surrogate pair, which is no character.")


def read_records(records: Records, choice: Choice) -> list[Sentence]:
    def read(numbered: Iterable[tuple[int, Fields]], choice: Choice) -> list[Sentence]:
        return [_sentence(fields, records.origin, number, choice) for number, fields in numbered]

    column = (records.column or "").strip().lower()
    rest = ((n, as_fields(record) or {column or "words": _listed(record)}) for n, record in records.numbered)
    head = list(itertools.islice(rest, clues.SAMPLE_SIZE))
    choice, words_only = choice._replace(column=column), Choice(column=column)
    # If the words have their tags with them, a column of labels is about the whole sentence.
    mark = inline.find_mark(read(head, words_only), expects_tags=False)
    sentences = read(itertools.chain(head, rest), words_only if mark else choice)
    if not mark and choice.view == "tags" and not any(sentence.tags for sentence in sentences):
        mark = inline.find_mark(sentences, expects_tags=True)
    return inline.split_tags(sentences, mark) if mark else sentences


def _sentence(fields: Fields, origin: str, number: int, choice: Choice) -> Sentence:
    place = f"{origin} {number}"
    name = _word_column(fields, choice.column, place)
    text = fields["text"] if isinstance(fields.get("text"), str) else ""
    words, tags, universals = _tokens(fields[name], text, place, choice)
    entity_tags: Sequence[str] = ()
    if any(words) and not tags and len(fields) > 1:
        fine, universal = clues.tag_columns(fields, choice.tags)
        if _holds_words(fields.get(fine), words, choice):
            words, tags, universals = _tokens(fields[fine], text, place, choice)
        elif choice.view == "words":
            words, tags = _positions(words, fields[name], map(fields.get, (*_POSITION_NAMES, fine)))
        elif choice.view == "entities":  # only a table's rows come here, and their cells are strings
            key = next((key for key in ENTITY_NAMES if ENTITY_TAG.match(fields.get(key, ""))), None)
            entity_tags = _tags(fields, key, words, place) if key else ()
        elif fine or universal and choice.tags in (None, *TAG_KINDS):
            tags, universals = (_tags(fields, key, words, place) for key in (fine, universal))
        elif not clues.has_mark(words[0]):
            raise clues.no_column(place, "tags", choice.tags, fields)
    refuse_surrogates(itertools.chain(words, tags, universals), place)
    if name == "text" and words == text.split():
        text = ""  # its spaces part the words
    if not tags:
        words = list(filter(None, words))
    may_lack_tags = any(kind in fields for kind in TAG_KINDS)
    return Sentence(origin, number, words, text, tags, universals, entity_tags, may_lack_tags=may_lack_tags)


def _word_column(fields: Fields, chosen: str | None, place: str) -> str:
    if len(fields) == 1 and not chosen:
        return next(iter(fields))
    # A single word beside a text is a keyword, and not the sentence.
    keywords = [name for name in clues.TOKEN_NAMES if name in fields and " " not in str(fields[name])]
    names = [name for name in fields if name not in keywords]
    if name := clues.word_column(names, chosen) or clues.word_column(keywords, chosen):
        return name
    raise clues.no_column(place, "words", chosen, fields)


def _holds_words(tags: Any, words: list[str], choice: Choice) -> bool:
    """Whether each tag comes with its word, as `tag_column` leaves them beside the uncut text."""
    if not isinstance(tags, list) or not tags or not all(isinstance(t, Mapping | list | tuple) for t in tags):
        return False
    found = [str(t.get(clues.word_column(t))) if isinstance(t, Mapping) else str(t and t[0]) for t in tags]
    return choice.view == "tags" or "".join("".join(found).split()) == "".join(words)


def _tags(fields: Fields, name: str | None, words: list[str], place: str) -> list[str]:
    if name is None or (values := fields[name]) is None:
        return [""] * len(words)
    values = values.split() if isinstance(values, str) else values if isinstance(values, list) else [values]
    if len(values) != len(words):
        raise InputError(f"{place}: the column {name!r} has {len(values)} tags for {len(words)} words.")
    return [_tag(value, word, place) for value, word in zip(values, words, strict=True)]


def _positions(words: list[str], value: Any, columns: Iterable[Any]) -> tuple[list[str], Sequence[str]]:
    """Characters may have their positions in the words in another column. Either may be one string."""
    for tags in columns:
        if isinstance(tags, str):
            tags = tags.split() if " " in tags else list(tags)
        if isinstance(tags, list) and all(POSITION_TAG.fullmatch(str(tag)) for tag in tags):
            if len(tags) == len(words):
                return words, tags
            if isinstance(value, str) and len(tags) == len(value):
                return [char.strip() for char in value], tags
    return words, ()


def _tokens(value: Any, text: str, place: str, choice: Choice) -> _Tokens:
    """From a string with spaces, or a list of words, of pairs of a word and its tag, or of objects."""
    if isinstance(value, str) and _PRINTED_LIST.fullmatch(value):
        raise InputError(f"{place}: {value!r:.40} is a printed list. Separate the words by spaces.")
    if value is None or isinstance(value, str):
        return (value or "").split(), (), ()
    if isinstance(value, bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{place}: expected {choice.sentence_shape}, found {value!r:.40}.")
    if all(isinstance(item, str) for item in value):
        return list(map(str.strip, value)), (), ()
    words, tags, universals = zip(*(_token(item, text, place, choice) for item in value), strict=True)
    return list(words), tags, universals


def _token(item: Any, text: str, place: str, choice: Choice) -> tuple[str, str, str]:
    if isinstance(item, Mapping):
        values = [item.get(name) for name in (clues.word_column(item), *clues.tag_columns(item, choice.tags))]
        if values[0] is None and all(isinstance(item.get(key), int) for key in ("start", "end")):
            values[0] = text[item["start"] : item["end"]] or None  # as in Doc.to_json
    else:
        values = list(item) if isinstance(item, Iterable) and not isinstance(item, str | bytes) else [item]
    if not 1 <= len(values) <= 3 or not isinstance(values[0], str):
        raise InputError(f"{place}: a word must be a string, with or without its tag, but is {item!r:.40}.")
    word, (tag, universal) = values[0], [*values, None, None][1:3]
    if choice.view != "tags":
        return word.strip(), tag if isinstance(tag, str) else "", ""
    return word.strip(), _tag(tag, word, place), _tag(universal, word, place)


def _tag(value: Any, word: str, place: str) -> str:
    if value is not None and not isinstance(value, str):
        raise InputError(f"{place}: the tag of {word!r:.40} must be a name, but is {value!r:.40}.")
    return tag_or_blank(value or "")
