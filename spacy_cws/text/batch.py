"""Several texts as one array of code points, the form in which all kernels take text."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Line feeds before and after each text: kernels look this far around a character without a check,
# and no feature of one text reaches the next.
MARGIN = 3
PAD = ord("\n")

# What is known of the gap before a character. `cuts` arrays hold 1 where a word starts, else 0.
FREE, CUT, JOIN = 0, 1, 2


def code_points(text: str) -> np.ndarray:
    return np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.uint32)


class Batch(NamedTuple):
    """Text k is codes[starts[k] : starts[k + 1] - MARGIN], and starts[-1] == len(codes)."""

    codes: np.ndarray
    starts: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Batch":
        starts = np.cumsum([MARGIN, *(len(text) + MARGIN for text in texts)], dtype=np.int64)
        return cls(code_points((chr(PAD) * MARGIN).join(["", *texts, ""])), starts)

    def text(self, k: int) -> str:
        codes = self.codes[self.starts[k] : self.starts[k + 1] - MARGIN]
        return codes.tobytes().decode("utf-32-le", "surrogatepass")

    def slice(self, first: int, last: int) -> tuple["Batch", slice]:
        """Texts first to last - 1, and the part of any per-character array that goes with them."""
        part = slice(int(self.starts[first]) - MARGIN, int(self.starts[last]))
        return Batch(self.codes[part], self.starts[first : last + 1] - part.start), part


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
