import io
import sys

import docx
import pypdf
import pytest

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.binary_kinds import PDF, WORD, document_kind
from spacy_cws.files.documents import pdf, word
from spacy_cws.files.documents.reading import document_blocks
from spacy_cws.files.reading import read_lines
from tests.document_samples import WORD_NAMESPACES, write_pdf, write_word_body

pytestmark = pytest.mark.filterwarnings("error::spacy_cws.errors.CWSWarning")
TEXT = "我们喜欢音乐"


def text_of(data, kind=None):
    return "".join(document_blocks(kind or document_kind(data), [data], "a"))


def word_file(body, *parts, **options):
    write_word_body(file := io.BytesIO(), body, parts, **options)
    return file.getvalue()


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(*content):
    return f"<w:p>{''.join(content)}</w:p>"


def field(*instructions, result=""):
    begin, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "end"))
    return begin + "".join(f"<w:r><w:instrText>{i}</w:instrText></w:r>" for i in instructions) + result + end


@pytest.fixture
def pdf_file(tmp_path):
    def written(*arguments):
        write_pdf(tmp_path / "a.pdf", *arguments)
        return (tmp_path / "a.pdf").read_bytes()

    return written


@pytest.fixture(params=["pypdfium2", "pypdf"])
def either_library(request, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdf" if request.param == "pypdfium2" else "pypdfium2", None)


def test_a_document_of_another_program_gives_its_paragraphs_and_tables(monkeypatch):
    document, file = docx.Document(), io.BytesIO()
    document.add_paragraph("会议\t今天")
    document.add_table(1, 2).cell(0, 0).merge(document.tables[0].cell(0, 1)).text = "预算"
    document.sections[0].header.add_paragraph("页眉")
    document.add_paragraph("结束")
    document.save(file)
    monkeypatch.setitem(sys.modules, "docx", None)
    assert text_of(file.getvalue()) == "会议\t今天\n预算\n结束\n"


BOX = f"<w:txbxContent>{paragraph(run('框'))}</w:txbxContent>"
PINYIN = r'EQ \* jc2 \* "Font:宋体" \* hps10 \o\ad(\s\up 9(yuè),'


@pytest.mark.parametrize(
    ("middle", "expected"),
    [
        (f"<w:ins>{run('乐')}</w:ins><w:del>{run('响')}</w:del>", "音乐会\n"),
        (run("乐", '<w:vanish w:val="0"/>') + run("响", "<w:vanish/>"), "音乐会\n"),
        (run("乐", '<w:rStyle w:val="shown"/>') + run("响", '<w:rStyle w:val="heir"/>'), "音乐会\n"),
        (
            f"<w:r><w:ruby><w:rt>{run('yuè')}</w:rt><w:rubyBase>{run('乐')}</w:rubyBase></w:ruby></w:r>",
            "音乐会\n",
        ),
        (field(PINYIN, "乐", ")"), "音乐会\n"),
        (field(PINYIN, "乐)", result=run("乐")), "音乐会\n"),
        (f"<w:fldSimple w:instr='{PINYIN}乐)'/>", "音乐会\n"),
        (field('HYPERLINK "#_top"', result=run("乐")), "音乐会\n"),
        (
            f"<w:r><mc:AlternateContent><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback>"
            f"</mc:AlternateContent></w:r>{run('乐')}",
            "音乐会\n框\n",
        ),
    ],
)
def test_a_paragraph_gives_what_it_shows(middle, expected):
    styles = (
        f'<w:styles {WORD_NAMESPACES}><w:style w:styleId="heir"><w:basedOn w:val="hidden"/></w:style>'
        '<w:style w:styleId="hidden"><w:rPr><w:vanish/></w:rPr></w:style></w:styles>'
    )
    body = paragraph(run("音"), middle, run("会"))
    assert text_of(word_file(body, ("styles", "styles.xml", styles))) == expected


def test_strict_files_notes_and_flaws_outside_the_text():
    strict = 'xmlns:w="http://purl.oclc.org/ooxml/wordprocessingml/main"'
    notes = f"<w:footnotes {strict}><w:footnote><w:p/>{paragraph(run('注'))}</w:footnote></w:footnotes>"
    flaws = ("image", "NULL", None), ("hyperlink", "#_top", None), ("styles", "styles.xml", "<broken")
    data = word_file(paragraph(run(TEXT)), ("footnotes", "n.xml", notes), *flaws, namespaces=strict)
    assert text_of(data) == f"{TEXT}\n注\n"


PAGE = "<title>题</title><style>p{}</style><p>我们<b>喜欢</b>\n<i hidden>不</i>音乐<br>A &amp;\nB</p>"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.html", PAGE.encode("gbk")),
        (
            "a.mht",
            "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n"
            f"Content-Transfer-Encoding: quoted-printable\n\n{PAGE.replace('我', '=E6=88=91')}\n--b--\n",
        ),
        ("a.txt", f"{TEXT}\r\nA & B"),
        ("a.docx", word_file(paragraph(run(TEXT)) + paragraph(run("A &amp; B")))),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 9 else "",
)
def test_a_file_inside_a_word_document_is_read_in_its_place(name, content):
    body = f'<w:altChunk r:id="{name}"/>{paragraph(run("完"))}'
    assert text_of(word_file(body, ("aFChunk", name, content))) == f"{TEXT}\nA & B\n完\n"


def test_a_word_document_says_when_it_gives_less_than_it_shows():
    with pytest.warns(CWSWarning, match="a has no text"):
        assert text_of(word_file("<w:p/>")) == "\n"
    body = f'<w:altChunk r:id="a.rtf"/>{paragraph(run(TEXT))}'
    with pytest.warns(CWSWarning, match="inserted file that cannot be read"):
        assert text_of(word_file(body, ("aFChunk", "a.rtf", r"{\rtf1 a}"))) == f"{TEXT}\n"


def test_the_limits(monkeypatch, pdf_file):
    monkeypatch.setattr(word, "MAX_XML_BYTES", 5000)
    with pytest.raises(InputError, match="at most 5,000 bytes"):
        text_of(word_file("<not even XML" * 500))
    with pytest.raises(InputError, match="at most 5,000 bytes"):  # one small part, inserted again and again
        text_of(word_file('<w:altChunk r:id="a.txt"/>' * 50, ("aFChunk", "a.txt", TEXT * 10)))
    with pytest.raises(InputError, match="too deeply nested"):
        text_of(word_file("<w:p>" * 400))
    monkeypatch.setattr(pdf, "MAX_PAGES", 1)
    with pytest.raises(InputError, match="at most 1 pages"):
        text_of(pdf_file([[TEXT], [TEXT]]))


def test_a_pdf_gives_characters_for_the_radicals_that_look_like_them(pdf_file, either_library):
    with pytest.warns(CWSWarning, match="no text on 1 of its 3 pages"):
        assert text_of(pdf_file([["\u2f00般\u2f08", "增\u2ed3"], [], ["用\u2f3e"]])) == "一般人\n增长\n用户\n"


def test_a_font_that_names_only_its_character_set(pdf_file, monkeypatch):
    data = pdf_file([[TEXT]], "GBKp-EUC-H", "gbk")
    assert text_of(data) == f"{TEXT}\n"
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    monkeypatch.setattr(pypdf.PageObject, "extract_text", lambda _: TEXT.encode("gbk").decode("utf-16-be"))
    with pytest.warns(CWSWarning, match="not language.*pip install pypdfium2"):
        text_of(data)


@pytest.mark.parametrize(
    ("pages", "doubt"),
    [
        ([["扫描全能王 创建", f"第{k}页"] for k in range(3)], "scan with a watermark"),
        ([["内部资料"] * 6], "scan with a watermark"),
        ([["内部资料", TEXT], ["内部资料"], ["内部资料", "他昨天到了杭州"]], "no text on 1 of its 3 pages"),
        ([["丟乁丱乕亝亯仠伝伮佁"]], "not language"),
    ],
)
def test_a_pdf_whose_text_is_not_what_it_shows(pdf_file, either_library, pages, doubt):
    with pytest.warns(CWSWarning, match=doubt):
        assert pages[0][0] in text_of(pdf_file(pages))


def test_a_pdf_that_opens_without_its_password_is_read(pdf_file):
    writer, file = pypdf.PdfWriter(clone_from=io.BytesIO(pdf_file([[TEXT]]))), io.BytesIO()
    writer.encrypt("", "owner")
    writer.write(file)
    assert text_of(file.getvalue()) == f"{TEXT}\n"


def test_a_document_that_cannot_be_read_says_why(pdf_file):
    writer, locked = pypdf.PdfWriter(clone_from=io.BytesIO(pdf_file([["你好"]]))), io.BytesIO()
    writer.encrypt("word")
    writer.write(locked)
    for kind, data, cause in [
        (PDF, pdf_file([[]]), "scan"),
        (PDF, locked.getvalue(), "password"),
        (PDF, b"%PDF-1.4\n", "cannot be read as a PDF"),
        (WORD, b"PK\x03\x04word/document.xml", "cannot be read as a Word document"),
    ]:
        with pytest.raises(InputError, match=cause):
            text_of(data, kind)
    for data, cause in [
        (locked.getvalue(), "is a PDF"),
        (rb"{\rtf1\ansi \'ce\'d2}", r"RTF.*save it as \.docx"),
    ]:
        with pytest.raises(InputError, match=cause):
            list(read_lines(io.BytesIO(data)))


def test_without_a_library_for_pdfs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdf", None)
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(InputError, match="extra `documents`.*pip install pypdfium2"):
        text_of(b"%PDF-1.4\n")
