"""Several texts as one array of code points, the form in which all kernels take text."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.errors import InputError
from spacy_cws.native.arrays import Int64s, Object, Uint32s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared, prepared_with_gil
from spacy_cws.native.python_api import as_ucs4, get_item
from spacy_cws.native.vector import peek, poke

# Line feeds before and after each text: kernels look this far around a character without a check,
# and no feature of one text reaches the next.
MARGIN = 3
PAD = ord("\n")
MAX_TEXT_LENGTH = 50_000_000

# What is known of the gap before a character. `cuts` arrays hold 1 where a word starts, else 0.
FREE, CUT, JOIN = 0, 1, 2


def too_long(what: str) -> InputError:
    return InputError(
        f"{what} is over {MAX_TEXT_LENGTH:,} characters long. Split it, at line ends for instance"
    )


def code_points(text: str) -> np.ndarray:
    return np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.uint32)


@inline
def copy_text(text: int, codes: np.ndarray, start: int, length: int) -> None:
    """Write a Python string of this length to codes[start:], with a margin on either side."""
    for t in range(MARGIN):
        poke(codes, start - 1 - t, PAD)
        poke(codes, start + length + t, PAD)
    as_ucs4(text, codes[start:].ctypes.data, length, 0)


@prepared_with_gil
def copy_texts(texts: Object, starts: Int64s, codes: Uint32s) -> None:
    for k in range(len(starts) - 1):
        copy_text(get_item(texts, k), codes, starts[k], starts[k + 1] - MARGIN - starts[k])


@prepared
def _widen_line_ends(lines: Uint32s, codes: Uint32s, starts: Int64s) -> None:
    """Copy the lines to `codes`, with a margin for each line feed."""
    n = n_lines = 0
    for t in range(len(lines)):
        poke(codes, n, peek(lines, t))
        n += 1
        if peek(lines, t) == PAD:
            for _ in range(MARGIN - 1):
                poke(codes, n, PAD)
                n += 1
            starts[n_lines], n_lines = n, n_lines + 1


class Batch(NamedTuple):
    """Text k is codes[starts[k] : starts[k + 1] - MARGIN], and starts[-1] == len(codes)."""

    codes: Uint32s
    starts: Int64s

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Batch":
        padded = ["", *texts]
        starts = (np.fromiter(map(str.__len__, padded), np.int64, len(padded)) + MARGIN).cumsum()
        codes = np.empty(starts[-1], np.uint32)
        codes[:MARGIN] = PAD
        copy_texts(padded[1:], starts, codes)
        return cls(codes, starts)

    @classmethod
    def of_one(cls, text: str) -> "Batch":
        """The same as `of([text])`, with fewer steps."""
        n = str.__len__(text) + 2 * MARGIN
        codes, starts = np.empty(n, np.uint32), np.array((MARGIN, n), np.int64)
        copy_texts([text], starts, codes)
        return cls(codes, starts)

    @classmethod
    def of_lines(cls, block: str) -> "Batch":
        """Of the lines in a string that ends with a line feed, with no string for each."""
        lines = cls.of_one(block).codes[MARGIN - 1 : -MARGIN]  # with a line feed before the first line too
        starts = np.empty(np.count_nonzero(lines == PAD), np.int64)
        codes = np.empty(len(lines) + (MARGIN - 1) * len(starts), np.uint32)
        _widen_line_ends(lines, codes, starts)
        return cls(codes, starts)

    def text(self, k: int) -> str:
        codes = self.codes[self.starts[k] : self.starts[k + 1] - MARGIN]
        return codes.tobytes().decode("utf-32-le", "surrogatepass")

    def path(self, k: int) -> slice:
        """Text k and the line feed after it, which is what a decoder walks."""
        return slice(int(self.starts[k]), int(self.starts[k + 1]) - MARGIN + 1)

    def paths(self) -> Iterator[slice]:
        return map(self.path, range(len(self.starts) - 1))

    def part(self, first: int, last: int) -> tuple["Batch", slice]:
        """Texts first to last - 1, and the part of any per-character array that goes with them."""
        part = slice(int(self.starts[first]) - MARGIN, int(self.starts[last]))
        return Batch(self.codes[part], self.starts[first : last + 1] - part.start), part

    def chunks(self, size: int) -> Iterator[tuple["Batch", slice]]:
        """Parts of about `size` characters. A longer text is a part of its own."""
        first = 0
        while first < len(self.starts) - 1:
            last = max(int(np.searchsorted(self.starts, self.starts[first] + size, "right")) - 1, first + 1)
            yield self.part(first, last)
            first = last


def segmented_batch(sentences: Sequence[Sequence[str]]) -> tuple[Batch, np.ndarray]:
    """The sentences' texts and their gold cuts."""
    batch = Batch.of(["".join(words) for words in sentences])
    padding = [1] * MARGIN
    lengths = padding.copy()
    for words in sentences:
        lengths += map(len, words)
        lengths += padding
    cuts = np.zeros(len(batch.codes), np.uint8)
    cuts[np.cumsum(lengths) - lengths] = 1
    return batch, cuts


def gaps_of(cuts: np.ndarray) -> np.ndarray:
    """The constraints that allow these cuts and no others."""
    return (JOIN - cuts).astype(np.uint8)
