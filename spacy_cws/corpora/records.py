"""Sentences from structured records: word lists, JSON objects, data set rows and spaCy Docs."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from spacy_cws.errors import InputError

Numbered = Iterator[tuple[int, list[str]]]  # the line on which a sentence starts, and its words

CHARACTER_TAG = re.compile(r"([BMIES])[1-3]?(?:[-_]\S+)?")
WORD_COLUMNS = ("words", "tokens", "segments", "segmented", "chars", "characters", "text", "sentence")
_TAG_COLUMNS = ("tags", "labels", "seg_tags", "cws_tags")
_PRINTED_LIST = re.compile(r"""\[(['"])\S+\1,? ?\1\S.*['"]\]""")
SURROGATE = re.compile("[\ud800-\udfff]")


class Records(NamedTuple):
    """Sentences that are objects already: JSON, the rows of a data set, or a Python list."""

    name: str
    unit: str  # what the numbers count, such as "line" or "row"
    numbered: Iterable[tuple[int, Any]]
    column: str | None

    def place(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"


class SpacedSentence(list[str]):
    """The words of a sentence whose corpus records spaces between some of its Latin words."""

    spaced: frozenset[int] = frozenset()  # indices of the words that such a space follows


def sentence_text(words: Sequence[str]) -> str:
    """A sentence as a segmenter should see it: no boundary shows but a recorded space between Latin words."""
    if isinstance(words, SpacedSentence):
        return "".join(word + " " * (index in words.spaced) for index, word in enumerate(words))
    return "".join(words)


def with_spaces_of(words: list[str], text: str) -> list[str]:
    """`words`, remembering where their original `text` has a space between two Latin letters."""
    spaced, position = set(), 0
    for index, word in enumerate(words if " " in text else ()):
        start = text.find(word, position)
        if start < 0 or text[position:start].strip():
            return words
        if index and start > position and _is_latin(words[index - 1][-1]) and _is_latin(word[0]):
            spaced.add(index - 1)
        position = start + len(word)
    if not spaced:
        return words
    sentence = SpacedSentence(words)
    sentence.spaced = frozenset(spaced)
    return sentence


def _is_latin(char: str) -> bool:
    return "LATIN" in unicodedata.name(char, "")


def join_characters(rows: Iterable[tuple[str, str, str]]) -> list[str]:
    """Words from (place, character, tag) rows. B and S start a word; M, I and E continue one."""
    words: list[str] = []
    inside = False
    for place, char, tag in rows:
        position = tag[0].upper()
        if position in "MIE" or tag[:2] in ("B2", "B3"):
            if not inside:
                raise InputError(f"{place}: the tag {tag} continues a word, but no word has begun.")
            words[-1] += char
        else:
            words.append(char)
        inside = position not in "ES"
    return [word for word in map(str.strip, words) if word]


def words_of_records(records: Records) -> Numbered:
    for number, record in records.numbered:
        yield number, record_words(record, records.column, records.place(number))


def record_words(record: Any, column: str | None, place: str) -> list[str]:
    """The words of a list, of a string with spaces in it, or of one column of a mapping."""
    if not isinstance(record, Mapping):
        return _words(record, place)
    chosen = column or choose_column(record)
    if chosen not in record:
        missing = f"no column {column!r}" if column else "no column of words that is known by name"
        names = ", ".join(map(str, record))
        raise InputError(f"{place}: {missing}. With --column, choose the column among: {names}.")
    value = record[chosen]
    words = _words(value, place)
    if all(len(word) == 1 for word in words) or isinstance(value, str):
        for tags in map(record.get, _TAG_COLUMNS):
            if (
                isinstance(tags, list | str)
                and words
                and len(tags) == len(value)
                and _are_character_tags(tags)
            ):
                return join_characters((place, char, tag) for char, tag in zip(value, tags, strict=True))
    text = record.get("text")
    return with_spaces_of(words, text) if chosen != "text" and isinstance(text, str) else words


def _are_character_tags(tags: Iterable[Any]) -> bool:
    return all(isinstance(tag, str) and CHARACTER_TAG.fullmatch(tag) for tag in tags)


def choose_column(columns: Iterable[str]) -> str | None:
    names = {str(name).lower(): name for name in columns}
    usual = names if len(names) == 1 else WORD_COLUMNS
    return next((names[name] for name in usual if name in names), None)


def _words(value: Any, place: str) -> list[str]:
    if value is None:
        return []
    if isinstance(value, str):
        if _PRINTED_LIST.fullmatch(value):
            raise InputError(f"{place}: {value!r:.40} is a printed list. Separate the words by spaces.")
        value = value.split()
    if isinstance(value, bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{place}: expected a list of words, found {value!r:.40}.")
    words = []
    for item in value:
        if isinstance(item, Mapping):
            item = next((item[key] for key in ("word", "text", "form", "orth") if key in item), item)
        if not isinstance(item, str):
            raise InputError(f"{place}: a word must be a string, found {item!r:.40}.")
        if word := item.strip():
            words.append(word)
    if SURROGATE.search("".join(words)):
        raise InputError(f"{place}: a word holds half of a surrogate pair, which is no character.")
    return words


def is_doc(item: Any) -> bool:
    return hasattr(item, "vocab") and hasattr(item, "text_with_ws")


def sentence_spans(doc: Any) -> list[Any]:
    """The sentences of a Doc, or all of it if none are marked. A Span is one sentence."""
    has_sentences = hasattr(doc, "has_annotation") and doc.has_annotation("SENT_START")
    spans = list(doc.sents) if has_sentences else [doc]
    # A treebank without heads is converted to Docs in which each token is a sentence.
    return [doc] if len(spans) == len(doc) else spans


def doc_sentences(doc: Any) -> Iterator[list[str]]:
    for span in sentence_spans(doc):
        yield with_spaces_of([word for token in span if (word := token.text.strip())], span.text)
