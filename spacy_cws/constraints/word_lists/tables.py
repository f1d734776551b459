"""Word lists that a spreadsheet has saved, as CSV or TSV."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy_cws.constraints.word_lists.columns import (
    Columns,
    count_known_names,
    is_header,
    is_number,
    names_words,
)
from spacy_cws.constraints.word_lists.doubts import Doubts
from spacy_cws.constraints.word_lists.lines import (
    KNOWN_TAGS,
    PATTERN_PREFIX,
    Fields,
    is_comment,
    read_line,
)
from spacy_cws.files.delimited import SEPARATOR_HINT, Row, rows_of

_TABLE_FILE = re.compile(r"(?i).*\.(csv|tsv)(?:\.gz)?")
_TITLE_ROWS = 4


class Layout(NamedTuple):
    separator: str
    header_line: int  # 0 if there is none
    columns: Columns
    width: int


def find_layout(first_lines: list[str], name: str) -> Layout | None:
    """None unless the lines are a table. A list with a comma in some of its entries is none."""
    hint = SEPARATOR_HINT.fullmatch(first_lines[0]) if first_lines else None
    suffix = _TABLE_FILE.fullmatch(name)
    lines = ["" if is_comment(line) or SEPARATOR_HINT.fullmatch(line) else line for line in first_lines]
    readings = {
        separator: [row for row in rows_of(lines, separator) if "".join(row.cells).strip()]
        for separator in (hint[1] if hint else "\t,;，|")
    }
    for separator, rows in readings.items():
        is_announced = hint or suffix or rows and names_words(rows[0].cells[0])
        has_columns = separator in "\t,;" and _mostly(len(row.cells) > 1 for row in rows)
        is_certain = is_announced and has_columns or _mostly(_is_table_row(row, separator) for row in rows)
        header = _header(rows, needs_proof=separator == "\t" and not suffix or not is_certain)
        # Tabs without a header need no table, unless the cells are quoted or numbered.
        if header or is_certain and (separator != "\t" or _mostly(_is_table_row(r, "\t") for r in rows)):
            return _layout(separator, header, rows)
    if suffix or hint:  # a single column, or rows of many lengths
        separator = hint[1] if hint else "\t" if suffix and suffix[1].lower() == "tsv" else ","
        rows = readings[separator]
        header = _header(rows, needs_proof=False)
        text = "".join(lines)
        if header or "\t" not in text and (separator in text or '"' in text):
            return _layout(separator, header, rows)
    return None


def _mostly(answers: Iterable[bool]) -> bool:
    found = list(answers)
    return sum(found) > len(found) / 2


def _is_table_row(row: Row, separator: str) -> bool:
    first, *rest = (cell.strip() for cell in row.cells)
    if separator == "|" or not first or first.startswith(PATTERN_PREFIX):
        return False
    if row.text.startswith('"') and not row.has_bare_quotes:
        return bool(rest) or separator == "," and row.text.rstrip().endswith('"')
    if is_number(first):  # the row's number, unless it is the start of "1,000"
        return bool(rest) and not rest[0].isascii() and not rest[0][0].isdigit()
    if separator == "\t" or not rest or first[-1].isdigit() and re.match(r"[0-9]{3}\b", rest[0]):
        return False
    return any(map(is_number, rest)) or all(not cell or cell in KNOWN_TAGS for cell in rest)


def _header(rows: list[Row], needs_proof: bool) -> Row | None:
    """The first row, or one of several known names below a title."""
    found = None
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        if is_header(row.cells, [later.cells for later in rows[index + 1 :]], needs_proof):
            if count_known_names(row.cells) > 1:
                return row
            found = row if index == 0 else found
        elif any(is_number(cell) or cell in KNOWN_TAGS for cell in row.cells[1:]):  # an entry
            break
    return found


def _layout(separator: str, header: Row | None, rows: list[Row]) -> Layout:
    header_line, names = (header.line, header.cells) if header else (0, [])
    body = [row.cells for row in rows if row.line > header_line]
    return Layout(separator, header_line, Columns.choose(names, body), max(map(len, [names, *body])))


def read_table(lines: Iterator[str], layout: Layout, doubts: Doubts) -> Iterator[tuple[int, Fields]]:
    kept = ("" if is_comment(line) or SEPARATOR_HINT.fullmatch(line) else line for line in lines)
    rows = rows_of(kept, layout.separator, doubts.name, layout.width)
    for row in itertools.dropwhile(lambda row: row.line <= layout.header_line, rows):
        is_plain_line = len(row.cells) == 1 and not row.text.startswith('"')
        has_comma_in_pattern = row.text.startswith(PATTERN_PREFIX) and "{" in row.text
        if not layout.header_line and (is_plain_line or has_comma_in_pattern):
            yield row.line, read_line(row.text.rstrip("\n"))
            continue
        if not layout.header_line:
            for cell in itertools.filterfalse(str.isascii, row.cells[layout.columns.word + 1 :]):
                doubts.note_unread(row.line, cell)
        yield row.line, layout.columns.fields(row.cells)
