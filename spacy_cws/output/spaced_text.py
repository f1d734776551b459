"""Segmented lines as the bytes of a file, with no Python string for a word."""

import numpy as np

from spacy_cws.native.arrays import Uint8s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table
from spacy_cws.text.utf8 import utf8_of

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
