"""The kernels between Python's lists of words and a tagger.

A common word with its usual tag is the same pair each time, so READY_PAIRS keeps recent ones, as
output/strings.py keeps strings. A pair holds its two strings, so their addresses identify it.
The GIL guards the table.

    READY_PAIRS: word, tag, pair, unused, word, tag, ...
"""

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64s, Object, Uint32s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import (
    as_ucs4,
    from_bool,
    get_item,
    new_tuple,
    pause_collector,
    release,
    resume_collector,
    retain,
    set_field,
    set_item,
    text_length,
)
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.words import Spans

_SLOT_BITS = 14
_LONGEST_KEPT = 3  # longer words are new strings each time
READY_PAIRS = np.zeros(4 << _SLOT_BITS, np.int64)


@prepared_with_gil
def copy_words(words: Object, n: int, codes: Uint32s, spans: Spans) -> None:
    """Write a list of n strings one after another. There must be room for them."""
    end = 0
    for k in range(n):
        word = get_item(words, k)
        length = text_length(word)
        as_ucs4(word, codes[end:].ctypes.data, length, 0)
        poke(spans.starts, k, end)
        end += length
        poke(spans.ends, k, end)


@inline
def _pair(ready: np.ndarray, word: int, tag: int) -> int:
    """A new reference to (word, tag), or 0 if memory has run out."""
    place = 4 * (
        (times(word ^ (tag << 20), 0x2545F4914F6CDD1D) >> (64 - _SLOT_BITS)) & ((1 << _SLOT_BITS) - 1)
    )
    if (peek(ready, place) == word) & (peek(ready, place + 1) == tag):
        retain(peek(ready, place + 2))
        return peek(ready, place + 2)
    pair = new_tuple(2)
    if pair:
        retain(word)
        retain(tag)
        set_field(pair, 0, word)
        set_field(pair, 1, tag)
        if text_length(word) <= _LONGEST_KEPT:
            displaced = peek(ready, place + 2)
            retain(pair)
            poke(ready, place, word)
            poke(ready, place + 1, tag)
            poke(ready, place + 2, pair)
            release(displaced)
    return pair


@prepared_with_gil
def pair_up(ready: Int64s, lists: Object, firsts: Int64s, numbers: Int32s, tags: Object) -> Object:
    """Replace word k of the lists by (word, tags[numbers[k]]). List j starts with word firsts[j]."""
    was_collecting, pair = pause_collector(), 1
    for j in range(len(firsts) - 1):
        words = get_item(lists, j)
        for k in range(firsts[j], firsts[j + 1] if pair else 0):
            pair = _pair(ready, get_item(words, k - firsts[j]), get_item(tags, peek(numbers, k)))
            if not pair:
                break
            set_item(words, k - firsts[j], pair)
    if was_collecting:
        resume_collector()
    return from_bool(True) if pair else 0
