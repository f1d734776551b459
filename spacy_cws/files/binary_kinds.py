"""Files that are not text, known by their first bytes."""

import re

from spacy_cws.errors import InputError

_PARQUET = re.compile(rb"PAR1[\x15\x00]")
_ZIP = b"PK\x03\x04"
_WORKBOOK_PART = re.compile(rb"xl/(?:workbook|worksheets|_rels|theme|styles|sharedStrings|drawings)")
_OTHER_KINDS = {
    rb"\x40\x15\x00\x00[DE]CS\x01": (
        "a binary Sogou dictionary (.scel), not text. Convert it to a text file with a word on each line"
    ),
    rb"\xd0\xcf\x11\xe0": (
        "an old or password-protected office file (such as .xls), not text. Save it as .xlsx or CSV"
    ),
    rb"ARROW1\x00\x00": "an Arrow or Feather file, not text. Save it as Parquet or CSV",
    rb"PK\x03\x04|\xfd7zXZ\x00|BZh[1-9]1AY&SY|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": (
        "an archive or office file, not text. Only gzip is read: unpack or export it"
    ),
}


def is_parquet(head: bytes) -> bool:
    return bool(_PARQUET.match(head))


def is_workbook(head: bytes) -> bool:
    return head.startswith(_ZIP) and bool(_WORKBOOK_PART.search(head))


def refuse_binary(head: bytes, name: str) -> None:
    """Name the kind of file, which would otherwise be reported as text in a wrong encoding."""
    if is_parquet(head) or is_workbook(head):
        kind = "a Parquet file" if is_parquet(head) else "an Excel workbook"
        raise InputError(
            f"{name} is {kind}, not text. `segment` and `discover` read it with --column NAME. "
            "For other uses, export it as CSV."
        )
    for signature, description in _OTHER_KINDS.items():
        if re.match(signature, head):
            raise InputError(f"{name} is {description}.")
