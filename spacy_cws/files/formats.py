"""The one table of file formats, and what their writers share."""

import contextlib
import json
import os
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple, cast


class Format(NamedTuple):
    name: str  # as --format takes it
    endings: tuple[str, ...]  # the usual one first
    is_table: bool = False  # --column can read it, and it can hold rows of results
    is_binary: bool = False  # it is written only to a file with one of its endings, and without gzip


FORMATS = {
    format.name: format
    for format in (
        Format("text", (".txt",)),
        Format("csv", (".csv",), is_table=True),
        Format("tsv", (".tsv",), is_table=True),
        Format("jsonl", (".jsonl", ".ndjson"), is_table=True),
        Format("json", (".json",), is_table=True),
        Format("parquet", (".parquet", ".pq"), is_table=True, is_binary=True),
        Format("xlsx", (".xlsx", ".xlsm"), is_table=True, is_binary=True),
        Format("conllu", (".conllu",)),
        Format("html", (".html", ".htm")),
    )
}
TABLE_FORMATS = tuple(name for name, format in FORMATS.items() if format.is_table)
# No command writes these formats, so the usual program for such a file could not open the output.
FOREIGN_ENDINGS = (
    *(".doc", ".docx", ".odt", ".rtf", ".pdf", ".ods", ".xls", ".xlsb", ".feather", ".arrow", ".spacy"),
    *(".pkl", ".db", ".sqlite", ".png", ".jpg", ".svg", ".zip", ".bz2", ".xz", ".zst"),
)
GENERATOR = "spacy-cws"  # how a page, a workbook or a Parquet file says that a command made it

_FORMAT_OF_ENDING = {ending: format.name for format in FORMATS.values() for ending in format.endings}
_ODD_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")
_JSON = json.JSONEncoder(ensure_ascii=False, check_circular=False)


def is_named_as_gzip(path: str | None) -> bool:
    return (path or "").lower().endswith(".gz")


def ending_of(path: str | None) -> str:
    """In lower case, and before any `.gz`."""
    return os.path.splitext((path or "").lower().removesuffix(".gz"))[1]


def format_of(path: str | None) -> str | None:
    """The name of the format that a file's extension stands for."""
    return _FORMAT_OF_ENDING.get(ending_of(path))


def is_named_as_table(path: str | None) -> bool:
    return format_of(path) in TABLE_FORMATS


@contextlib.contextmanager
def compressed_as_named(file: BinaryIO, path: str | None) -> Iterator[BinaryIO]:
    """`file` is open for `path`. What is written goes through gzip if that name ends in `.gz`."""
    if not is_named_as_gzip(path):
        yield file
        return
    import gzip

    with gzip.GzipFile("", "wb", 6, file, mtime=0) as compressed:
        yield cast(BinaryIO, compressed)


def encoded(text: str) -> bytes:
    """As UTF-8, with an escape for each lone surrogate."""
    return text.encode("utf-8", "backslashreplace")


def json_line(value: Any) -> str:
    """JSON without the characters that some readers take for the end of a line."""
    return _ODD_LINE_BREAKS.sub(lambda found: f"\\u{ord(found[0]):04x}", _JSON.encode(value))
