"""Corpora in CSV or TSV, with the words of a sentence in one cell."""

import csv
import itertools
import re
from typing import NamedTuple

from spacy_cws.corpora.records import Numbered, choose_column, record_words
from spacy_cws.corpora.rows import mostly
from spacy_cws.errors import InputError
from spacy_cws.files.delimited import Row, rows_of

_COLUMN_NAME = re.compile(r"[A-Za-z0-9_ :.-]*")
_LONE_NAME = re.compile(r"(?i)words|tokens|segmented|text|sentence|分[词詞](?:[结結]果)?|文本|句子|[内內]容")
_TABLE_FILE = re.compile(r"(?i).*\.[ct]sv(?:\.gz)?")
_CHINESE_WORDS = re.compile(r"[^\x00-\x7f](?:/\w*)?[ \u3000]+\S|\S[ \u3000]+[^\x00-\x7f]|[^\x00-\x7f]/.+/")
_ID = re.compile(r"[A-Za-z0-9_.:+-]+")
_THOUSANDS = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)? ")
_TITLE_LINES = 8
_SAMPLE_LINES = 200


class Layout(NamedTuple):
    start: int  # the index of the first line of the table
    delimiter: str
    names: list[str] | None = None  # for a table without a header
    column: str | None = None  # the one with the words, if its name does not tell


def find_layout(lines: list[str], name: str, column: str | None) -> Layout | None:
    return _by_name(lines, name, column) or _by_content(lines)


def _by_name(lines: list[str], name: str, column: str | None) -> Layout | None:
    """From a row that names the column of words, perhaps below a title."""
    filled = list(itertools.islice((k for k, line in enumerate(lines) if line.strip()), _TITLE_LINES))
    for index in filled:
        delimiter = max(",;\t", key=lines[index].count)
        names = [name.strip('" ') for name in lines[index].split(delimiter)]
        is_named = column in names or all(map(_COLUMN_NAME.fullmatch, names)) and choose_column(names)
        if len(names) > 1 and is_named:
            return Layout(index, delimiter)
    first = lines[filled[0]].strip('" ') if filled else ""
    if first == column or _TABLE_FILE.fullmatch(name) and _LONE_NAME.fullmatch(first):
        return Layout(filled[0], "\t" if ".tsv" in name.lower() else ",")
    return None


def _by_content(lines: list[str]) -> Layout | None:
    """From rows of one length, in which only some cells hold words with spaces between them."""
    for delimiter in "\t,;":
        rows = [row for row in rows_of(lines[:_SAMPLE_LINES], delimiter) if "".join(row.cells).strip()]
        start = next((k for k, row in enumerate(rows[:3]) if sum(map(bool, row.cells)) > 1), None)
        if start is not None and (layout := _grid(rows[start:], delimiter, is_below_title=start > 0)):
            return layout
    return None


def _is_punctuation(delimiter: str, line: str) -> bool:
    """In segmented text a comma follows a space, or stands inside a number."""
    return line.partition(delimiter)[0].endswith(" ") or bool(_THOUSANDS.match(line))


def _grid(rows: list[Row], delimiter: str, is_below_title: bool) -> Layout | None:
    first = [cell.strip() for cell in rows[0].cells]
    has_header = len(rows) > 1 and not any(_CHINESE_WORDS.search(cell) or cell.isdigit() for cell in first)
    body = [row for row in rows[has_header:] if len(row.cells) == len(first)]
    if len(body) <= 0.7 * len(rows[has_header:]) or is_below_title and not has_header:
        return None
    if mostly([row.text for row in body], lambda text: _is_punctuation(delimiter, text)):
        return None
    columns = [[row.cells[k].strip() for row in body] for k in range(len(first))]
    spaced = [k for k, cells in enumerate(columns) if mostly(cells, _CHINESE_WORDS.search, 0.3)]
    has_ids = any(mostly(cells, _ID.fullmatch, 0.9) for cells in columns)
    if delimiter == "\t":  # which may part words, too
        is_table = bool(spaced) and (has_ids and len(rows) > 1 or has_header and len(spaced) < len(first))
    else:
        is_table = has_header and (has_ids or bool(spaced)) or has_ids and bool(spaced)
    if not is_table:
        return None
    names = first if has_header else [str(k) for k in range(1, len(first) + 1)]
    column = names[spaced[0]] if len(spaced) == 1 else None
    return Layout(rows[0].line - 1, delimiter, None if has_header else names, column)


def read_table(lines: list[str], name: str, column: str | None) -> Numbered:
    if not (layout := find_layout(lines, name, column)):
        raise InputError(f"{name} has no header that names a column of words. Choose one with --column.")
    start, column = layout.start, column or layout.column
    # In a segmented TSV file a leading quotation mark is a word, unless the header is quoted too.
    is_quoted = layout.delimiter != "\t" or '"' in lines[start] and not layout.names
    reader = csv.reader(
        (line + "\n" for line in lines[start:]),
        delimiter=layout.delimiter,
        quoting=csv.QUOTE_MINIMAL if is_quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    try:
        names = layout.names or [field.strip() for field in next(reader, [])]
        for fields in filter(lambda fields: "".join(fields).strip(), reader):
            place = f"{name}, line {start + reader.line_num}"
            if len(names) == 1:  # nobody quotes the commas in a list of sentences
                fields = [lines[start + reader.line_num - 1]] if len(fields) > 1 else fields
            if len(fields) != len(names):
                first_row = "the first row" if layout.names else "the header"
                raise InputError(f"{place}: {len(fields)} columns, but {first_row} has {len(names)}.")
            yield start + reader.line_num, record_words(dict(zip(names, fields, strict=True)), column, place)
    except csv.Error as error:
        raise InputError(f"{name}, line {start + reader.line_num}: not valid CSV ({error}).") from None
