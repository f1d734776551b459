"""A list of the words to count, each with its categories if it has any."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy_cws.corpora.word_lists.cells import Row, checked_word, read_list_file, rows_of_table
from spacy_cws.corpora.word_lists.columns import count_known_names, is_number, names_words
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files import frames
from spacy_cws.files.headers import MAX_TITLE_ROWS, filled
from spacy_cws.files.source_kinds import is_file
from spacy_cws.text.entries import Categories

_Entry = tuple[str, object, object]  # its place, a word, and a category or None

_LIST_NAME = "The list of words to count"
_WORD_NAME = re.compile(r"(?i)names?|text|名[称稱]|特[征徵][词詞]|[词詞]典|[词詞]表")
_CATEGORY_NAME = re.compile(
    r"(?i)categor(?:y|ies)|groups?|class|type|kind|dimension|topic|theme|label"
    r"|.{0,4}(?:[类類][别別型]?|[维維]度|主[题題]|指[标標]|[标標][签籤]|分[组組]|[领領]域)"
)
_BETWEEN_WORDS = re.compile(r"[\t\n、，；]|(?<!\d),|,(?!\d)")
_ADVICE = "Give each word a line of its own, with its category after it if it has one"


def read_categories(source: Any, encoding: str | None = None) -> Categories:
    """From a file, a table, a list of words or of pairs, or a mapping from words to categories.

    A mapping whose values are lists has the words of each category.
    """
    name = _LIST_NAME
    if is_file(source):
        name, rows, is_table, value = read_list_file(source, encoding, "a list of words")
        entries = _of_rows(name, rows, is_table) if value is None else _of_value(name, value)
    else:
        entries = _of_value(name, source)
    found: Categories = {}
    for place, given, category in entries:
        if word := checked_word(given, place):
            own = () if frames.is_missing(category) or category == "" else (str(category).strip(),)
            found[word] = tuple(dict.fromkeys(found.get(word, ()) + own))
    if not found:
        raise InputError(f"{name} has no words, so nothing would be counted")
    return found


def _of_value(name: str, value: Any) -> Iterator[_Entry]:
    if frames.is_table(value):
        yield from _of_rows(name, rows_of_table(value), is_table=True, has_header=True)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            if isinstance(item, list | tuple | set | frozenset):
                yield from ((name, word, key) for word in item)
            else:
                yield name, key, item
    elif isinstance(value, Iterable) and not isinstance(value, bytes):
        items = list(value.to_pylist() if hasattr(value, "to_pylist") else value)
        if items and isinstance(items[0], Mapping):
            keys = list(dict.fromkeys(key for item in items for key in item))
            cells = [keys, *([str(item.get(key) or "") for key in keys] for item in items)]
            yield from _of_rows(name, list(map(Row, range(len(cells)), cells)), True, has_header=True)
            return
        for item in items:
            if isinstance(item, list | tuple) and item:  # a pair, or a result of `find_terms`
                yield name, item[0], next((part for part in item[1:2] if isinstance(part, str)), None)
            elif not frames.is_missing(item):
                yield name, item, None
    else:
        raise InputTypeError(f"only is a path, a list of words or a mapping, not {type(value).__name__}")


def _of_rows(name: str, rows: list[Row], is_table: bool, has_header: bool = False) -> Iterator[_Entry]:
    # A line that was typed by hand may have another separator than the rest of its file.
    rows = [Row(line, _BETWEEN_WORDS.split(cells[0]) if len(cells) == 1 else cells) for line, cells in rows]
    if not is_table:
        rows = _split_at_spaces(rows)
    for k, row in enumerate(rows[:MAX_TITLE_ROWS]):
        is_below_titles = all(len(above.cells) == 1 for above in rows[:k])
        # One usual name is enough for a table's first row. Elsewhere it may be a term, such as 术语.
        is_proven = is_table and k == 0 or is_below_titles and _has_two_names(row.cells)
        if is_proven and (columns := _named_columns(row.cells)):
            return _under_header(name, rows[k + 1 :], *columns)
    return _without_header(name, rows[1:] if has_header else rows)


def _has_two_names(cells: list[str]) -> bool:
    names = (_WORD_NAME, _CATEGORY_NAME)
    return sum(count_known_names([cell]) or any(name.fullmatch(cell) for name in names) for cell in cells) > 1


def _named_columns(cells: list[str]) -> tuple[int, int | None] | None:
    """The columns of the words and of the categories, if these cells are a header."""
    words = [k for k, cell in enumerate(cells) if names_words(cell) or _WORD_NAME.fullmatch(cell)]
    if not words or any(map(is_number, cells)):
        return None
    others = [k for k, cell in enumerate(cells) if cell and k != words[0]]
    named = [k for k in others if _CATEGORY_NAME.fullmatch(cells[k])]
    unknown = [k for k in others if not count_known_names([cells[k]])]
    return words[0], next(iter(named or (unknown if len(others) == 1 else [])), None)


def _under_header(name: str, rows: list[Row], word_at: int, category_at: int | None) -> Iterator[_Entry]:
    category = ""
    for line, cells in rows:
        if category_at is not None:
            own = cells[category_at] if category_at < len(cells) else ""
            # A category to the left of its words is often a merged cell, which only its first row holds.
            category = own or (category if category_at < word_at else "")
        for word in _BETWEEN_WORDS.split(cells[word_at]) if word_at < len(cells) else ():
            yield f"{name}, line {line}", word, category


def _without_header(name: str, rows: list[Row]) -> Iterator[_Entry]:
    for line, cells in rows:
        place = f"{name}, line {line}"
        cells = filled(cells)
        if len(cells) > 1 and is_number(cells[0]) and not is_number(cells[1]):  # the row's number
            del cells[0]
        # After a count, as a dictionary has it, a further field is a tag.
        texts = cells[:1] if cells[1:] and is_number(cells[1]) else cells
        if len([cell for cell in texts[1:] if not is_number(cell)]) > 1:
            raise InputError(f"{place} has more than a word and a category. {_ADVICE}")
        for word in _BETWEEN_WORDS.split(texts[0]) if texts else ():
            yield place, word, texts[1] if len(texts) > 1 else None


def _split_at_spaces(rows: list[Row]) -> list[Row]:
    """In plain text a space sets off the category, but is also found in terms such as "machine learning"."""
    fields = [row.cells[0].split() for row in rows if len(row.cells) == 1]
    # A Latin word is known to be a category if it follows a Chinese word or a separator on any line.
    known = {parts[-1] for parts in fields if len(parts) > 1 and not parts[-2].isascii()}
    known |= {row.cells[1] for row in rows if len(row.cells) > 1}
    has_counts = sum(len(parts) > 1 and parts[1].isdigit() for parts in fields) > len(fields) / 2

    are_mostly_bare = sum(len(parts) == 1 for parts in fields) >= len(rows) / 2

    def cells_of(parts: list[str]) -> list[str]:
        if len(parts) == 1 or has_counts and parts[1].isdigit() or _has_two_names(parts):
            return parts
        may_be_one_term = parts[-1].isascii() or parts[-2].isascii() and are_mostly_bare  # as AI 芯片 may
        if is_number(parts[-1]) or may_be_one_term and parts[-1] not in known:
            return [" ".join(parts)]
        if sum(not part.isascii() for part in parts) > 2:
            return parts
        return [" ".join(parts[:-1]), parts[-1]]

    return [Row(line, cells_of(cells[0].split()) if len(cells) == 1 else cells) for line, cells in rows]
