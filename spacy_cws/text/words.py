"""From cuts to the spans of words, and the value that holds a batch with its words."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int32s, Uint8s, Uint32s
from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table

_AFTER_ALL = 1 << 62


class Spans(NamedTuple):
    """Span k is codes[starts[k] : ends[k]] of a batch."""

    starts: Int32s
    ends: Int32s

    @classmethod
    def with_capacity(cls, n: int) -> "Spans":
        return cls(np.empty(n, np.int32), np.empty(n, np.int32))

    def first(self, count: int) -> "Spans":
        return Spans(self.starts[:count], self.ends[:count])


@prepared
def list_words(kinds: Uint8s, codes: Uint32s, cuts: Uint8s, start: int, end: int, out: Spans) -> int:
    """Write the words of codes[start:end], and return how many there are. Whitespace between cuts is no word.

    `out` must hold one more than there are characters. Each position is written, and only some are kept.
    """
    n_pieces = 0
    for t in range(start, end + 1):
        poke(out.starts, n_pieces, t)
        n_pieces += peek(cuts, t)
    count = 0
    for k in range(n_pieces - 1):
        first = peek(out.starts, k)
        poke(out.ends, count, peek(out.starts, k + 1))
        poke(out.starts, count, first)
        count += peek(kinds, peek(codes, first)) != SPACE
    return count


@inline
def _order(spans: Spans, k: int, count: int) -> int:
    return (peek(spans.starts, k) << 32) | peek(spans.ends, k) if k < count else _AFTER_ALL


@subroutine
def unite(first: Spans, n_first: int, second: Spans, n_second: int, out: Spans) -> int:
    """Of two lists that go by start and end, one such list with no span twice.

    Return its length, or -1 if `out` is too small.
    """
    if n_first + n_second > len(out.starts):
        return -1
    i = j = count = 0
    while i < n_first or j < n_second:
        one, other = _order(first, i, n_first), _order(second, j, n_second)
        poke(out.starts, count, min(one, other) >> 32)
        poke(out.ends, count, min(one, other))
        i, j, count = i + (one <= other), j + (other <= one), count + 1
    return count


def word_spans(codes: np.ndarray, cuts: np.ndarray) -> Spans:
    """The words of all the texts of a batch."""
    spans = Spans.with_capacity(len(codes))
    return spans.first(list_words(kind_table(), codes, cuts, MARGIN, len(codes) - MARGIN, spans))


class Words(NamedTuple):
    """A batch and the words of all its texts, in order. Tags, entities and counts are all made from this."""

    batch: Batch
    spans: Spans

    @classmethod
    def of(cls, batch: Batch, cuts: np.ndarray) -> "Words":
        return cls(batch, word_spans(batch.codes, cuts))

    def firsts(self) -> np.ndarray:
        """int64[texts + 1]: text k has the words firsts[k] to firsts[k + 1] - 1."""
        return np.asarray(self.spans.starts.searchsorted(self.batch.starts.astype(np.int32)), np.int64)
