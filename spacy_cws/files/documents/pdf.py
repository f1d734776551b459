"""The text of a PDF, through pypdfium2, or through pypdf where only that is installed."""

import contextlib
import importlib.util
import io
import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.documents.doubts import FEW_CHARACTERS, Page, doubts_about

MAX_PAGES, MAX_CHARACTERS = 50_000, 200_000_000

_INSTALL = "pip install pypdfium2"
_HYPHEN_AT_LINE_END = re.compile("(?<=[^\\W\\d])[\x02\ufffe]")  # PDFium's mark for one, in place of the break
_NO_CHARACTER = re.compile("[\x00-\x08\x0e-\x1f\ufffe\uffff]")  # what a piece of a large bracket gives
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


def _is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def check_library(name: str) -> None:
    if not (_is_installed("pypdfium2") or _is_installed("pypdf")):
        raise InputError(
            f"{name} is a PDF, and reading it needs the extra `documents`. "
            f"Install that extra, or run: {_INSTALL}"
        )


def pdf_text(data: bytes, name: str) -> str:
    """A line for each printed line."""
    check_library(name)
    has_pdfium = _is_installed("pypdfium2")
    pages, size = [], 0
    for page in _pdfium_pages(data, name) if has_pdfium else _pypdf_pages(data, name):
        _check_size(name, size := size + len(page.text), MAX_CHARACTERS, "characters")
        pages.append(page._replace(text=page.text.replace("\r\n", "\n").strip("\n")))
    if not any(page.text.strip() for page in pages):
        raise InputError(
            f"{name} is a PDF with no text in it, such as a scan. Have its text recognised (OCR) first."
        )
    advice = "Have its text recognised (OCR)" if has_pdfium else f"pypdfium2 reads more fonts: {_INSTALL}"
    for doubt in doubts_about(pages, advice):
        warnings.warn(f"{name} {doubt}", CWSWarning, stacklevel=2)
    text = "".join(f"{page.text}\n" for page in pages if page.text)
    return _without_look_alikes(_NO_CHARACTER.sub("", text))


def _check_size(name: str, size: int, most: int, unit: str) -> None:
    if size > most:
        raise InputError(f"{name} is too large: a PDF has at most {most:,} {unit}. Split it.")


def _locked(name: str) -> InputError:
    return InputError(f"{name} is a PDF with a password. Save a copy without it.")


def _pdfium_pages(data: bytes, name: str) -> Iterator[Page]:
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError:
        if pypdfium2.raw.FPDF_GetLastError() == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise _locked(name) from None
        raise
    with contextlib.closing(document):
        _check_size(name, len(document), MAX_PAGES, "pages")
        for page in document:
            with contextlib.closing(page), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "get_text_range")  # version 4 advises another method
                text = page.get_textpage().get_text_range()
                pictures = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
                is_picture = len(text) < FEW_CHARACTERS and next(pictures, None) is not None
            yield Page(_HYPHEN_AT_LINE_END.sub("-\n", text), is_picture)


def _pypdf_pages(data: bytes, name: str) -> Iterator[Page]:
    import pypdf

    logger = logging.getLogger("pypdf")
    if not logger.hasHandlers():  # or it prints a line for each flaw that it gets past
        logger.addHandler(logging.NullHandler())
    try:
        pages = pypdf.PdfReader(io.BytesIO(data)).pages
        _check_size(name, len(pages), MAX_PAGES, "pages")
        for page in pages:
            yield Page(page.extract_text())
    except pypdf.errors.FileNotDecryptedError:
        raise _locked(name) from None
    except pypdf.errors.DependencyError:
        raise InputError(f"{name} is a PDF that pypdf cannot read by itself. Run: {_INSTALL}") from None


def _without_look_alikes(text: str) -> str:
    is_traditional = sum(map(text.count, "這個們為國會")) > sum(map(text.count, "这个们为国会"))
    usual = _RADICALS | {"\u2fad": "青"} | ({} if is_traditional else {"\u2f3e": "户", "\u2fc8": "黄"})
    return _LOOK_ALIKES.sub(
        lambda found: usual.get(found[0]) or unicodedata.normalize("NFKC", found[0]), text
    )
