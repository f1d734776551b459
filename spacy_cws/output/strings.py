"""Words as Python strings, made inside the kernels."""

import numpy as np

from spacy_cws.native.jit import inline, kernel, object_kernel, subroutine
from spacy_cws.native.python_api import get_item, new_list, release, retain, set_item, substring
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table

# Making and freeing a string costs more than finding the word did, so the latest string for each word of
# up to three characters is kept here, by a hash of its key: key and object in turn. The GIL guards it.
_SLOT_BITS = 16
READY_STRINGS = np.zeros(2 << _SLOT_BITS, np.int64)
_KEY_MASKS = np.array([0, (1 << 21) - 1, (1 << 42) - 1, (1 << 63) - 1, 0])


@inline
def cut_positions(cuts: np.ndarray, start: int, end: int, bounds: np.ndarray) -> int:
    """Write the cuts from `start` to `end`, both included, and return how many pieces they make."""
    count = 0
    for t in range(start, end + 1):
        poke(bounds, count, t)
        count += peek(cuts, t)
    return count - 1


@inline
def _ready_place(codes: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """A short word's key, which is its characters, each plus 1; for a longer word 0. And its place."""
    packed = peek(codes, start) + 1 | peek(codes, start + 1) + 1 << 21 | peek(codes, start + 2) + 1 << 42
    key = packed & peek(_KEY_MASKS, min(end - start, 4))
    return key, times(key, 0x2545F4914F6CDD1D) >> 63 - _SLOT_BITS & (2 << _SLOT_BITS) - 2


@subroutine
def word_list(
    kinds: np.ndarray, ready: np.ndarray, text: int, codes: np.ndarray, bounds: np.ndarray, n_pieces: int
) -> int:
    """A new list of the pieces that are not whitespace. bounds[0] is where the text starts in `codes`."""
    n_words, offset = 0, peek(bounds, 0)
    for k in range(n_pieces):
        n_words += peek(kinds, peek(codes, peek(bounds, k))) != SPACE
        prefetch(ready, _ready_place(codes, peek(bounds, k), peek(bounds, k + 1))[1])
    words, filled = new_list(n_words), 0
    for k in range(n_pieces if words else 0):
        start, end = peek(bounds, k), peek(bounds, k + 1)
        if n_words < n_pieces and peek(kinds, peek(codes, start)) == SPACE:
            continue
        key, place = _ready_place(codes, start, end)
        word = peek(ready, place + 1)
        if (peek(ready, place) == key) & (key != 0):
            retain(word)
        else:
            displaced, word = word, substring(text, start - offset, end - offset)
            if not word:
                return 0
            if key:
                retain(word)
                poke(ready, place, key)
                poke(ready, place + 1, word)
                release(displaced)
        set_item(words, filled, word)
        filled += 1
    return words


@object_kernel
def _fill_lists(
    kinds: np.ndarray,
    ready: np.ndarray,
    texts: int,
    codes: np.ndarray,
    starts: np.ndarray,
    cuts: np.ndarray,
    out: int,
) -> None:
    bounds = np.empty(len(codes), np.int32)
    for k in range(len(starts) - 1):
        n_pieces = cut_positions(cuts, starts[k], starts[k + 1] - MARGIN, bounds)
        words = word_list(kinds, ready, get_item(texts, k), codes, bounds, n_pieces)
        if not words:
            raise MemoryError
        set_item(out, k, words)


def word_lists(texts: list[str], batch: Batch, cuts: np.ndarray) -> list[list[str]]:
    """`batch` must be that of `texts`, a list that no one else holds."""
    lists: list = [None] * len(texts)
    _fill_lists(kind_table(), READY_STRINGS, id(texts), batch.codes, batch.starts, cuts, id(lists))
    return lists


@kernel
def word_spans(kinds: np.ndarray, codes: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """int32[2, words]: where each word starts and ends, counted from the start of the batch's first text."""
    bounds = np.empty(len(codes), np.int32)
    n_pieces = cut_positions(cuts, MARGIN, len(codes) - MARGIN, bounds)
    spans, count = np.empty((2, n_pieces), np.int32), 0
    for k in range(n_pieces):
        spans[0, count], spans[1, count] = bounds[k] - MARGIN, bounds[k + 1] - MARGIN
        count += kinds[codes[bounds[k]]] != SPACE
    return spans[:, :count]
