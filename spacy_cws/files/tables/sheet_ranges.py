"""The ranges of a worksheet that a new column must avoid or join: merged cells, filters and tables."""

import re

from openpyxl.utils import range_boundaries

from spacy_cws.files.excel import as_xml, column_letters

_RANGE = r"(?P<range>\$?[A-Z]+\$?[0-9]+(?::\$?[A-Z]+\$?[0-9]+)?)"
_MERGED = re.compile(rf"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']{_RANGE}""")
_FILTER = re.compile(rf"""<(?:\w+:)?autoFilter\b[^>]*?\sref=["']{_RANGE}""")
_TABLE = re.compile(rf"""<(?:\w+:)?table\b[^>]*?\sref=["']{_RANGE}""")
_FILTER_NAME = re.compile(rf"<(?:\w+:)?definedName\b([^>]*_FilterDatabase[^>]*)>[^<]*!{_RANGE}(?=<)")
_TABLE_COLUMNS = re.compile(r"<((?:\w+:)?)tableColumns\b[^>]*>(.*?)</\1tableColumns>", re.S)
_COLUMN_ID = re.compile(r"""<(?:\w+:)?tableColumn\b[^>]*?\sid=["']([0-9]+)""")
_FILLED_FROM_OUTSIDE = re.compile(r"""\stableType=["'](?:queryTable|xml)""")
_HIDDEN = re.compile(r"""<(?:\w+:)?col\s[^>]*?hidden=["'](?:1|true)["'][^>]*/>""")
_FIRST, _LAST = (re.compile(rf"""(?<=\s{name}=["'])[0-9]+""") for name in ("min", "max"))


def last_merged_column(xml: str, first_row: int) -> int:
    """Of the merged cells that reach `first_row` or a later one. Text under them could not be seen."""
    ranges = (range_boundaries(found["range"]) for found in _MERGED.finditer(xml))
    return max((right for _, _, right, bottom in ranges if bottom >= first_row), default=0)


def merged_rows(xml: str, column: int) -> list[tuple[int, int]]:
    """The first and the last row of each merged cell that starts in `column`."""
    ranges = (range_boundaries(found["range"]) for found in _MERGED.finditer(xml))
    return [(top, bottom) for left, top, _, bottom in ranges if left == column]


def with_column_shown(xml: str, column: int) -> str:
    """With `column` taken out of any run of hidden columns."""

    def without(found: re.Match[str]) -> str:
        first, last = _FIRST.search(found[0]), _LAST.search(found[0])
        if not (first and last and int(first[0]) <= column <= int(last[0])):
            return found[0]
        runs = [(a, b) for a, b in ((int(first[0]), column - 1), (column + 1, int(last[0]))) if a <= b]
        shown = re.match(r"<[\w:]+", found[0])[0] + f' min="{column}" max="{column}" width="9"/>'  # type: ignore[index]
        hidden = {a: _LAST.sub(str(b), _FIRST.sub(str(a), found[0])) for a, b in runs}
        return "".join(element for _, element in sorted((hidden | {column: shown}).items()))

    return _HIDDEN.sub(without, xml)


def _widened(found: re.Match[str], column: int, text_column: int) -> str:
    """The match with its range taken on to `column`, if that range holds the column of text."""
    left, top, right, bottom = range_boundaries(found["range"])
    if not left <= text_column <= right < column:
        return found[0]
    fixed = "$" * ("$" in found["range"])
    corners = (f"{fixed}{column_letters(x)}{fixed}{y}" for x, y in ((left, top), (column, bottom)))
    return found[0].removesuffix(found["range"]) + ":".join(corners)


def with_wider_filter(xml: str, column: int, text_column: int) -> str:
    """Sorting by a filter moves only the cells inside it, and would part the texts from their words."""
    return _FILTER.sub(lambda found: _widened(found, column, text_column), xml)


def with_wider_filter_name(workbook_xml: str, sheet_index: int, column: int, text_column: int) -> str:
    """The workbook's main file has each filter's range once more."""

    def widened(found: re.Match[str]) -> str:
        is_of_sheet = re.search(rf"""localSheetId=["']{sheet_index}["']""", found[1])
        return _widened(found, column, text_column) if is_of_sheet else found[0]

    return _FILTER_NAME.sub(widened, workbook_xml)


def with_wider_table(table_xml: str, column: int, text_column: int, header_row: int, name: str) -> str:
    """A table that has the header and ends just before `column` gains it. Any other stays as it is."""
    table, columns = _TABLE.search(table_xml), _TABLE_COLUMNS.search(table_xml)
    if not table or not columns or _FILLED_FROM_OUTSIDE.search(table_xml):
        return table_xml
    left, top, right, _ = range_boundaries(table["range"])
    if top != header_row or right != column - 1 or left > text_column:
        return table_xml
    prefix, ids = columns[1], list(map(int, _COLUMN_ID.findall(columns[2])))
    added = f'<{prefix}tableColumn id="{max(ids, default=0) + 1}" name="{as_xml(name, is_attribute=True)}"/>'
    listed = f'<{prefix}tableColumns count="{len(ids) + 1}">{columns[2]}{added}</{prefix}tableColumns>'
    table_xml = table_xml[: columns.start()] + listed + table_xml[columns.end() :]
    table_xml = _TABLE.sub(lambda found: _widened(found, column, text_column), table_xml)
    return with_wider_filter(table_xml, column, text_column)
