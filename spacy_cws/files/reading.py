"""The one way in for every file."""

import codecs
import contextlib
import io
import itertools
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeGuard

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files import encodings
from spacy_cws.files.binary_kinds import refuse_binary
from spacy_cws.files.encodings import DecodingError
from spacy_cws.files.source_kinds import Source

MAX_LINE_CHARS = 50_000_000
_CHUNK_BYTES = 1 << 19
_MARKS_AT_START = re.compile("^\ufeff+", re.MULTILINE)
_BYTES_TO_TELL_A_ZIP = 1 << 19
_GZIP = b"\x1f\x8b"


def source_name(source: Source) -> str:
    """What to call `source` in a message."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if name in ("-", "<stdin>"):
        return "standard input"
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else "the input stream"


def read_lines(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The lines of a path, an open file or "-" (standard input), without their line ends."""
    return itertools.chain.from_iterable(read_line_blocks(source, encoding))


def read_line_blocks(source: Source, encoding: str | None = None) -> Iterator[list[str]]:
    """The same lines in non-empty blocks, each given as soon as its lines are complete."""
    return map(lines_of, read_text_blocks(source, encoding))


def read_text_blocks(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The same blocks, each as one string in which every line ends with a line feed."""
    if _is_text_stream(source):
        return _whole_lines(_read_text(source, source.readline), source_name(source))
    return decode_text_blocks(read_chunks(source), source_name(source), encoding, is_live(source))


def text_blocks(text: str, name: str) -> Iterator[str]:
    """The same for a text that is in memory."""
    return _whole_lines((text[k : k + _CHUNK_BYTES] for k in range(0, len(text), _CHUNK_BYTES)), name)


def lines_of(block: str) -> list[str]:
    lines = block.split("\n")
    lines.pop()
    return lines


def can_read_again(source: Source) -> TypeGuard[str | os.PathLike[str]]:
    """Whether it names a regular file, unlike a pipe or a file that is already open."""
    return isinstance(source, str | os.PathLike) and source != "-" and os.path.isfile(source)


def _is_text_stream(source: Any) -> TypeGuard[IO[str]]:
    # The wrappers of tempfile and codecs are not TextIOBase, but have an encoding as it does.
    return isinstance(source, io.TextIOBase) or hasattr(source, "readline") and hasattr(source, "encoding")


def _read_text(stream: Any, read: Callable[[int], str]) -> Iterator[str]:
    try:
        yield from iter(lambda: read(_CHUNK_BYTES), "")
    except UnicodeDecodeError as error:
        raise InputError(
            f"{source_name(stream)} is not valid {error.encoding}, which it was opened as. "
            "Give its path, or open it in binary mode."
        ) from None


def decode_line_blocks(
    chunks: Iterator[bytes], name: str, encoding: str | None, live: bool = False
) -> Iterator[list[str]]:
    """`read_line_blocks` for a caller that has looked at the first of `read_chunks`."""
    return map(lines_of, decode_text_blocks(chunks, name, encoding, live))


def decode_text_blocks(chunks: Iterator[bytes], name: str, encoding: str | None, live: bool) -> Iterator[str]:
    """`read_text_blocks` for such a caller."""
    return _whole_lines(encodings.decode(chunks, name, encoding, live), name)


def decode_exact_line_blocks(
    chunks: Iterator[bytes], name: str, encoding: str | None, live: bool = False
) -> Iterator[list[str]]:
    """Like `decode_line_blocks`, but lines keep their ends, and the first keeps its byte-order mark."""
    unfinished, lines_done = "", 0
    try:
        for text in filter(None, encodings.decode(chunks, name, encoding, live)):
            if "\n" in text or "\r" in text or unfinished.endswith("\r"):
                lines = io.StringIO(unfinished + text, newline="").readlines()
                # A last CR may be the first half of a CRLF.
                unfinished = "" if lines[-1].endswith("\n") else lines.pop()
                lines_done += len(lines)
                if lines:
                    yield lines
            else:
                unfinished += text
            if len(unfinished) > MAX_LINE_CHARS:
                raise _line_too_long(name, lines_done + 1)
    except DecodingError as error:
        raise DecodingError(f"{name}, line {lines_done + 1}: {error}") from None
    if unfinished:
        yield [unfinished]


def read_chunks(source: Source) -> Iterator[bytes]:
    """`read_any_chunks` for a file that must not be an archive, a workbook or the like."""
    chunks = read_any_chunks(source)
    if head := next(chunks, b""):
        refuse_binary(head, source_name(source))
        yield head
        yield from chunks


def read_any_chunks(source: Source) -> Iterator[bytes]:
    """The bytes of `source` as they arrive, decompressed if they are gzip."""
    name = source_name(source)
    if _is_text_stream(source):
        encoder = codecs.getincrementalencoder("utf-8-sig")("surrogatepass")
        yield from map(encoder.encode, _read_text(source, source.read))
        return
    try:
        with _open(source) as stream:
            read = getattr(stream, "read1", stream.read)
            chunks = iter(lambda: read(_CHUNK_BYTES) or b"", b"")
            head = next(chunks, b"")
            if head == _GZIP[:1]:
                head += next(chunks, b"")
            chunks = itertools.chain([head], chunks) if head else iter(())
            yield from _gunzip(chunks, name) if head.startswith(_GZIP) else chunks
    except FileNotFoundError:
        raise InputError(f"{name}: no such file.") from None
    except (OSError, EOFError) as error:
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # Windows says "access denied"
            raise InputError(f"{name} is a directory. Name the files in it.") from None
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', None) or error}.") from None


def with_head(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the start to tell the kind of file, and all the chunks."""
    head = next(chunks, b"")
    while head.startswith(b"PK\x03") and len(head) < _BYTES_TO_TELL_A_ZIP and (more := next(chunks, b"")):
        head += more
    return head, itertools.chain([head], chunks)


def _open(source: Source) -> contextlib.AbstractContextManager[IO[bytes]]:
    if source == "-":
        if sys.stdin is None:
            raise InputError("Standard input is closed. Name a file.")
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        try:
            return open(source, "rb")
        except ValueError:
            raise InputError(f"{os.fspath(source)!r} is not a possible file name.") from None
    if not hasattr(source, "read"):
        raise InputTypeError(f"Expected a path or an open file, not {type(source).__name__}.")
    return contextlib.nullcontext(source)


def is_live(source: Source) -> bool:
    """Whether reading ahead could block, as on a pipe or a terminal."""
    if source != "-" and isinstance(source, str | os.PathLike):
        return not os.path.isfile(source)
    file: Any = sys.stdin if source == "-" else source
    try:  # on Windows a pipe claims to be seekable, so the system is asked first
        return not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):  # a file in memory has no descriptor
        return not (hasattr(file, "seekable") and file.seekable())


def _gunzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    # gzip.GzipFile would wait for a full buffer on a pipe.
    member = zlib.decompressobj(wbits=31)
    try:
        for data in chunks:
            while True:
                if member.eof:
                    if not (data := data.lstrip(b"\0")):  # padding may follow a member
                        break
                    member = zlib.decompressobj(wbits=31)
                if plain := member.decompress(data, _CHUNK_BYTES):
                    yield plain
                data = member.unused_data if member.eof else member.unconsumed_tail
                if not data and not plain:
                    break
    except zlib.error:
        raise InputError(f"{name}: the gzip data is damaged. Copy or download the file again.") from None
    if not member.eof:
        raise InputError(f"{name}: the gzip data is truncated. Copy or download the file again.")


def _line_too_long(name: str, number: int) -> InputError:
    return InputError(
        f"{name}, line {number}: the line is over {MAX_LINE_CHARS:,} characters long. Break it up."
    )


def _without_marks(block: str) -> str:
    """Concatenated files have byte-order marks on later lines too."""
    return _MARKS_AT_START.sub("", block) if "\ufeff" in block else block


def _whole_lines(texts: Iterator[str], name: str) -> Iterator[str]:
    unfinished: list[str] = []
    unfinished_chars = lines_done = 0
    after_return = False
    try:
        for text in filter(None, texts):
            if after_return:
                text = text.removeprefix("\n")
            after_return = text.endswith("\r")
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            end = text.rfind("\n") + 1
            unfinished_chars += text.index("\n") if end else len(text)
            if unfinished_chars > MAX_LINE_CHARS:
                raise _line_too_long(name, lines_done + 1)
            if end:
                block = "".join([*unfinished, text[:end]])
                unfinished, unfinished_chars = [], len(text) - end
                lines_done += text.count("\n")
                yield _without_marks(block)
            unfinished.append(text[end:])
    except DecodingError as error:
        raise DecodingError(f"{name}, line {lines_done + 1}: {error}") from None
    if last := _without_marks("".join(unfinished)):
        yield last + "\n"
