"""A list whose rows are not dictionary entries, such as synonyms: its lines, or the cells of its rows."""

import io
import itertools
import re
import warnings
from typing import Any, NamedTuple

from spacy_cws.corpora.word_lists.lines import is_comment
from spacy_cws.corpora.word_lists.reading import JSON_FILE
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import limits
from spacy_cws.files.binary_kinds import is_parquet, refuse_binary
from spacy_cws.files.delimited import rows_of
from spacy_cws.files.frames import is_missing
from spacy_cws.files.headers import trimmed
from spacy_cws.files.json_values import json_values, starts_as_json
from spacy_cws.files.layout import SEPARATOR_HINT
from spacy_cws.files.reading import decode_line_blocks, read_any_chunks, source_name, with_head
from spacy_cws.files.source_kinds import Source
from spacy_cws.files.tables.opening import holds_workbook
from spacy_cws.text.entries import MAX_ENTRY_LENGTH

_TABLE_FILE = re.compile(r"(?is).*\.(?:csv|tsv|tab)(?:\.gz)?")
_SEPARATORS = "\t,;，；|"
_COMMENT_WITHOUT_SPACE = re.compile(r"\s*#[^#\s]+\s*$")  # #话题# is no comment
_LATE_COMMENT = re.compile(r"\s(?:#+|//)\s.*")


class Row(NamedTuple):
    line: int
    cells: list[str]  # a line of text without any separator is one cell


class ListFile(NamedTuple):
    name: str
    rows: list[Row]  # those that are not blank
    is_table: bool  # by its format or its name, so that a space never parts two cells
    value: Any = None  # instead of the rows, what a JSON file holds


def read_list_file(source: Source, encoding: str | None, what: str) -> ListFile:
    """`what` is the kind of list, as an error calls it."""
    name = source_name(source)
    head, chunks = with_head(limits.read_bounded_chunks(source, what, read_any_chunks))
    if holds_workbook(head, name):
        return ListFile(name, _filled(_workbook_rows(b"".join(chunks), name)), True)
    if is_parquet(head):
        return ListFile(name, _filled(_parquet_rows(b"".join(chunks), name)), True)
    refuse_binary(head, name)
    lines = list(itertools.chain.from_iterable(decode_line_blocks(chunks, name, encoding)))
    lines = ["" if is_comment(line) or _COMMENT_WITHOUT_SPACE.match(line) else line for line in lines]
    start = "\n".join(lines[:20]).lstrip()
    if starts_as_json(start) or JSON_FILE.fullmatch(name) and start.startswith(("[", "{")):
        values = [value for _, value in json_values(lines, name)]
        return ListFile(name, [], True, values[0] if len(values) == 1 else values)
    is_table = bool(_TABLE_FILE.fullmatch(name))
    if not is_table:
        lines = [_LATE_COMMENT.sub("", line) for line in lines]
    return ListFile(name, _filled(_text_rows(lines, name)), is_table)


def checked_word(word: object, place: str) -> str:
    if not isinstance(word, str):
        raise InputError(f"{place}: a word must be text, not {word!r:.40}")
    word = " ".join(trimmed(word).split())
    if len(word) > MAX_ENTRY_LENGTH:
        raise InputError(f"{place}: a word has at most {MAX_ENTRY_LENGTH} characters. Is this running text?")
    return word


def _filled(rows: list[Row]) -> list[Row]:
    """Without the empty rows, and without the empty cells at the end of a row."""
    kept = []
    for line, cells in rows:
        cells = [trimmed(cell.replace("\0", "")) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(line, cells))
    return kept


def _text_rows(lines: list[str], name: str) -> list[Row]:
    hint = SEPARATOR_HINT.fullmatch(lines[0]) if lines else None
    if hint:
        separator, lines = hint[1], ["", *lines[1:]]
    else:
        separator = max(_SEPARATORS, key=lambda sign: sum(sign in line.strip() for line in lines))
    return [Row(row.line, row.cells) for row in rows_of(lines, separator, name)]


def _workbook_rows(data: bytes, name: str) -> list[Row]:
    from spacy_cws.files.tables.sheets import Workbook

    sheets = [(sheet.title, sheet.rows()) for sheet in Workbook(io.BytesIO(data), name).sheets]
    sheets = [(title, rows) for title, rows in sheets if any(map(any, rows))]
    if len(sheets) > 1:
        message = f"{name}: only its first sheet that has cells, {sheets[0][0]!r}, is read."
        warnings.warn(message, CWSWarning, stacklevel=2)
    return list(itertools.starmap(Row, enumerate(sheets[0][1], 1))) if sheets else []


def _parquet_rows(data: bytes, name: str) -> list[Row]:
    from spacy_cws.files.tables.parquet import open_parquet, reading_parquet

    with reading_parquet(name):
        table = open_parquet(io.BytesIO(data)).read()
    return rows_of_table(table)


def rows_of_table(table: Any) -> list[Row]:
    """With the columns' names as the first row."""
    names = table.column_names if hasattr(type(table), "column_names") else list(table.columns)
    columns = [getattr(table[name], "to_pylist", table[name].__iter__)() for name in names]
    rows = [names, *zip(*columns, strict=True)]
    texts = (["" if is_missing(cell) else str(cell) for cell in row] for row in rows)
    return _filled(list(itertools.starmap(Row, enumerate(texts, 1))))
