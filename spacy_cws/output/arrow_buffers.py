"""The kernels between Arrow's UTF-8 buffers and a batch."""

from spacy_cws.native.arrays import Int32s, Int64s, Uint8s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.batch import MARGIN, PAD
from spacy_cws.text.kinds import N_CODES, SPACE


@prepared
def decode_rows(data: Uint8s, offsets: Int64s, codes: Uint32s, starts: Int64s) -> int:
    """Fill a batch's codes and starts. Return the first row that is not UTF-8, or -1."""
    n = 0
    for row in range(len(offsets)):
        for _ in range(MARGIN):
            poke(codes, n, PAD)
            n += 1
        starts[row] = n
        i, end = offsets[row], offsets[min(row + 1, len(offsets) - 1)]
        while i < end:
            code, size = peek(data, i), 1
            if (code >> 4) == 0b1110 and i + 3 <= end:  # three bytes, as nearly all of Chinese has
                second, third = peek(data, i + 1) ^ 128, peek(data, i + 2) ^ 128
                code, size = ((code & 15) << 12) | (second << 6) | third, 3
                if ((second | third) > 63) | (code < 0x800):
                    return row
            elif code > 127:
                size = 2 if (code >> 5) == 0b110 else 4 if (code >> 3) == 0b11110 else 0
                if not size or i + size > end:
                    return row
                code &= 127 >> size
                for j in range(i + 1, i + size):
                    code = (code << 6) | (peek(data, j) & 63) if (peek(data, j) >> 6) == 0b10 else N_CODES
                if not (0x80 <= code < 0x800 if size == 2 else 0x10000 <= code < N_CODES):
                    return row
            poke(codes, n, code)
            i, n = i + size, n + 1
    return -1


@prepared
def split_rows(
    kinds: Uint8s,
    codes: Uint32s,
    starts: Int64s,
    cuts: Uint8s,
    data: Uint8s,
    out: Uint8s,
    word_offsets: Int32s,
    row_offsets: Int32s,
) -> None:
    """Copy `data` to `out` without the whitespace between words, and fill both levels of offsets."""
    n_words = written = copied = skipped = 0
    for row in range(len(starts) - 1):
        row_offsets[row] = n_words
        for t in range(starts[row], starts[row + 1] - MARGIN):
            code = peek(codes, t)
            size = 1 + (code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF)
            if (peek(kinds, code) == SPACE) & (peek(cuts, t) == 1):
                for j in range(copied, written):
                    poke(out, j, peek(data, j + skipped))
                copied, skipped = written, skipped + size
            else:
                poke(word_offsets, n_words, written)
                n_words, written = n_words + peek(cuts, t), written + size
    for j in range(copied, written):
        poke(out, j, peek(data, j + skipped))
    row_offsets[len(starts) - 1], word_offsets[n_words] = n_words, written
