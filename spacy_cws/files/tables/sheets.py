"""The cells of an Excel workbook as text.

openpyxl's reader refuses a whole workbook for a flaw in a style or a validation, so only its knowledge of
dates is used.
"""

import contextlib
import warnings
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import excel
from spacy_cws.files.office import DAMAGE, Package, attribute

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_CELLS = 30_000_000  # that are read, with the empty ones between them

# Chinese versions of Excel have built-in formats of their own for dates and times, such as yyyy年m月d日.
_FORMATS = BUILTIN_FORMATS | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")


class Workbook:
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name = name
        self.sheets: list[Sheet] = []
        self._strings: list[str] = []
        self._date_styles: dict[str | None, bool] = {}  # each with whether it is for durations
        self._epoch, self._n_cells = WINDOWS_EPOCH, 0
        with self.reading():
            self.package = Package(file)
            if sum(part.file_size for part in self.package.archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{name} unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Export it as CSV.")
            self.part = self.package.main_part("xl/workbook.xml")
            self._read_main_part()

    def _read_main_part(self) -> None:
        links = self.package.links(self.part)
        by_id, parts = {link.id: link for link in links}, {link.kind: link.part for link in links}
        index = 0
        for element in self.package.elements(self.part, {"workbookPr", "sheet"}, until="sheets"):
            if element.tag == "workbookPr":
                self._epoch = MAC_EPOCH if element.get("date1904") in ("1", "true") else WINDOWS_EPOCH
                continue
            title, link = element.get("name", ""), by_id.get(attribute(element, "id") or "")
            if link is None:
                warnings.warn(f"{self.name}: the sheet {title!r} is missing.", CWSWarning, stacklevel=2)
            elif link.kind == "worksheet":
                self.sheets.append(Sheet(self, title, index, link.part))
            index += 1
        if not index:
            raise ValueError("it lists no sheets")
        if strings := parts.get("sharedStrings") or self.package.find("xl/sharedStrings.xml"):
            self._strings = list(map(_string, self.package.elements(strings, {"si"})))
        if styles := parts.get("styles"):
            self._read_styles(styles)

    def _read_styles(self, part: str) -> None:
        """A date is a number whose style shows it as one."""
        codes = {str(number): code for number, code in _FORMATS.items()}
        try:
            for element in self.package.elements(part, {"numFmt", "cellXfs"}, until="cellXfs"):
                if element.tag == "numFmt":
                    codes[element.get("numFmtId", "")] = element.get("formatCode", "")
                for number, style in enumerate(element):
                    if is_date_format(code := codes.get(style.get("numFmtId", ""), "")):
                        self._date_styles[str(number)] = is_timedelta_format(code)
        except DAMAGE:
            message = f"{self.name}: its styles are damaged, so any dates are read as numbers."
            warnings.warn(message, CWSWarning, stacklevel=2)

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except DAMAGE as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{self.name} cannot be read as an Excel workbook: {cause}") from None

    def xml(self, part: str) -> str:
        with self.reading():
            return self.package.archive.read(part).decode()

    def count_cells(self, n_more: int) -> None:
        self._n_cells += n_more
        if self._n_cells > MAX_CELLS:
            raise InputError(f"{self.name} has over {MAX_CELLS:,} cells to read. Export it as CSV.")

    def text(self, cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("v")
        if (inline := cell.find("is")) is not None:
            return _string(inline)
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        with contextlib.suppress(ValueError, OverflowError):  # what is no number or date stays as it is
            if kind == "d":
                return str(from_ISO8601(value))
            if kind == "n":
                return self._number(value, cell.get("s", "0"))
        return excel.unescaped(value)

    def _number(self, value: str, style: str) -> str:
        number = int(value) if value.lstrip("-").isdigit() else float(value)
        if style in self._date_styles:
            return str(from_excel(number, self._epoch, timedelta=self._date_styles[style]))
        return str(number)


class Sheet:
    def __init__(self, book: Workbook, title: str, index: int, part: str) -> None:
        self._book, self.title, self.index = book, title, index
        self.part = part  # its file inside the workbook
        self.place = f"{book.name}, sheet {title!r}"

    def rows(self, most: int = excel.MAX_ROWS) -> list[list[str]]:
        """From the first row on, with an empty list for an empty row."""
        rows: list[list[str]] = []
        with self._book.reading():
            for number, cells in self._filled_rows(most):
                self._book.count_cells(max(cells) + max(number - len(rows), 0))
                rows += [[] for _ in range(number - len(rows))]
                row = rows[number - 1] = [""] * max(cells)
                for column, cell in cells.items():
                    row[column - 1] = self._book.text(cell)
        return rows

    def column(self, index: int) -> tuple[list[str], dict[int, str]]:
        """Its texts from the first row on, and its formulas without a stored result by their row's number."""
        texts: list[str] = []
        formulas = {}
        with self._book.reading():
            for number, cells in self._filled_rows(excel.MAX_ROWS):
                self._book.count_cells(max(number - len(texts), 0))
                texts += [""] * (number - len(texts))
                if (cell := cells.get(index + 1)) is not None:
                    texts[number - 1] = self._book.text(cell)
                    if not texts[number - 1] and cell.findtext("f") and cell.get("t") != "str":
                        formulas[number] = f"={cell.findtext('f')}"
        return texts, formulas

    def formulas_without_results(self, index: int) -> dict[int, str]:
        return self.column(index)[1]

    def _filled_rows(self, most: int) -> Iterator[tuple[int, dict[int, Element]]]:
        """Rows and columns are numbered from 1. A cell that has only a format is left out."""
        number = 0
        for row in self._book.package.elements(self.part, {"row"}, until="sheetData"):
            number = int(float(row.get("r", number + 1)))
            self._check(number, excel.MAX_ROWS, "row")
            if number > most:
                return
            cells, column = {}, 0
            for cell in row.findall("c"):
                letters = cell.get("r", "").rstrip("0123456789").strip("$")
                column = excel.column_number(letters[:9]) if letters else column + 1
                if len(cell):
                    cells[column] = cell
            if cells:
                self._check(max(cells) if min(cells) > 0 else 0, excel.MAX_COLUMNS, "column")
                yield number, cells

    def _check(self, number: int, most: int, what: str) -> None:
        if not 1 <= number <= most:
            raise InputError(
                f"{self.place} has a {what} {number:,}, but a sheet has at most {most:,} {what}s. "
                "Export the data as CSV."
            )


def _string(element: Element) -> str:
    """Its runs of formatted text are joined, and their pronunciations left out."""
    runs = [run.findtext("t", "") for run in element.findall("r")]
    return excel.unescaped(element.findtext("t", "") + "".join(runs))
