import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.tables import sheets
from spacy_cws.files.tables.opening import open_table
from spacy_cws.files.tables.table import NewColumn

TEXT, SHEET, STYLES = "我们喜欢音乐", "xl/worksheets/sheet1.xml", "xl/styles.xml"


def workbook(values=(TEXT,), changes=(), epoch=WINDOWS_EPOCH):
    """`changes` are (part, old, new), with "" for every part."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.epoch = epoch
    for value in ("text", *values):
        book.active.append([value])
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w") as target:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        for part, old, new in changes:
            assert any(old in parts[name] for name in parts if part in name)
            parts |= {name: xml.replace(old, new) for name, xml in parts.items() if part in name}
        for name, xml in parts.items():
            target.writestr(name, xml)
    return changed.getvalue()


def texts(data):
    with open_table(io.BytesIO(data), "text") as table:
        return list(table.texts())


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_cells_are_what_openpyxl_reads(epoch):
    moment = datetime.datetime(2024, 5, 1, 9, 30)
    rich = CellRichText("我们", TextBlock(InlineFont(b=True), "喜欢"))
    values = [" 甲\n乙 ", rich, None, 7, -2.5, 1e20, "#N/A", moment, moment.time(), datetime.timedelta(1.5)]
    data = workbook([*values, True, "_x0001_"], epoch=epoch)
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(data)).active.values][1:-2]
    assert texts(data) == ["" if cell is None else str(cell) for cell in cells] + ["TRUE", "\x01"]


STRICT = [
    ("", "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
    ("", "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
]


@pytest.mark.parametrize(
    "changes",
    [
        [(STYLES, "<fill>", "<fill/><fill>")],
        [(STYLES, "xfId=", "xfid=")],
        [(SHEET, "</sheetData>", '</sheetData><dataValidations><dataValidation sqref="?" type="x"/><oops>')],
        [(SHEET, "</sheetData>", '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>')],
        [(SHEET, ' r="A2"', ""), (SHEET, ' r="2"', "")],
        [("workbook.xml.rels", "/xl/worksheets/sheet1", "Worksheets\\Sheet1")],
        STRICT,
    ],
)
def test_a_flaw_outside_the_cells_does_not_stop_reading_or_writing(changes):
    data, output = workbook(changes=changes), io.BytesIO()
    assert texts(data) == [TEXT]
    with open_table(io.BytesIO(data), "text") as table:
        table.write(output, NewColumn("words", lambda texts: list(map(list, texts)), " ".join, None), [])
    assert sheets.Workbook(output, "").sheets[0].rows() == [["text", "words"], [TEXT, " ".join(TEXT)]]


def test_dates_in_a_format_of_chinese_excel_or_with_damaged_styles():
    day = [datetime.date(2024, 5, 1)]
    assert texts(workbook(day, [(STYLES, '<xf numFmtId="164"', '<xf numFmtId="31"')])) == [
        "2024-05-01 00:00:00"
    ]
    with pytest.warns(CWSWarning, match="dates are read as numbers"):
        assert texts(workbook(day, [(STYLES, "<fonts", "<<")])) == ["45413"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('<row r="2"', '<row r="2000000000"', "row 2,000,000,000, but a sheet has at most 1,048,576"),
        ('r="A2"', 'r="ZZZZ2"', "at most 16,384 columns"),
        ('<row r="2"', '<row r="2000"', "over 1,000 cells"),
        ("<worksheet", '<!DOCTYPE a [<!ENTITY a "a">]><worksheet', "document type"),
        ("</sheetData>", "", "cannot be read as an Excel workbook"),
    ],
)
def test_the_limits_and_damaged_cells(monkeypatch, old, new, cause):
    monkeypatch.setattr(sheets, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match=cause):
        texts(workbook(changes=[(SHEET, old, new)]))
