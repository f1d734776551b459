"""Opening a table of whichever kind its content shows it to be."""

import contextlib
import io
import itertools
import re
import tempfile
from collections.abc import Iterator
from typing import IO

from spacy_cws.files.binary_kinds import is_parquet, is_workbook, refuse_binary
from spacy_cws.files.encoding_guess import is_utf8
from spacy_cws.files.reading import (
    Source,
    can_read_again,
    decode_exact_line_blocks,
    is_live,
    read_any_chunks,
    source_name,
)
from spacy_cws.files.tables.delimited import DelimitedTable
from spacy_cws.files.tables.json_records import COMMENT_STARTS, JSONTable
from spacy_cws.files.tables.table import Table

_JSON_START = re.compile(r'\{\s*(?:["\'}]|$)|\[\s*(?:[{\["\]]|$)')
_BYTES_TO_TELL_A_ZIP = 1 << 19


@contextlib.contextmanager
def open_table(source: Source, column: str, encoding: str | None = None) -> Iterator[Table]:
    name, rest = source_name(source), read_any_chunks(source)
    head = next(rest, b"")
    while head.startswith(b"PK\x03") and len(head) < _BYTES_TO_TELL_A_ZIP and (more := next(rest, b"")):
        head += more
    chunks = itertools.chain([head], rest)
    if is_parquet(head):
        from spacy_cws.files.tables.parquet import ParquetTable

        with _seekable(source, head, chunks) as file:
            yield ParquetTable(file, name, column)
    elif is_workbook(head) or head.startswith(b"PK\x03") and name.lower().endswith((".xlsx", ".xlsm")):
        from spacy_cws.files.tables.workbook import WorkbookTable

        with _seekable(source, head, chunks) as file:
            yield WorkbookTable(file, name, column)
    else:
        refuse_binary(head, name)
        blocks = decode_exact_line_blocks(chunks, name, encoding, is_live(source))
        yield _text_table(blocks, name, column, was_utf8=is_utf8(head, False) and b"\0" not in head[:64])


def _text_table(blocks: Iterator[list[str]], name: str, column: str, was_utf8: bool) -> Table:
    lines: list[str] = []
    first_line = ""
    while not first_line and (block := next(blocks, None)):
        lines += block
        stripped = (line.lstrip("\ufeff").strip() for line in block)
        first_line = next((line for line in stripped if line and not line.startswith(COMMENT_STARTS)), "")
    has_mark = bool(lines) and lines[0].startswith("\ufeff")
    if has_mark:
        lines[0] = lines[0].lstrip("\ufeff")
    all_blocks = itertools.chain([lines] if any(lines) else [], blocks)
    if _JSON_START.match(first_line) or not first_line and name.lower().endswith(JSONTable.suffixes):
        return JSONTable(all_blocks, first_line, name, column)
    # Excel reads UTF-8 only after a byte-order mark, so a file that it could read before gets one.
    return DelimitedTable(all_blocks, name, column, needs_mark=has_mark or not was_utf8)


@contextlib.contextmanager
def _seekable(source: Source, head: bytes, chunks: Iterator[bytes]) -> Iterator[IO[bytes]]:
    """The file itself, or a temporary copy of what comes from a pipe or out of gzip."""
    if can_read_again(source):
        with open(source, "rb") as file:
            if file.read(4) == head[:4]:
                file.seek(0)
                yield file
                return
    with tempfile.TemporaryFile() as copy:
        copy.writelines(chunks)
        copy.seek(0)
        yield copy


def read_twice(source: Source) -> tuple[Source, Source]:
    """Two sources with the same content. What cannot be opened again is held in memory."""
    if can_read_again(source):
        return source, source
    data = b"".join(read_any_chunks(source))
    first, second = io.BytesIO(data), io.BytesIO(data)
    first.name = second.name = source_name(source)
    return first, second
