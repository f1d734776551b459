"""Decoding a stream of bytes whose encoding is given, marked or to be found out."""

import codecs
import itertools
import re
import warnings
from collections.abc import Iterator

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.encoding_guess import SAMPLE_BYTES, guess_narrow, guess_wide, is_utf8

# The UTF-32 mark starts with the UTF-16 one, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"\x84\x31\x95\x33": "gb18030",
}
# Files said to be in the smaller set often hold characters of the larger.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs", "utf-8-sig": "utf-8"}
# Python reads a few Big5 marks otherwise than Windows and browsers do, and so than their authors meant.
_BIG5_MARKS = {
    code.decode("big5hkscs"): code.decode("cp950")
    for code in map(bytes.fromhex, ["a145", "a14e", "a1c2", "a1e3", "a1f2", "a1f3", "a244", "a246", "a247"])
}
_LEGACY = ("gb18030", "big5hkscs")
_MAX_HELD_BYTES = 16 << 20
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_UTF8_CLAUSE = re.compile(rb"[\xe4-\xe9][\x80-\xbf]{2}(?:\s{0,4}[\xe4-\xe9][\x80-\xbf]{2}){4}")
_ADVICE = "Repair the file, or name its encoding with --encoding (such as utf-8, gbk or big5)."
_ADVICE_ON_BAD_BYTES = f"{_ADVICE} To read it in spite of bad bytes, add --errors replace."
_REPLACING = "//replace"
_BAD_BYTES = "\udfff"  # stands for them until they are counted; no decoder gives it


class DecodingError(InputError):
    """A file's bytes are no text in its encoding, or its encoding cannot be told."""


def _windows_extras(error: UnicodeError) -> tuple[str, int]:
    """Decode what Windows adds to GBK and Big5, such as the euro sign."""
    if isinstance(error, UnicodeDecodeError):
        pair = bytes(error.object[error.start : error.start + 2])
        if error.encoding == "gb18030" and pair[0] == 0x80:
            return "€", error.start + 1
        if (
            error.encoding == "big5hkscs"
            and pair[0] > 0x80
            and (char := pair.decode("cp950", "ignore")) > "\x7f"
        ):
            return char, error.start + 2
    raise error


def _marked_if_bad(error: UnicodeError) -> tuple[str, int]:
    try:
        return _windows_extras(error)
    except UnicodeDecodeError as bad:
        return _BAD_BYTES, bad.end


codecs.register_error("spacy_cws.windows", _windows_extras)
codecs.register_error("spacy_cws.replace", _marked_if_bad)


def replacing_bad_bytes(encoding: str | None) -> str:
    """An `encoding` for any of our readers, with which bad bytes become U+FFFD and get a warning.

    As in iconv, the wish is part of the name (gbk//replace), so that it goes wherever the encoding does.
    """
    return (encoding or "") + _REPLACING


def named_codec(encoding: str | None) -> str | None:
    """The codec of a reader's `encoding`, or None if it is to be found out."""
    if encoding is None or encoding == _REPLACING:
        return None
    return codec_name(encoding.removesuffix(_REPLACING) if isinstance(encoding, str) else encoding)


def codec_name(encoding: str) -> str:
    """The codec for an encoding that the user named."""
    try:
        "a".encode(encoding)  # also refuses codecs that are not for text, such as base64
    except (LookupError, ValueError, TypeError):
        raise InputError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16, gbk, gb18030 or big5.") from None
    name = codecs.lookup(encoding).name
    return _SUPERSETS.get(name, name)


def marked_codec(head: bytes) -> str | None:
    """The codec that a byte-order mark announces."""
    return next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)


def decode(chunks: Iterator[bytes], name: str, encoding: str | None, live: bool) -> Iterator[str]:
    """The text of `chunks`. A `live` source may be waiting for an answer, so it is not read far ahead.

    A DecodingError comes after all the text before the fault, so that the caller knows the line.
    """
    codec, replaces = named_codec(encoding), encoding is not None and encoding.endswith(_REPLACING)
    texts = _decoded(chunks, codec, live, replaces)
    return _with_replacements(texts, name) if replaces else texts


def _with_replacements(texts: Iterator[str], name: str) -> Iterator[str]:
    count = 0
    for text in texts:
        count += text.count(_BAD_BYTES)
        yield text.replace(_BAD_BYTES, "\ufffd")
    if count:
        characters = "1 character" if count == 1 else f"{count:,} characters"
        message = f"{name}: replaced {characters} that could not be decoded with U+FFFD."
        warnings.warn(message, CWSWarning, stacklevel=2)


def _decoded(chunks: Iterator[bytes], codec: str | None, live: bool, replaces: bool) -> Iterator[str]:
    head, complete = _read_head(chunks, live)
    chunks = itertools.chain([head], chunks)
    marked = marked_codec(head)
    if not marked and codec in ("utf-16", "utf-32"):
        codec += "-be" if (guess_wide(head, complete) or "").endswith("-be") else "-le"
    # One --encoding serves all the files of a command, and some of those may be our own output.
    if codec in _LEGACY and _UTF8_CLAUSE.search(head) and is_utf8(head, complete):
        codec = "utf-8"
    codec = marked or codec or guess_wide(head, complete)
    if codec:
        yield from _decode_as(chunks, codec, replaces)
        return
    for chunk in chunks:
        if chunk.isascii():
            yield chunk.decode("ascii")
            continue
        first = _HIGH_BYTE.search(chunk)
        assert first
        line_start = max(chunk.rfind(b"\n", 0, first.start()), chunk.rfind(b"\r", 0, first.start())) + 1
        yield chunk[:line_start].decode("ascii")
        held = [chunk[line_start:]]
        codec = _choose(held, chunks, live, replaces)
        rest = itertools.chain(held, chunks)
        yield from _decode_as(rest if codec == "utf-8" else _refuse_utf8(rest, codec), codec, replaces)


def _read_head(chunks: Iterator[bytes], live: bool) -> tuple[bytes, bool]:
    """A sample (of a live source, one line will do), and whether the stream ended there."""
    head = b""
    for chunk in chunks:
        head += chunk
        # A lone 0x0A may be half of a UTF-16 character.
        has_line = (b"\n" in chunk or b"\r" in chunk) and (len(chunk) > 1 or head == b"\n")
        if len(head) >= SAMPLE_BYTES or live and has_line:
            return head, False
    return head, True


def _choose(held: list[bytes], chunks: Iterator[bytes], live: bool, replaces: bool) -> str:
    """Guess from `held`, moving more of `chunks` into it for as long as that may change the guess."""
    sample, size = _evidence(held[0]), len(held[0])
    guess = guess_narrow(sample, False)
    # A wrong guess of UTF-8 cannot stay silent for long, so a live source gets its answer at once.
    while not guess.settled and not (live and guess.codec == "utf-8" and sample.endswith((b"\n", b"\r"))):
        if len(sample) >= SAMPLE_BYTES or size > _MAX_HELD_BYTES:
            break
        chunk = next(chunks, None)
        if chunk is None:
            guess = guess_narrow(sample, True)
            break
        held.append(chunk)
        size += len(chunk)
        if (longer := _evidence(sample + chunk)) != sample:
            sample = longer
            guess = guess_narrow(sample, False)
    if guess.codec:
        return guess.codec
    if replaces and guess.if_damaged:
        return guess.if_damaged
    raise DecodingError(f"{guess.problem}. {_ADVICE_ON_BAD_BYTES if guess.if_damaged else _ADVICE}")


def _evidence(data: bytes) -> bytes:
    """The start of `data`, less the middle of its long runs of ASCII, which every candidate reads alike."""
    pieces, position, size = [], 0, 0
    while size < SAMPLE_BYTES and position < len(data):
        high = _HIGH_BYTE.search(data, position)
        end = high.start() if high else len(data)
        if end - position > 16:
            pieces.append(data[position : position + 8])
            position = end - 8
        pieces.append(data[position : end + 64])
        size += end + 64 - position
        position = end + 64
    return b"".join(pieces)


def _refuse_utf8(chunks: Iterator[bytes], codec: str) -> Iterator[bytes]:
    """Stop where UTF-8 was appended to a legacy file: it would often decode, into garbage."""
    for chunk in chunks:
        if found := _UTF8_CLAUSE.search(chunk):
            yield chunk[: found.start()]
            raise DecodingError(f"this line is in UTF-8, but the file began in {codec}. {_ADVICE}")
        yield chunk


def _decode_as(chunks: Iterator[bytes], codec: str, replaces: bool) -> Iterator[str]:
    errors = "spacy_cws.replace" if replaces else "spacy_cws.windows" if codec in _LEGACY else "strict"
    decoder = codecs.getincrementaldecoder(codec)(errors)
    for chunk in itertools.chain(chunks, [None]):
        try:
            text = decoder.decode(chunk or b"", chunk is None)
        except UnicodeDecodeError as error:
            yield bytes(error.object[: error.start]).decode(codec, "ignore")
            culprit = error.object[error.start : error.end].hex(" ").upper()
            raise DecodingError(
                f"the bytes {culprit} are not valid {codec}. {_ADVICE_ON_BAD_BYTES}"
            ) from None
        except UnicodeError as error:
            raise DecodingError(f"the text is not valid {codec} ({error}). {_ADVICE}") from None
        if codec == "big5hkscs":
            for python_mark, windows_mark in _BIG5_MARKS.items():
                text = text.replace(python_mark, windows_mark)
        yield text
