"""Excel workbooks. Every sheet that has the column gets the new one."""

import contextlib
import itertools
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, Any, BinaryIO, NamedTuple, Self

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.tables import sheet_xml
from spacy_cws.files.tables.table import (
    MAX_TITLE_ROWS,
    HeaderSearch,
    NewColumn,
    Table,
    column_index,
    no_such_column,
)

MAX_UNPACKED_BYTES = 2_000_000_000
_MAX_CELL_CHARS = 32_767  # Excel's own limits
_MAX_COLUMNS = 16_384
_DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, ValueError, TypeError, OSError, EOFError)


class _Sheet(NamedTuple):
    place: str
    part: str  # its file inside the workbook
    header_row: int
    names: list[str]
    texts: dict[int, str]  # by row


class WorkbookTable(Table):
    kind = "an Excel workbook"
    suffixes = (".xlsx", ".xlsm")
    is_binary = True

    def __init__(self, file: IO[bytes], name: str, column: str) -> None:
        self.name, self._column = name, column.strip()
        self._skipped: dict[str, list[str]] = {}  # the headers of sheets without the column
        with self._reading():
            reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
            self._archive = reader.archive
            if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{name} unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Export it as CSV.")
            reader.read()
            parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
            sheets = [self._read_sheet(sheet, parts[sheet.title]) for sheet in reader.wb.worksheets]
        self._sheets = [sheet for sheet in sheets if sheet]
        if not self._sheets:
            raise no_such_column(name, column, dict.fromkeys(itertools.chain(*self._skipped.values())))
        if titles := ", ".join(repr(title) for title, names in self._skipped.items() if names):
            message = f"{name}: these sheets have no column {column!r} and are not segmented: {titles}."
            warnings.warn(message, CWSWarning, stacklevel=2)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                # openpyxl warns of what it would drop on saving, which it is never asked to do.
                warnings.filterwarnings("ignore", module="openpyxl")
                yield
        except InputError:
            raise
        except _DAMAGE as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{self.name} cannot be read as an Excel workbook: {cause}") from None

    def _read_sheet(self, sheet: Any, part: str) -> _Sheet | None:
        place, search = f"{self.name}, sheet {sheet.title!r}", HeaderSearch(self._column)
        sheet.reset_dimensions()  # some programs record a wrong size
        rows = enumerate(sheet.iter_rows(values_only=True), 1)
        top = ((number, list(map(_text, row))) for number, row in itertools.islice(rows, MAX_TITLE_ROWS))
        header_row, header = next((row for row in top if search.is_header(row[1])), (0, []))
        if not header:
            self._skipped[sheet.title] = search.fullest
            return None
        names = [cell.strip() for cell in header]
        index = column_index(names, self._column, place)
        texts = {number: _text(row[index]) for number, row in rows if len(row) > index}
        # Programs turn text that starts with = into a formula, and store no result for it.
        formulas = sheet_xml.formulas_without_results(self._archive.read(part).decode(), index + 1)
        if formulas := {number: text for number, text in formulas.items() if number > header_row}:
            message = (
                f"{place}, row {min(formulas)}: a formula has no stored result, so its own text is segmented "
                f"({len(formulas):,} such in all). To store results, save the workbook in Excel."
            )
            warnings.warn(message, CWSWarning, stacklevel=2)
        return _Sheet(place, part, header_row, names, texts | formulas)

    def texts(self) -> Iterator[str]:
        return (text for sheet in self._sheets for text in sheet.texts.values())

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        self.refuse_later(later, "workbook")
        changed = {sheet.part: self._extended(sheet, new) for sheet in self._sheets}
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in self._archive.namelist():
                with self._reading():
                    data = changed.get(part) or self._archive.read(part)
                archive.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)

    def _extended(self, sheet: _Sheet, new: NewColumn) -> bytes:
        new.check_absent(sheet.names, sheet.place)
        cells = dict(zip(sheet.texts, map(" ".join, new.cut(list(sheet.texts.values()))), strict=True))
        for number, cell in cells.items():
            if len(cell) > _MAX_CELL_CHARS:
                raise InputError(
                    f"{sheet.place}, row {number}: the words take more than the {_MAX_CELL_CHARS:,} "
                    "characters that a cell can hold. Export the sheet as CSV."
                )
        xml = self._archive.read(sheet.part).decode()
        new_column = sheet_xml.last_filled_column(xml) + 1
        if new_column > _MAX_COLUMNS:
            raise InputError(f"{sheet.place} has no room for another column.")
        cells[sheet.header_row] = new.name
        return "".join(sheet_xml.with_column(xml, new_column, cells, sheet.header_row)).encode()


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else unescape(str(value))
