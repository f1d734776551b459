"""Adding a column to the XML of a worksheet, and leaving every other byte alone.

Saving through openpyxl would drop charts, pictures and the stored results of formulas.
"""

import re
from collections.abc import Iterator, Mapping

from spacy_cws.files.excel import as_xml, column_letters, column_number

_ROW = re.compile(r"<(?P<prefix>(?:\w+:)?)row\b(?P<attributes>[^>]*?)(?:/>|>(?P<body>.*?)</\1row>)", re.S)
_CELL = re.compile(r"<((?:\w+:)?)c\b(?P<attributes>[^>]*?)(?:/>|>(?P<body>.*?)</\1c>)", re.S)
_REFERENCE = re.compile(r"""\sr=["']([A-Z]*)([0-9]+)""")
_STYLE = re.compile(r"""\ss=["'][0-9]+["']""")
_SPANS = re.compile(r"""\sspans=["'][^"']*["']""")
_DIMENSION = re.compile(r"""(<(?:\w+:)?dimension\s+ref=["'])([A-Z]+[0-9]+)(?::([A-Z]+)([0-9]+))?""")
_CONTENT = re.compile(r"<(?:\w+:)?(?:f\b|is\b|v>[^<])")


def _rows(xml: str) -> Iterator[tuple[int, re.Match[str]]]:
    number = 0
    for row in _ROW.finditer(xml):
        reference = _REFERENCE.search(row["attributes"])
        number = int(reference[2]) if reference else number + 1
        yield number, row


def _cells(row: re.Match[str]) -> Iterator[tuple[int, re.Match[str]]]:
    column = 0
    for cell in _CELL.finditer(row["body"] or ""):
        reference = _REFERENCE.search(cell["attributes"])
        column = column_number(reference[1]) if reference else column + 1
        yield column, cell


def last_filled_column(xml: str) -> int:
    """Counted from 1."""
    cells = (numbered for _, row in _rows(xml) for numbered in _cells(row))
    return max((column for column, cell in cells if _CONTENT.search(cell["body"] or "")), default=0)


def with_column(xml: str, new_column: int, texts: Mapping[int, str], header_row: int) -> Iterator[str]:
    """The sheet in pieces, with `texts` (by row) in a column that has no content yet."""

    def widened(found: re.Match[str]) -> str:
        last = max(column_number(found[3] or "A"), new_column)
        return f"{found[1]}{found[2]}:{column_letters(last)}{max([int(found[4] or 1), *texts])}"

    xml, position = _DIMENSION.sub(widened, xml, count=1), 0
    for number, row in _rows(xml):
        if texts.get(number):
            yield xml[position : row.start()]
            yield _with_cell(row, number, new_column, texts[number], number == header_row)
            position = row.end()
    yield xml[position:]


def _with_cell(row: re.Match[str], number: int, new_column: int, text: str, is_header: bool) -> str:
    prefix, body = row["prefix"], row["body"] or ""
    start = end = 0
    style = None
    for column, cell in _cells(row):
        if column < new_column:
            start = end = cell.end()
            style = _STYLE.search(cell["attributes"]) if is_header else None
        elif column == new_column:  # an empty cell with a format
            start, end = cell.span()
    # An inline string is text whatever it starts with, and never a formula.
    added = (
        f'<{prefix}c r="{column_letters(new_column)}{number}"{style[0] if style else ""} t="inlineStr">'
        f"<{prefix}is><{prefix}t>{as_xml(text)}</{prefix}t></{prefix}is></{prefix}c>"
    )
    return f"<{prefix}row{_SPANS.sub('', row['attributes'])}>{body[:start]}{added}{body[end:]}</{prefix}row>"
