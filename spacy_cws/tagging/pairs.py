"""Tagged words as Python objects, made inside a kernel.

A common word with its usual tag is the same pair each time, so READY_PAIRS keeps recent ones, as
output/strings.py keeps strings, and by the same keys. A pair holds its tag, so the tag's address identifies
it. The GIL guards the table.

    READY_PAIRS: key, tag, pair, unused, key, tag, ...
"""

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64s, Object, Uint32s, aligned_zeros
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import (
    get_item,
    new_list,
    new_tuple,
    pause_collector,
    release,
    resume_collector,
    retain,
    set_field,
    set_item,
    untrack,
)
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.output.strings import READY_STRINGS, ready_place, word_string
from spacy_cws.text.words import Spans, Words

_SLOT_BITS = 16
READY_PAIRS = aligned_zeros((4 << _SLOT_BITS,), np.int64)


@inline
def _pair_place(codes: np.ndarray, spans: Spans, numbers: np.ndarray, k: int) -> tuple[int, int]:
    """Word k's key, or 0 for a long word, and the place in READY_PAIRS for it with its tag."""
    key, _ = ready_place(codes, peek(spans.starts, k), peek(spans.ends, k))
    mixed = times(key ^ (peek(numbers, k) << 15), 0x2545F4914F6CDD1D)
    return key, 4 * ((mixed >> (64 - _SLOT_BITS)) & ((1 << _SLOT_BITS) - 1))


@inline
def _new_pair(word: int, tag: int) -> int:
    """Takes over the reference to `word`. Return 0 if memory has run out."""
    pair = new_tuple(2) if word else 0
    if not pair:
        release(word)
        return 0
    retain(tag)
    set_field(pair, 0, word)
    set_field(pair, 1, tag)
    untrack(pair)
    return pair


@subroutine
def _pair_list(
    ready: np.ndarray,
    strings: np.ndarray,
    text: int,
    offset: int,
    codes: np.ndarray,
    spans: Spans,
    numbers: np.ndarray,
    tags: int,
) -> int:
    """A new list, or 0 if memory runs out. `text` is the string that begins at codes[offset]."""
    for k in range(len(numbers)):
        prefetch(ready, _pair_place(codes, spans, numbers, k)[1])
    pairs = new_list(len(numbers))
    for k in range(len(numbers)):  # the kept pair is touched whether it is used or displaced
        key, place = _pair_place(codes, spans, numbers, k)
        prefetch(ready, (peek(ready, place + 2) - signed(ready.ctypes.data)) >> 3)
        _, string_place = ready_place(codes, peek(spans.starts, k), peek(spans.ends, k))
        prefetch(strings, string_place * (peek(ready, place) != key))
    for k in range(len(numbers) if pairs else 0):
        (key, place), tag = _pair_place(codes, spans, numbers, k), get_item(tags, peek(numbers, k))
        pair = peek(ready, place + 2)
        if (peek(ready, place) == key) & (peek(ready, place + 1) == tag) & (key != 0):
            retain(pair)
        else:
            word = word_string(strings, text, offset, codes, peek(spans.starts, k), peek(spans.ends, k))
            displaced, pair = pair, _new_pair(word, tag)
            if not pair:
                release(pairs)
                return 0
            if key:
                retain(pair)
                poke(ready, place, key)
                poke(ready, place + 1, tag)
                poke(ready, place + 2, pair)
                release(displaced)
        set_item(pairs, k, pair)
    return pairs


@prepared_with_gil
def _pair_lists(
    ready: Int64s,
    strings: Int64s,
    texts: Object,
    offsets: Int64s,
    codes: Uint32s,
    spans: Spans,
    firsts: Int64s,
    numbers: Int32s,
    tags: Object,
) -> Object:
    was_collecting = pause_collector()  # a collection may run any code, and that may want the tables
    lists = new_list(len(firsts) - 1)
    for j in range(len(firsts) - 1 if lists else 0):
        a, b = firsts[j], firsts[j + 1]
        own = Spans(spans.starts[a:b], spans.ends[a:b])
        pairs = _pair_list(ready, strings, get_item(texts, j), offsets[j], codes, own, numbers[a:b], tags)
        if not pairs:
            release(lists)
            lists = 0
            break
        set_item(lists, j, pairs)
    if was_collecting:
        resume_collector()
    return lists


def pair_lists(
    texts: list[str], words: Words, firsts: np.ndarray, numbers: np.ndarray, tags: list[str]
) -> list:
    """For each text, its (word, tags[number]). Text j has the words firsts[j] to firsts[j + 1] - 1."""
    (codes, offsets), spans = words
    return _pair_lists(READY_PAIRS, READY_STRINGS, texts, offsets, codes, spans, firsts, numbers, tags)
