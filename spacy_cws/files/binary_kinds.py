"""Files that are not text, known by their first bytes."""

import re

from spacy_cws.errors import InputError
from spacy_cws.files.encoding_guess import SAMPLE_BYTES, guess_wide
from spacy_cws.files.encodings import marked_codec

PDF, WORD = "a PDF", "a Word document"

_PARQUET = re.compile(rb"PAR1[\x15\x00]")
_ZIP = b"PK\x03\x04"
_WORKBOOK_PART = re.compile(rb"xl[/\\](?:workbook|worksheets|_rels|theme|styles|sharedStrings|drawings)")
_WORD_PART = rb"word[/\\](?:document|_rels|theme|styles|settings|media|embeddings|fonts|afchunk)"
_OFFICE_PART = re.compile(_WORD_PART + b"|" + _WORKBOOK_PART.pattern)
_PDF = re.compile(rb"(?:\xef\xbb\xbf)?\s*%PDF-\d\.\d")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_MOST_CONTROLS_IN_TEXT = 0.02  # compressed data has one in ten
_OTHER_KINDS = {
    rb"\x89PNG\r\n|\xff\xd8\xff[\xc0-\xef]|GIF8[79]a|II\*\x00|MM\x00\*|(?s:RIFF....WEBP)": (
        "a picture, not text. Have its text recognised (OCR) first"
    ),
    rb"\x40\x15\x00\x00[DE]CS\x01": (
        "a binary Sogou dictionary (.scel), not text. Convert it to a text file with a word on each line"
    ),
    rb"\xd0\xcf\x11\xe0": (
        "an old or password-protected office file (such as .xls), not text. Save it as .xlsx or CSV, "
        "or a .doc as .docx"
    ),
    rb"(?:\xef\xbb\xbf)?\s*\{\\rtf": (
        "Rich Text (RTF), not plain text. Open it in a word processor, and save it as .docx or .txt"
    ),
    rb"ARROW1\x00\x00": "an Arrow or Feather file, not text. Save it as Parquet or CSV",
    rb"PK\x03\x04|\xfd7zXZ\x00|BZh[1-9]1AY&SY|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": (
        "an archive or office file, not text. Only gzip is read: unpack or export it"
    ),
}


def is_parquet(head: bytes) -> bool:
    return bool(_PARQUET.match(head))


def is_workbook(head: bytes) -> bool:
    return _first_office_part(head).startswith(b"xl")


def _first_office_part(head: bytes) -> bytes:
    """The first, since a document may have a workbook inside it."""
    found = _OFFICE_PART.search(head) if head.startswith(_ZIP) else None
    return found[0] if found else b""


def document_kind(head: bytes) -> str | None:
    """PDF, WORD or None."""
    if _PDF.match(head):
        return PDF
    return WORD if _first_office_part(head).startswith(b"word") else None


def is_text(head: bytes) -> bool:
    """Whether a file that starts so is plain text, in whichever encoding."""
    if _PDF.match(head) or is_parquet(head) or any(re.match(signature, head) for signature in _OTHER_KINDS):
        return False
    sample = head[:SAMPLE_BYTES]
    if _has_few_controls(sample.decode("latin-1")):
        return True
    wide = marked_codec(head) or guess_wide(head, len(head) < SAMPLE_BYTES)
    return wide is not None and _has_few_controls(sample.decode(wide, "replace"))


def _has_few_controls(text: str) -> bool:
    return len(_CONTROL.findall(text)) <= max(1, _MOST_CONTROLS_IN_TEXT * len(text))


def refuse_binary(head: bytes, name: str) -> None:
    """Name the kind of file, which would otherwise be reported as text in a wrong encoding."""
    if kind := document_kind(head):
        raise InputError(
            f"{name} is {kind}. Commands such as `segment` and `count` read its text, without --column. "
            "For other uses, save it as plain text."
        )
    if is_parquet(head) or is_workbook(head):
        kind = "a Parquet file" if is_parquet(head) else "an Excel workbook"
        raise InputError(
            f"{name} is {kind}, not text. Commands such as `segment` and `count` read it "
            "with --column NAME. For other uses, export it as CSV."
        )
    for signature, description in _OTHER_KINDS.items():
        if re.match(signature, head):
            raise InputError(f"{name} is {description}.")
