"""Limits on files that are held in memory. They are checked on the bytes, before anything is parsed."""

import itertools
from collections.abc import Callable, Iterator

from spacy_cws.errors import InputError
from spacy_cws.files.encoding_guess import guess_wide
from spacy_cws.files.encodings import marked_codec
from spacy_cws.files.reading import can_read_again, decode_line_blocks, read_chunks, source_name
from spacy_cws.files.source_kinds import Source
from spacy_cws.files.writing import temporary_copy

MAX_LINES = 20_000_000
MAX_BYTES = 1_000_000_000
_CHUNK_BYTES = 1 << 19


def read_bounded_lines(source: Source, encoding: str | None, what: str) -> Iterator[str]:
    """`read_lines` for a file within the limits. `what` names its kind in the error."""
    blocks = decode_line_blocks(read_bounded_chunks(source, what), source_name(source), encoding)
    return itertools.chain.from_iterable(blocks)


def read_bounded_chunks(
    source: Source, what: str, read: Callable[[Source], Iterator[bytes]] = read_chunks
) -> Iterator[bytes]:
    """The chunks that `read` gives, but none until the whole file has been measured."""
    measured = _measured(read(source), source_name(source), what)
    if can_read_again(source):
        for _ in measured:
            pass
        yield from read(source)
        return
    with temporary_copy(measured, source_name(source)) as copy:
        yield from iter(lambda: copy.read(_CHUNK_BYTES), b"")


def _measured(chunks: Iterator[bytes], name: str, what: str) -> Iterator[bytes]:
    size = 0
    line_ends: dict[bytes, int] = {}
    for chunk in chunks:
        if not size:
            # In UTF-16 and UTF-32, the byte of a line end occurs inside characters too.
            codec = marked_codec(chunk) or b"\0" in chunk and guess_wide(chunk, False) or "utf-8"
            line_ends = {end.encode(codec): 0 for end in "\n\r"}
        size += len(chunk)
        for end in line_ends:
            if end in chunk:
                line_ends[end] += chunk.count(end)
        is_inside_a_line = not chunk.endswith(tuple(line_ends))
        if max(line_ends.values()) + is_inside_a_line > MAX_LINES:
            raise InputError(f"{name} is too large: {what} has at most {MAX_LINES:,} lines.")
        if size > MAX_BYTES:
            raise InputError(f"{name} is too large: {what} has at most {MAX_BYTES:,} bytes, once unpacked.")
        yield chunk
