"""The text of Word documents and PDFs, through the libraries of the extra `documents`."""

import importlib.util
import io
import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator
from typing import Any

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.binary_kinds import PDF, WORD

_LIBRARIES = {PDF: ("pypdf", "pypdf"), WORD: ("docx", "python-docx")}
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_WORD_MARKS = {f"{_W}tab": "\t", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}
# Deleted or moved text, pronunciations, tab stops, and the copy of a text box for older programs.
_NOT_WORD_TEXT = {f"{_W}{tag}" for tag in ("del", "moveFrom", "rt", "pPr")} | {
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
}
# A font has one glyph for a character and for the radical that looks like it, and a PDF may name either.
# Unicode normalises the Kangxi radicals and the Latin ligatures, but not the radicals in the table.
_LOOK_ALIKES = re.compile("[\u2e80-\u2fd5\ufb00-\ufb06]")
_RADICALS = dict(
    zip(
        "⺠⻁⻄⻅⻆⻉⻋⻑⻒⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻪⻫⻬⻭⻮⻯⻰⻱⻲⻳",
        "民虎西见角贝车長镸长门青韦页风飞食马骨鬼鱼鸟卤麦黄黾斉齐歯齿竜龙龜亀龟",
        strict=True,
    )
)


class UnreadableDocumentError(InputError):
    """A scan, or a document that is damaged or locked."""


def check_library(kind: str, name: str) -> None:
    module, package = _LIBRARIES[kind]
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"{name} is {kind}, and reading it needs the extra `documents`. "
            f"Install that extra, or run: pip install {package}"
        )


def document_text(kind: str, data: bytes, name: str) -> str:
    """Each paragraph of a Word document, or each printed line of a PDF, with a line feed after it."""
    check_library(kind, name)
    try:
        text = _pdf_text(data, name) if kind == PDF else _word_text(data)
    except (InputError, MemoryError, CWSWarning):
        raise
    except Exception as error:  # the libraries raise errors of every kind on a damaged file
        raise UnreadableDocumentError(
            f"{name} cannot be read as {kind} ({type(error).__name__}: {error}). Save or download it again."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _word_text(data: bytes) -> str:
    """The body with its tables and text boxes, and then the notes. Page headers and comments are left out."""
    import docx
    from docx.oxml import parse_xml

    document = docx.Document(io.BytesIO(data))
    links = [
        link for link in document.part.rels.values() if link.reltype.endswith(("/footnotes", "/endnotes"))
    ]
    notes = ["".join(_word_pieces(parse_xml(link.target_part.blob))).strip("\n") for link in links]
    return "".join(_word_pieces(document.element.body)) + "".join(f"{note}\n" for note in notes if note)


def _word_pieces(element: Any) -> Iterator[str]:
    """python-docx's own `text` leaves out tracked insertions, content controls and text boxes."""
    for child in element:
        if child.tag == f"{_W}t":
            yield child.text or ""
        elif child.tag in _WORD_MARKS:
            yield _WORD_MARKS[child.tag]
        elif child.tag not in _NOT_WORD_TEXT:
            if child.tag == f"{_W}txbxContent":
                yield "\n"
            yield from _word_pieces(child)
            if child.tag == f"{_W}p":
                yield "\n"


def _pdf_text(data: bytes, name: str) -> str:
    import pypdf

    logger = logging.getLogger("pypdf")
    if not logger.hasHandlers():  # or it prints a line for each flaw that it gets past
        logger.addHandler(logging.NullHandler())
    try:
        pages = list(pypdf.PdfReader(io.BytesIO(data)).pages)
        texts = [page.extract_text().strip("\n") for page in pages]
    except pypdf.errors.FileNotDecryptedError:
        raise UnreadableDocumentError(f"{name} is a PDF with a password. Save a copy without it.") from None
    except pypdf.errors.DependencyError as error:
        raise UnreadableDocumentError(f"{name} is a PDF that needs another library: {error}.") from None
    if not any(map(str.strip, texts)):
        raise UnreadableDocumentError(
            f"{name} is a PDF with no text in it, such as a scan. Have its text recognised (OCR) first."
        )
    if n_empty := sum(not text.strip() for text in texts):
        message = f"{name} has no text on {n_empty} of its {len(texts)} pages, which may be scans."
        warnings.warn(message, CWSWarning, stacklevel=2)
    return _without_look_alikes("".join(f"{text}\n" for text in texts if text))


def _without_look_alikes(text: str) -> str:
    is_traditional = sum(map(text.count, "這個們為國會")) > sum(map(text.count, "这个们为国会"))
    usual = _RADICALS | {"\u2fad": "青"} | ({} if is_traditional else {"\u2f3e": "户", "\u2fc8": "黄"})
    return _LOOK_ALIKES.sub(
        lambda found: usual.get(found[0]) or unicodedata.normalize("NFKC", found[0]), text
    )
