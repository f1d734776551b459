"""Words as Python strings, made inside the kernels."""

import numpy as np

from spacy_cws.native.jit import inline, kernel, object_kernel, subroutine
from spacy_cws.native.python_api import get_item, new_list, retain, set_item, substring
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table

# Nearly half of all words are one character. Each of those strings is made once, and kept here for good.
CHARACTER_STRINGS = np.zeros(1 << 16, np.intp)


@inline
def cut_positions(cuts: np.ndarray, start: int, end: int, bounds: np.ndarray) -> int:
    """Write the cuts from `start` to `end`, both included, and return how many pieces they make."""
    count = 0
    for t in range(start, end + 1):
        poke(bounds, count, t)
        count += peek(cuts, t)
    return count - 1


@subroutine
def word_list(
    kinds: np.ndarray, strings: np.ndarray, text: int, codes: np.ndarray, bounds: np.ndarray, n_pieces: int
) -> int:
    """A new list of the pieces that are not whitespace. bounds[0] is where the text starts in `codes`."""
    n_words, offset = 0, peek(bounds, 0)
    for k in range(n_pieces):
        n_words += peek(kinds, peek(codes, peek(bounds, k))) != SPACE
    words, filled = new_list(n_words), 0
    for k in range(n_pieces if words else 0):
        start, end = peek(bounds, k), peek(bounds, k + 1)
        code = peek(codes, start)
        if peek(kinds, code) != SPACE:
            is_kept = (end - start == 1) & (code < len(strings))
            word = peek(strings, code) if is_kept else 0
            if not word:
                word = substring(text, start - offset, end - offset)
                if not word:
                    return 0
                if is_kept:
                    poke(strings, code, word)
            if is_kept:
                retain(word)
            set_item(words, filled, word)
            filled += 1
    return words


@object_kernel
def _fill_lists(
    kinds: np.ndarray,
    strings: np.ndarray,
    texts: int,
    codes: np.ndarray,
    starts: np.ndarray,
    cuts: np.ndarray,
    out: int,
) -> None:
    bounds = np.empty(len(codes), np.int32)
    for k in range(len(starts) - 1):
        n_pieces = cut_positions(cuts, starts[k], starts[k + 1] - MARGIN, bounds)
        words = word_list(kinds, strings, get_item(texts, k), codes, bounds, n_pieces)
        if not words:
            raise MemoryError
        set_item(out, k, words)


def word_lists(texts: list[str], batch: Batch, cuts: np.ndarray) -> list[list[str]]:
    """`batch` must be that of `texts`, a list that no one else holds."""
    lists: list = [None] * len(texts)
    _fill_lists(kind_table(), CHARACTER_STRINGS, id(texts), batch.codes, batch.starts, cuts, id(lists))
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
