"""Writing a workbook of one sheet.

The rows go straight into the archive. openpyxl would first write them to the temporary folder, which may be
full, and would leave users' text there after a crash.
"""

import itertools
import math
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from spacy_cws.errors import InputError
from spacy_cws.files import excel
from spacy_cws.files.formats import GENERATOR

SHEET_NAME = "results"
PROPERTIES_PART = "docProps/app.xml"
APPLICATION = f"<Application>{GENERATOR}</Application>"  # a program that saves the file again puts its own

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument"
_SHEET_PART = "xl/worksheets/sheet1.xml"
_MAX_SHEET_BYTES = 2_000_000_000  # more would need ZIP64, and could not be read back


def _links(*targets: tuple[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{k}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for k, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPES}.spreadsheetml.sheet.main+xml"/>'
        f'<Override PartName="/{_SHEET_PART}" ContentType="{_TYPES}.spreadsheetml.worksheet+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPES}.spreadsheetml.styles+xml"/>'
        f'<Override PartName="/{PROPERTIES_PART}" ContentType="{_TYPES}.extended-properties+xml"/></Types>'
    ),
    "_rels/.rels": _links(("officeDocument", "xl/workbook.xml"), ("extended-properties", PROPERTIES_PART)),
    "xl/workbook.xml": (
        f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        f'<sheets><sheet name="{SHEET_NAME}" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _links(("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")),
    "xl/styles.xml": (
        f'<styleSheet {_MAIN}><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    ),
    PROPERTIES_PART: (
        f'<Properties xmlns="{_SCHEMAS}/officeDocument/2006/extended-properties">{APPLICATION}</Properties>'
    ),
}


def write_workbook(file: BinaryIO, columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in _FIXED_PARTS.items():
            with archive.open(name, "w") as part:
                part.write((_DECLARATION + xml).encode())
        with archive.open(_SHEET_PART, "w") as part:
            size = 0
            for piece in map(str.encode, _sheet(columns, rows)):
                if (size := size + len(piece)) > _MAX_SHEET_BYTES:
                    raise _too_large(f"{_MAX_SHEET_BYTES:,} bytes")
                part.write(piece)


def _too_large(limit: str) -> InputError:
    return InputError(f"A sheet has at most {limit}. Keep fewer, or write CSV or Parquet")


def _sheet(columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    if len(columns) > excel.MAX_COLUMNS:
        raise _too_large(f"{excel.MAX_COLUMNS:,} columns")
    widths = "".join(
        f'<col min="{k}" max="{k}" width="{24 if kind is str else 12}" customWidth="1"/>'
        for k, kind in enumerate(columns.values(), 1)
    )
    yield (
        f'{_DECLARATION}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData>"
    )
    letters = [excel.column_letters(k + 1) for k in range(len(columns))]
    for number, row in enumerate(itertools.chain([list(columns)], rows), 1):
        if number > excel.MAX_ROWS:
            raise _too_large(f"{excel.MAX_ROWS:,} rows")
        cells = [_cell(f"{letter}{number}", value) for letter, value in zip(letters, row, strict=True)]
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData></worksheet>"


def _cell(place: str, value: str | float | None) -> str:
    if not isinstance(value, str):
        return f'<c r="{place}"><v>{value}</v></c>' if value is not None and math.isfinite(value) else ""
    if not excel.fits_a_cell(value):
        raise InputError(f"{value[:20]!r}... is too long for a cell of a workbook. Write CSV or Parquet")
    # An inline string is text whatever it starts with, and never a formula.
    return f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{excel.as_xml(value)}</t></is></c>'
