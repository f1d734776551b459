"""Excel workbooks. Every sheet that has the column gets the new one."""

import itertools
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, BinaryIO, NamedTuple, Self

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import excel, headers
from spacy_cws.files.layout import SAMPLE_LINES
from spacy_cws.files.tables import sheet_ranges, sheet_xml
from spacy_cws.files.tables.sheets import Sheet, Workbook
from spacy_cws.files.tables.table import NewColumn, Table


class _TextColumn(NamedTuple):
    sheet: Sheet
    number: int  # from 1
    header_row: int  # 0 if there is none
    names: list[str]
    texts: dict[int, str]  # by row


class WorkbookTable(Table):
    kind = "an Excel workbook"
    formats = ("xlsx",)

    def __init__(self, file: IO[bytes], name: str, column: str) -> None:
        self.name, self._book = name, Workbook(file, name)
        tops = {sheet: sheet.rows(SAMPLE_LINES) for sheet in self._book.sheets}
        tops = {sheet: rows for sheet, rows in tops.items() if any(map(headers.filled, rows))}
        named = [sheet for sheet, rows in tops.items() if headers.find_header(rows, column)]
        chosen = named or [
            sheet
            for sheet, rows in tops.items()
            if headers.position_of(column, max(map(len, rows))) is not None
        ]
        if not chosen:
            names = itertools.chain.from_iterable(map(headers.fullest_row, tops.values()))
            raise headers.NoSuchColumnError(name, column, dict.fromkeys(names))
        self._columns = [_read_column(sheet, tops[sheet], column) for sheet in chosen]
        if titles := ", ".join(repr(sheet.title) for sheet in tops if sheet not in chosen):
            message = f"{name}: these sheets have no column {column!r} and are not read: {titles}."
            warnings.warn(message, CWSWarning, stacklevel=2)

    def texts(self) -> Iterator[str]:
        return (text for column in self._columns for text in column.texts.values())

    def _shown_texts(self) -> Iterator[str]:
        """A merged cell, such as a year beside its reviews, is stored in the first of its rows alone."""
        for column in self._columns:
            texts, last_row = dict(column.texts), max(column.texts, default=0)
            for top, bottom in sheet_ranges.merged_rows(self._book.xml(column.sheet.part), column.number):
                if top in texts:
                    texts |= dict.fromkeys(range(top, min(bottom, last_row) + 1), texts[top])
            yield from texts.values()

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        self.refuse_later(later, "workbook")
        changed: dict[str, str] = {}
        for column in self._columns:
            self._add(new, column, changed)
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in self._book.package.archive.namelist():
                with self._book.reading():
                    data = changed.get(part) or self._book.package.archive.read(part)
                archive.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)

    def _add(self, new: NewColumn, column: _TextColumn, changed: dict[str, str]) -> None:
        """Put the new XML of each part that the column touches into `changed`."""
        book, sheet, header_row = self._book, column.sheet, column.header_row
        # Excel takes a table whose names differ only in case for a damaged one.
        new.check_absent([new.name] if headers.matching_names(column.names, new.name) else [], sheet.place)
        cells = _new_cells(new, column) | ({header_row: new.name} if header_row else {})
        xml = book.xml(sheet.part)
        number = 1 + max(sheet_xml.last_filled_column(xml), sheet_ranges.last_merged_column(xml, header_row))
        if number > excel.MAX_COLUMNS:
            raise InputError(f"{sheet.place} has no room for another column.")
        xml = sheet_ranges.with_wider_filter(
            sheet_ranges.with_column_shown(xml, number), number, column.number
        )
        changed[sheet.part] = "".join(sheet_xml.with_column(xml, number, cells, header_row))
        main = changed.get(book.part) or book.xml(book.part)
        changed[book.part] = sheet_ranges.with_wider_filter_name(main, sheet.index, number, column.number)
        for part in self._table_parts(sheet):
            changed[part] = sheet_ranges.with_wider_table(
                book.xml(part), number, column.number, header_row, new.name
            )

    def _table_parts(self, sheet: Sheet) -> list[str]:
        with self._book.reading():
            return [link.part for link in self._book.package.links(sheet.part) if link.kind == "table"]


def _read_column(sheet: Sheet, top: list[list[str]], column: str) -> _TextColumn:
    header = headers.choose_header(top, column)
    index, rows_above = headers.locate_column(top, header, column, sheet.place), header.end if header else 0
    cells, formulas = sheet.column(index)
    texts = dict(enumerate(cells[rows_above:], rows_above + 1))
    # Programs turn text that starts with = into a formula, and store no result for it.
    formulas = {row: text for row, text in formulas.items() if row > rows_above}
    if formulas:
        message = (
            f"{sheet.place}, row {min(formulas)}: a formula has no stored result, so its own text is read "
            f"({len(formulas):,} such in all). To store results, save the workbook in Excel."
        )
        warnings.warn(message, CWSWarning, stacklevel=2)
    header_row, names = (header.row + 1, header.names) if header else (0, [])
    return _TextColumn(sheet, index + 1, header_row, names, texts | formulas)


def _new_cells(new: NewColumn, column: _TextColumn) -> dict[int, str]:
    cells = dict(zip(column.texts, new.cells_of(list(column.texts.values())), strict=True))
    for row, cell in cells.items():
        if not excel.fits_a_cell(cell):
            raise InputError(
                f"{column.sheet.place}, row {row}: the new cell would take more than the "
                f"{excel.MAX_CELL_UNITS:,} characters that one can hold. Export the sheet as CSV."
            )
    return cells
