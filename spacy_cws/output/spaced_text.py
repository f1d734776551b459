"""Segmented lines as the bytes of a file, with no Python string for a word."""

from collections.abc import Sequence

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64s, Uint8s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table
from spacy_cws.text.utf8 import utf8_of
from spacy_cws.text.words import Spans, Words

_BLANK, _LINE_FEED = b" \n"
_MOST_BYTES = 5  # for one character and the blank before it


@prepared
def _write(kinds: Uint8s, batch: Batch, cuts: Uint8s, out: Uint8s) -> int:
    """Return how many bytes were written, or -1 if the text has a lone surrogate, which UTF-8 cannot hold."""
    codes, starts = batch
    size, has_surrogate = 0, False
    for row in range(len(starts) - 1):
        line_start = size
        for t in range(starts[row], starts[row + 1] - MARGIN):
            code, is_cut = peek(codes, t), peek(cuts, t)
            if (peek(kinds, code) == SPACE) & (is_cut == 1):
                continue
            poke(out, size, _BLANK)  # overwritten at once unless a word starts here
            size += is_cut & (size > line_start)
            encoded, n_bits = utf8_of(code)
            for j in range(4):
                poke(out, size + j, encoded >> (8 * j))
            size += n_bits >> 3
            has_surrogate |= (code >> 11) == (0xD800 >> 11)
        poke(out, size, _LINE_FEED)
        size += 1
    return -1 if has_surrogate else size


def spaced_lines(batch: Batch, cuts: np.ndarray) -> np.ndarray | None:
    """UTF-8, with a blank between words and a line feed after each text.

    None if the text cannot be encoded.
    """
    out = np.empty(_MOST_BYTES * len(cuts), np.uint8)
    size = _write(kind_table(), batch, cuts, out)
    return out[:size] if size >= 0 else None


@prepared
def _write_spans(
    batch: Batch, spans: Spans, labels: Int32s, endings: Uint8s, ending_starts: Int64s, out: Uint8s
) -> int:
    """Like `_write`. Span k is followed by the bytes of ending labels[k], which `ending_starts` finds."""
    codes, starts = batch
    size, k, has_surrogate = 0, 0, False
    for row in range(len(starts) - 1):
        line_start = size
        while k < len(spans.starts) and peek(spans.starts, k) < starts[row + 1]:
            for t in range(peek(spans.starts, k), peek(spans.ends, k)):
                encoded, n_bits = utf8_of(peek(codes, t))
                for j in range(4):
                    poke(out, size + j, encoded >> (8 * j))
                size += n_bits >> 3
                has_surrogate |= (peek(codes, t) >> 11) == (0xD800 >> 11)
            for j in range(peek(ending_starts, peek(labels, k)), peek(ending_starts, peek(labels, k) + 1)):
                poke(out, size, peek(endings, j))
                size += 1
            k += 1
        size -= size > line_start  # the line feed takes the place of the last blank
        poke(out, size, _LINE_FEED)
        size += 1
    return -1 if has_surrogate else size


def spaced_words(
    words: Words, labels: np.ndarray | None = None, endings: Sequence[str] = ("",)
) -> np.ndarray | None:
    """Like `spaced_lines`, for spans that may overlap. Word k ends with endings[labels[k]], like "/NN"."""
    batch, spans = words
    labels = (
        np.zeros(len(spans.starts), np.int32) if labels is None else np.ascontiguousarray(labels, np.int32)
    )
    encoded = [f"{ending} ".encode("utf-8", "backslashreplace") for ending in endings]
    lengths = np.array([0, *map(len, encoded)], np.int64)
    n_characters = int((spans.ends - spans.starts).sum(dtype=np.int64))
    out = np.empty(_MOST_BYTES * n_characters + int(lengths[1:][labels].sum()) + len(batch.starts), np.uint8)
    all_endings = np.frombuffer(bytearray(b"".join(encoded)), np.uint8)
    size = _write_spans(batch, spans, labels, all_endings, lengths.cumsum(), out)
    return out[:size] if size >= 0 else None
