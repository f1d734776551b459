"""Groups of words that are counted as one. The first word of a group is its name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy_cws.corpora.word_lists.cells import Row, checked_word, read_list_file, rows_of_table
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files import frames
from spacy_cws.files.headers import MAX_TITLE_ROWS
from spacy_cws.files.source_kinds import is_file
from spacy_cws.text.folding import folded

_Group = tuple[str, list[object]]  # its place, and its words

_LIST_NAME = "The synonyms"
_SIGNS = re.compile(r"=>|[\t\n,;=|，、；＝：]")
_SPACE_BESIDE_CHINESE = re.compile(r"(?<=[^\x00-\x7f])\s+(?=[^\x00-\x7f])")
_OTHER_HEADER = re.compile(
    r"(?i)id|no\.?|index|notes?|remarks?|comments?|[序编編][号號]|[备備][注註]|[说說]明"
)
_SYNONYMS_HEADER = re.compile(
    r"(?i)(?:synonyms?|alias(?:es)?|variants?|[同近][义義][词詞]|[别別][名称稱])[ _]?\d*"
)


def read_synonyms(source: Any, encoding: str | None = None) -> dict[str, str]:
    """The name of each word's group, by folded word, from a file, a table, a list or a mapping."""
    if is_file(source):
        name, rows, is_table, value = read_list_file(source, encoding, "a list of synonyms")
        groups = _of_rows(name, rows, is_table) if value is None else _of_value(name, value)
    else:
        groups = _of_value(_LIST_NAME, source)
    names: dict[str, str] = {}
    for place, given in groups:
        checked = (checked_word(word, place) for word in given if not frames.is_missing(word))
        words = list(filter(None, checked))
        for word in words:
            name = names.setdefault(folded(word), names.get(folded(words[0]), words[0]))
            if folded(name) != folded(words[0]):
                raise InputError(
                    f"{place}: {word} is in two groups, those of {name} and {words[0]}. "
                    "List it once, and start each group with the word that names it"
                )
    return names


def _of_value(name: str, value: Any) -> Iterator[_Group]:
    if frames.is_table(value):
        yield from _of_rows(name, rows_of_table(value)[1:], is_table=True)
    elif isinstance(value, Mapping):
        for key, others in value.items():
            is_several = isinstance(others, Iterable) and not isinstance(others, str)
            yield name, [key, *others] if is_several else [key, others]
    elif isinstance(value, Iterable) and not isinstance(value, bytes):
        for group in value:
            if isinstance(group, str | Mapping) or not isinstance(group, Iterable):
                raise InputTypeError(f"{name}: a group is a list of words, not {group!r:.40}")
            yield name, list(group)
    else:
        raise InputTypeError(f"synonyms is a path, a mapping or a list of groups, not {type(value).__name__}")


def _of_rows(name: str, rows: list[Row], is_table: bool) -> Iterator[_Group]:
    skipped: set[int] = set()
    for k, (_, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        if any(map(_SYNONYMS_HEADER.fullmatch, _words_in(cells, is_table)[1:])):  # the header
            skipped = {at for at, cell in enumerate(cells) if _OTHER_HEADER.fullmatch(cell)}
            rows = rows[k + 1 :]
            break
    if len(rows) > 1 and all(row.cells[0].isdecimal() and len(row.cells) > 2 for row in rows):
        skipped.add(0)  # the rows' numbers
    for line, cells in rows:
        kept = [cell for at, cell in enumerate(cells) if at not in skipped]
        yield f"{name}, line {line}", [*_words_in(kept, is_table)]


def _words_in(cells: list[str], is_table: bool) -> list[str]:
    """Where signs part the words, a space may be inside one: "AI, artificial intelligence"."""
    parts = [part.strip() for cell in cells for part in _SIGNS.split(cell) if part.strip()]
    if len(parts) == 1 and not is_table:
        return parts[0].split()
    return [word for part in parts for word in _SPACE_BESIDE_CHINESE.split(part)]
