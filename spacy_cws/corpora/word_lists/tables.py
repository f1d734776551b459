"""Word lists that a spreadsheet has saved: as CSV or TSV, as a workbook or as Parquet."""

import itertools
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import IO

from spacy_cws.corpora.word_lists.columns import CLUES, Columns, is_number, names_words
from spacy_cws.corpora.word_lists.doubts import Doubts
from spacy_cws.corpora.word_lists.lines import KNOWN_TAGS, PATTERN_PREFIX, Fields, is_comment, read_line
from spacy_cws.errors import CWSWarning
from spacy_cws.files.delimited import Row, rows_of
from spacy_cws.files.headers import Header, filled, guess_header
from spacy_cws.files.layout import SAMPLE_LINES, SEPARATOR_HINT, Layout, sniff

Numbered = Iterator[tuple[int, Fields]]

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+")
_LABEL = re.compile(r"[A-Z][A-Z_]*")  # such as NN, PERSON or O


def find_layout(first_lines: list[str], name: str) -> Layout | None:
    """None unless the lines are a table. A list with a comma in some of its entries is none."""
    lines = ["" if is_comment(line) else line for line in first_lines]
    layout = sniff(lines, name, clues=CLUES)
    separator, rows = layout.separator, layout._replace(header=None).body
    is_announced = layout.is_announced or rows and names_words(rows[0].cells[0])
    has_columns = separator in "\t,;" and _mostly(len(row.cells) > 1 for row in rows)
    has_table_rows = _mostly(_is_table_row(row, separator) for row in layout.body)
    is_certain = is_announced and has_columns or has_table_rows
    needs_proof = not layout.is_announced and (separator == "\t" or not is_certain)
    if _is_header(layout.header, needs_proof):
        return layout
    text = "".join(lines)
    # Tabs without a header need no table, unless the cells are quoted or numbered.
    if has_table_rows or is_certain and separator != "\t":
        return layout._replace(header=None)
    if layout.is_announced and "\t" not in text and (separator in text or '"' in text):
        return layout._replace(header=None)  # a single column, or rows of many lengths
    return None


def _is_header(header: Header | None, needs_proof: bool) -> bool:
    """`needs_proof` is for lines that may as well be an entry and its tag."""
    if header is None:
        return False
    has_columns = len(filled(header.names)) > 1
    if needs_proof:
        return has_columns and (header.known > 1 or header.known > 0 and header.heads_numbers)
    return header.known > 0 or has_columns and header.heads_numbers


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
    if not first.isascii() and len(rest) == 1 and _LABEL.fullmatch(rest[0]):
        return True
    return any(map(is_number, rest)) or all(not cell or cell in KNOWN_TAGS for cell in rest)


def read_table(lines: Iterator[str], layout: Layout, doubts: Doubts) -> Numbered:
    body, lines_above = [row.cells for row in layout.body], layout.lines_above
    columns, width = Columns.choose(layout.names, body), max(map(len, [layout.names, *body]))
    kept = (
        "" if k < lines_above or is_comment(line) or SEPARATOR_HINT.fullmatch(line) else line
        for k, line in enumerate(lines)
    )
    for row in rows_of(kept, layout.separator, doubts.name, width):
        is_plain_line = len(row.cells) == 1 and not row.text.startswith('"')
        has_comma_in_pattern = row.text.startswith(PATTERN_PREFIX) and "{" in row.text
        if not layout.header and (is_plain_line or has_comma_in_pattern):
            yield row.line, read_line(row.text.rstrip("\n"))
            continue
        if not layout.header:
            _note_unread(row.line, row.cells, columns, doubts)
        cells = row.cells
        if layout.separator == ";":  # where the comma is the decimal mark, the point marks thousands
            cells = [
                cell.replace(".", "") if k == columns.count_at and _THOUSANDS.fullmatch(cell) else cell
                for k, cell in enumerate(cells)
            ]
        yield row.line, columns.fields(cells)


def _note_unread(number: int, cells: list[str], columns: Columns, doubts: Doubts) -> None:
    for cell in itertools.filterfalse(str.isascii, cells[columns.word + 1 :]):
        doubts.note_unread(number, cell)


def read_workbook(file: IO[bytes], doubts: Doubts) -> Numbered:
    """The sheets whose header names a column of words, or else the first. A row's number is its line."""
    from spacy_cws.files.tables.sheets import Workbook

    sheets = []
    for sheet in Workbook(file, doubts.name).sheets:
        rows = sheet.rows()
        header = guess_header(rows[:SAMPLE_LINES], CLUES)
        if any(map(filled, rows)):
            sheets.append((sheet, rows, header if _is_header(header, needs_proof=False) else None))
    chosen = [sheet for sheet in sheets if sheet[2] and any(map(names_words, sheet[2].names))] or sheets[:1]
    if titles := ", ".join(repr(sheet[0].title) for sheet in sheets if sheet not in chosen):
        message = f"{doubts.name}: these sheets have no column named word, and are not read: {titles}."
        warnings.warn(message, CWSWarning, stacklevel=2)
    for sheet, rows, header in chosen:
        start = header.end if header else 0
        columns = Columns.choose(header.names if header else [], rows[start : start + SAMPLE_LINES])
        formulas = {} if columns.count_at is None else sheet.formulas_without_results(columns.count_at)
        for number, cells in enumerate(rows[start:], start + 1):
            if not header:
                _note_unread(number, cells, columns, doubts)
            if number in formulas and columns.count_at is not None:
                cells = [*(cells + [""] * columns.count_at)[: columns.count_at], formulas[number]]
            yield number, columns.fields(cells)
