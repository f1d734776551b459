"""Words with tags in records and Docs, before it is settled which kind of tag is wanted."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from spacy_cws.corpora.records import SURROGATE, WORD_COLUMNS, Records, sentence_spans
from spacy_cws.corpora.sources import Docs
from spacy_cws.errors import InputError

UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
WORD_NAMES = ("word", "token", "form", "orth", "词", "词语", "詞", "詞語", *WORD_COLUMNS)
_FINE_NAMES = (
    *("xpos", "xpos_tags", "pos_tags", "postags", "tags", "tag", "flag", "pos", "pos_tag"),
    *("词性", "詞性", "labels", "label", "标签"),
)
_UNIVERSAL_NAMES = ("upos", "upos_tags", "universal", "pos", "pos_tags")
KINDS = ("xpos", "upos")


class Candidate(NamedTuple):
    """A word with both kinds of tag, either of which may be empty."""

    word: str
    fine: str
    universal: str
    number: int  # of its line or row


class Sentence(NamedTuple):
    words: list[Candidate]
    text: str = ""


class Found(NamedTuple):
    """What one file or data set holds."""

    name: str
    unit: str
    sentences: list[Sentence]
    has_blanks: bool  # whether its format has a way to say that a word is not annotated

    def place(self, word: Candidate) -> str:
        return f"{self.name}, {self.unit} {word.number}"


def from_docs(docs: Docs) -> Found:
    sentences = [
        Sentence([Candidate(t.text, t.tag_.strip("_"), t.pos_, number) for t in span], span.text)
        for number, doc in docs.numbered
        for span in sentence_spans(doc)
    ]
    return Found(docs.name, "Doc", sentences, has_blanks=True)


def tag_columns(names: Iterable[Any], tags: str | None) -> tuple[Any, Any]:
    """The names of the columns of fine tags and of universal ones. Either may be None."""
    known = {str(name).strip().lower(): name for name in names}
    wanted = _FINE_NAMES if tags is None or tags in KINDS else (tags.lower(),)
    fine = next((known[name] for name in wanted if name in known), None)
    return fine, next((known[name] for name in _UNIVERSAL_NAMES if known.get(name, fine) != fine), None)


def word_column(names: Iterable[Any], column: str | None) -> Any:
    known = {str(name).strip().lower(): name for name in names}
    return next((known[name] for name in ([column.lower()] if column else WORD_NAMES) if name in known), None)


def from_records(records: Records, tags: str | None) -> Found | list[str]:
    """If each record is one string with the tags inside it, those strings, as the lines of a file."""
    lines: list[str] = []
    sentences, has_blanks = [], False
    for number, record in records.numbered:
        place = records.place(number)
        if isinstance(record, list | tuple) and len(record) == 2 and isinstance(record[1], Mapping):
            record = {"words": record[0], **record[1]} if word_column(record[1], None) is None else record
        text = record.get("text") if isinstance(record, Mapping) else None
        if isinstance(record, Mapping):
            has_blanks = has_blanks or any(kind in record for kind in KINDS)
            record = _items_of_columns(record, records.column, tags, place)
        if isinstance(record, bytes) or not isinstance(record, Iterable):
            raise InputError(f"{place}: expected a list of (word, tag), found {record!r:.40}.")
        items = record.split() if isinstance(record, str) else list(record)
        if items and all(isinstance(item, str) for item in items):
            lines += [""] * (number - 1 - len(lines)) + [" ".join(items)]
        elif items:
            words = [_candidate(item, tags, number, place) for item in items]
            sentences.append(Sentence(words, text if isinstance(text, str) else ""))
        if lines and sentences:
            first = next(k for k, line in enumerate(lines, 1) if line)
            raise InputError(f"{records.place(first)}: {lines[first - 1].split()[0]!r:.40} has no tag.")
    return lines or Found(records.name, records.unit, sentences, has_blanks)


def _items_of_columns(record: Mapping[Any, Any], column: str | None, tags: str | None, place: str) -> Any:
    names = ", ".join(map(str, record))
    if (chosen := word_column(record, column)) is None:
        missing = f"no column {column!r}" if column else "no column of words that is known by name"
        raise InputError(f"{place}: {missing}. With --column, choose the column among: {names}.")
    words = [] if record[chosen] is None else record[chosen]
    if isinstance(words, str):
        words = words.split()
    if not isinstance(words, Iterable) or not all(isinstance(word, str) for word in words):
        return words  # each word is a pair or an object, with its own tag
    words = list(words)
    fine, universal = tag_columns(record, tags)
    if fine is None and tags not in (None, *KINDS):
        raise InputError(f"{place}: no column {tags!r}. With --tags, choose the column among: {names}.")
    if _holds_words(record.get(fine)):
        return record[fine]
    if fine is None and universal is None:
        if not all("/" in word or "_" in word for word in words[:1]):
            raise InputError(
                f"{place}: no column of tags that is known by name. With --tags, choose it among: {names}."
            )
        return words
    columns = [_column(record.get(name), len(words), name, place) for name in (fine, universal)]
    return zip(words, *columns, strict=True)


def _holds_words(tags: Any) -> bool:
    """Whether each tag comes with its word, as `tag_column` leaves them beside the uncut text."""
    if not isinstance(tags, list | tuple) or not tags:
        return False
    return all(
        word_column(item, None) is not None if isinstance(item, Mapping) else isinstance(item, list | tuple)
        for item in tags
    )


def _column(values: Any, size: int, name: Any, place: str) -> list[Any]:
    if values is None:
        return [None] * size
    values = values.split() if isinstance(values, str) else values
    values = list(values) if isinstance(values, Iterable) else [values]
    if len(values) != size:
        raise InputError(f"{place}: the column {name!r} has {len(values)} tags for {size} words.")
    return values


def _candidate(item: Any, tags: str | None, number: int, place: str) -> Candidate:
    if isinstance(item, Mapping):
        fields = [item.get(name) for name in (word_column(item, None), *tag_columns(item, tags))]
    else:
        fields = list(item) if isinstance(item, Iterable) and not isinstance(item, str | bytes) else [item]
    if not 1 <= len(fields) <= 3 or not isinstance(fields[0], str):
        raise InputError(f"{place}: expected a word and its tag, found {item!r:.40}.")
    word = fields[0]
    fine, universal = (_tag(value, word, place) for value in [*fields[1:], None, None][:2])
    if SURROGATE.search(word + fine + universal):
        raise InputError(f"{place}: a word holds half of a surrogate pair, which is no character.")
    return Candidate(word, fine, universal, number)


def _tag(value: Any, word: str, place: str) -> str:
    if value is not None and not isinstance(value, str):
        raise InputError(f"{place}: the tag of {word!r:.40} must be a name, but is {value!r:.40}.")
    return "" if value in (None, "_") else value.strip()
