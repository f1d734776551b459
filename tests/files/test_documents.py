import io
import sys

import docx
import pypdf
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.binary_kinds import PDF, WORD
from spacy_cws.files.documents import document_text
from spacy_cws.files.reading import read_lines
from tests.document_samples import write_pdf


def test_a_word_document_gives_its_tables_and_insertions_but_not_its_deletions():
    document, file = docx.Document(), io.BytesIO()
    paragraph = document.add_paragraph("会议\t今天")
    for change in (
        "<w:ins {}><w:r><w:t>开始</w:t></w:r></w:ins>",
        "<w:del {}><w:r><w:t>取消</w:t></w:r></w:del>",
    ):
        paragraph._p.append(parse_xml(change.format(nsdecls("w"))))
    document.add_table(1, 2).cell(0, 0).merge(document.tables[0].cell(0, 1)).text = "预算"
    document.add_paragraph("结束")
    document.save(file)
    assert document_text(WORD, file.getvalue(), "a.docx") == "会议\t今天开始\n预算\n结束\n"


def test_a_pdf_gives_characters_for_the_radicals_that_look_like_them(tmp_path):
    write_pdf(tmp_path / "a.pdf", [["\u2f00般\u2f08", "增\u2ed3"], [], ["用\u2f3e"]])
    with pytest.warns(CWSWarning, match="no text on 1 of its 3 pages"):
        assert document_text(PDF, (tmp_path / "a.pdf").read_bytes(), "a.pdf") == "一般人\n增长\n用户\n"


def test_a_document_that_cannot_be_read_says_why(tmp_path, monkeypatch):
    write_pdf(tmp_path / "scan.pdf", [[]])
    write_pdf(tmp_path / "a.pdf", [["你好"]])
    writer, locked = pypdf.PdfWriter(clone_from=tmp_path / "a.pdf"), io.BytesIO()
    writer.encrypt("word")
    writer.write(locked)
    for kind, data, cause in [
        (PDF, (tmp_path / "scan.pdf").read_bytes(), "scan"),
        (PDF, locked.getvalue(), "password"),
        (PDF, b"%PDF-1.4\n", "cannot be read as a PDF"),
        (WORD, b"PK\x03\x04word/document.xml", "cannot be read as a Word document"),
    ]:
        with pytest.raises(InputError, match=cause):
            document_text(kind, data, "x")
    with pytest.raises(InputError, match="a.pdf is a PDF"):
        list(read_lines(tmp_path / "a.pdf"))
    monkeypatch.setitem(sys.modules, "pypdf", None)
    with pytest.raises(InputError, match="extra `documents`"):
        document_text(PDF, b"", "x")
