"""The cells of an Excel workbook as text."""

import contextlib
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape

from spacy_cws.errors import InputError
from spacy_cws.files.tables import sheet_xml

MAX_UNPACKED_BYTES = 2_000_000_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, ValueError, TypeError, OSError, EOFError)


class Workbook:
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name = name
        with self.reading():
            reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
            self.archive = reader.archive
            if sum(part.file_size for part in self.archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{name} unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Export it as CSV.")
            reader.read()
            self.part: str = reader.parser.workbook_part_name  # its main file
            links = reader.parser.find_sheets()
            places = {sheet.name: (k, link.target) for k, (sheet, link) in enumerate(links)}
            self.sheets = [Sheet(self, sheet, *places[sheet.title]) for sheet in reader.wb.worksheets]

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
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

    def xml(self, part: str) -> str:
        with self.reading():
            return self.archive.read(part).decode()


class Sheet:
    def __init__(self, book: Workbook, sheet: Any, index: int, part: str) -> None:
        self._book, self._sheet, self.index = book, sheet, index
        self.part = part  # its file inside the workbook
        self.title: str = sheet.title
        self.place = f"{book.name}, sheet {sheet.title!r}"
        sheet.reset_dimensions()  # some programs record a wrong size

    def rows(self, most: int | None = None) -> list[list[str]]:
        """From the first row on, with an empty list for an empty row."""
        with self._book.reading():
            return [list(map(_text, row)) for row in self._sheet.iter_rows(max_row=most, values_only=True)]

    def column(self, index: int) -> list[str]:
        with self._book.reading():
            rows = self._sheet.iter_rows(values_only=True)
            return [_text(row[index]) if index < len(row) else "" for row in rows]

    def formulas_without_results(self, index: int) -> dict[int, str]:
        """Of one column, by the number of the row."""
        return sheet_xml.formulas_without_results(self._book.xml(self.part), index + 1)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else unescape(str(value))
