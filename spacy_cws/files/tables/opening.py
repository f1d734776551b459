"""Opening a table of whichever kind its content shows it to be."""

import contextlib
import io
import itertools
from collections.abc import Iterator
from typing import IO

from spacy_cws.files.binary_kinds import is_parquet, is_workbook, refuse_binary
from spacy_cws.files.encoding_guess import is_utf8
from spacy_cws.files.encodings import named_codec
from spacy_cws.files.formats import format_of
from spacy_cws.files.json_values import COMMENT_STARTS, may_be_json
from spacy_cws.files.reading import (
    can_read_again,
    decode_exact_line_blocks,
    is_live,
    read_any_chunks,
    source_name,
    with_head,
)
from spacy_cws.files.source_kinds import Source
from spacy_cws.files.tables.delimited import DelimitedTable
from spacy_cws.files.tables.json_records import JSONTable
from spacy_cws.files.tables.table import Table
from spacy_cws.files.writing import temporary_copy

_BYTES_OF_PROOF = 64
_CHUNKS_HELD = 256


@contextlib.contextmanager
def open_table(
    source: Source, column: str, encoding: str | None = None, may_wait: bool = False
) -> Iterator[Table]:
    """`may_wait` says that nobody awaits the rows of a pipe one by one, so that it may be read ahead."""
    name = source_name(source)
    head, chunks = with_head(read_any_chunks(source))
    if is_parquet(head):
        from spacy_cws.files.tables.parquet import ParquetTable

        with _seekable(source, head, chunks) as file:
            yield ParquetTable(file, name, column)
    elif holds_workbook(head, name):
        from spacy_cws.files.tables.workbook import WorkbookTable

        with _seekable(source, head, chunks) as file:
            yield WorkbookTable(file, name, column)
    else:
        refuse_binary(head, name)
        is_awaited = is_live(source) and not may_wait
        if can_read_again(source):
            was_utf8 = _is_utf8_file(head, itertools.islice(read_any_chunks(source), 1, None), encoding)
        else:
            chunks, ahead = itertools.tee(chunks)
            most = 1 if is_awaited else _CHUNKS_HELD
            was_utf8 = _is_utf8_file(head, itertools.islice(ahead, 1, most), encoding)
            del ahead  # or all that follows would be kept for it
        blocks = decode_exact_line_blocks(chunks, name, encoding, is_awaited)
        yield _text_table(blocks, name, column, was_utf8, is_awaited)


def holds_workbook(head: bytes, name: str) -> bool:
    return is_workbook(head) or head.startswith(b"PK\x03") and format_of(name) == "xlsx"


def _is_utf8_file(head: bytes, later: Iterator[bytes], encoding: str | None) -> bool:
    """Judged by the first bytes that are not ASCII, however late they come."""
    if b"\0" in head[:64]:
        return False
    sample = next(itertools.filterfalse(bytes.isascii, itertools.chain([head], later)), None)
    if sample is None:
        return named_codec(encoding) in (None, "utf-8")
    if sample[:-_BYTES_OF_PROOF].isascii():
        sample += next(later, b"")
    return is_utf8(sample, False)


def _text_table(
    blocks: Iterator[list[str]], name: str, column: str, was_utf8: bool, is_awaited: bool
) -> Table:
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
    if may_be_json(first_line) or not first_line and format_of(name) in JSONTable.formats:
        return JSONTable(all_blocks, first_line, name, column)
    # Excel reads UTF-8 only after a byte-order mark, so a file that it could read before gets one.
    return DelimitedTable(all_blocks, name, column, needs_mark=has_mark or not was_utf8, is_live=is_awaited)


@contextlib.contextmanager
def _seekable(source: Source, head: bytes, chunks: Iterator[bytes]) -> Iterator[IO[bytes]]:
    """The file itself, or a temporary copy of what comes from a pipe or out of gzip."""
    if can_read_again(source):
        with open(source, "rb") as file:
            if file.read(4) == head[:4]:
                file.seek(0)
                yield file
                return
    with temporary_copy(chunks, source_name(source)) as copy:
        yield copy


def read_twice(source: Source) -> tuple[Source, Source]:
    """Two sources with the same content. What cannot be opened again is held in memory."""
    if can_read_again(source):
        return source, source
    data = b"".join(read_any_chunks(source))
    first, second = io.BytesIO(data), io.BytesIO(data)
    first.name = second.name = source_name(source)
    return first, second
