"""Words as Python objects, made inside the kernels.

Making and freeing a string costs more than finding the word did, so READY_STRINGS keeps the latest string for
each word of up to three characters. The GIL guards it. A word's key is its code points, each plus 1:

    bits 62..42 the third | 41..21 the second | 20..0 the first
    READY_STRINGS: key, string, key, string, ...

So 我们 has the key (0x4EEC + 1) << 21 | (0x6211 + 1), whose hash says at which pair to look.
"""

import numpy as np

from spacy_cws.native.arrays import Float64s, Int64s, Object, Uint8s, Uint32s
from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import (
    from_float,
    from_signed,
    get_item,
    new_list,
    new_tuple,
    pause_collector,
    release,
    resume_collector,
    retain,
    set_field,
    set_item,
    substring,
    untrack,
)
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import CODE_BITS, kind_table
from spacy_cws.text.words import Spans, list_words

# The forms of a list's items: word; (start, end); (word, start, end); (word, probability).
WORDS, SPANS, WORDS_WITH_SPANS, WORDS_WITH_PROBABILITIES = range(4)

_SLOT_BITS = 16
READY_STRINGS = np.zeros(2 << _SLOT_BITS, np.int64)
_KEY_MASKS = np.array([*((1 << (CODE_BITS * length)) - 1 for length in range(4)), 0], np.int64)
NO_PROBABILITIES = np.zeros(0)


@inline
def ready_place(codes: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """A short word's key, or 0 for a longer word, and that key's place in READY_STRINGS."""
    first, second, third = peek(codes, start) + 1, peek(codes, start + 1) + 1, peek(codes, start + 2) + 1
    three = first | (second << CODE_BITS) | (third << (2 * CODE_BITS))
    key = three & peek(_KEY_MASKS, min(end - start, 4))
    slot = (times(key, 0x2545F4914F6CDD1D) >> (64 - _SLOT_BITS)) & ((1 << _SLOT_BITS) - 1)
    return key, 2 * slot


@inline
def word_string(ready: np.ndarray, text: int, offset: int, codes: np.ndarray, start: int, end: int) -> int:
    """A new reference to codes[start:end] as a string. `text` is the string that begins at codes[offset]."""
    key, place = ready_place(codes, start, end)
    word = peek(ready, place + 1)
    if (peek(ready, place) == key) & (key != 0):
        retain(word)
        return word
    displaced, word = word, substring(text, start - offset, end - offset)
    if word and key:
        retain(word)
        poke(ready, place, key)
        poke(ready, place + 1, word)
        release(displaced)
    return word


@inline
def _fill_field(fields: int, k: int, value: int) -> int:
    """Give a new tuple a new object. Return the tuple, or release both and return 0 if either is 0."""
    if fields and value:
        set_field(fields, k, value)
        return fields
    release(fields)
    release(value)
    return 0


@inline
def _ask_for_strings(ready: np.ndarray, codes: np.ndarray, spans: Spans, count: int) -> None:
    for k in range(count):
        prefetch(ready, ready_place(codes, peek(spans.starts, k), peek(spans.ends, k))[1])


@subroutine
def word_list(ready: np.ndarray, text: int, offset: int, codes: np.ndarray, spans: Spans, count: int) -> int:
    """A new list of the first `count` spans as strings, or 0 if memory runs out."""
    _ask_for_strings(ready, codes, spans, count)
    words = new_list(count)
    for k in range(count if words else 0):
        word = word_string(ready, text, offset, codes, peek(spans.starts, k), peek(spans.ends, k))
        if not word:
            release(words)
            return 0
        set_item(words, k, word)
    return words


@prepared_with_gil
def item_list(
    form: int, ready: Int64s, text: Object, codes: Uint32s, spans: Spans, count: int, probabilities: Float64s
) -> Object:
    """The first `count` spans of a batch of one text, in a form. `probabilities` goes by a word's start."""
    if form == WORDS:
        return word_list(ready, text, MARGIN, codes, spans, count)
    _ask_for_strings(ready, codes, spans, count if form != SPANS else 0)
    items = new_list(count)
    for k in range(count if items else 0):
        start, end, size = peek(spans.starts, k), peek(spans.ends, k), 2 + (form == WORDS_WITH_SPANS)
        item = new_tuple(size)
        if form != SPANS:
            item = _fill_field(item, 0, word_string(ready, text, MARGIN, codes, start, end))
        if form == WORDS_WITH_PROBABILITIES:
            item = _fill_field(item, 1, from_float(probabilities[start]))
        else:
            item = _fill_field(item, size - 2, from_signed(start - MARGIN))
            item = _fill_field(item, size - 1, from_signed(end - MARGIN))
        if not item:
            release(items)
            return 0
        untrack(item)  # or the collector would have to find out that it is in no cycle
        set_item(items, k, item)
    return items


def items_of(
    form: int, text: str, batch: Batch, spans: Spans, probabilities: np.ndarray = NO_PROBABILITIES
) -> list:
    """`batch` must be that of `text` alone."""
    return item_list(form, READY_STRINGS, text, batch.codes, spans, len(spans.starts), probabilities)


@prepared_with_gil
def _word_lists(
    kinds: Uint8s, ready: Int64s, texts: Object, batch: Batch, cuts: Uint8s, spans: Spans
) -> Object:
    codes, starts = batch
    was_collecting = pause_collector()  # the new lists hold no cycles, and would be searched again and again
    lists = new_list(len(starts) - 1)
    for k in range(len(starts) - 1 if lists else 0):
        count = list_words(kinds, codes, cuts, starts[k], starts[k + 1] - MARGIN, spans)
        words = word_list(ready, get_item(texts, k), starts[k], codes, spans, count)
        if not words:
            release(lists)
            lists = 0
            break
        set_item(lists, k, words)
    if was_collecting:
        resume_collector()
    return lists


def word_lists(texts: list[str], batch: Batch, cuts: np.ndarray) -> list[list[str]]:
    """`batch` must be that of `texts`, a list that no one else holds."""
    return _word_lists(kind_table(), READY_STRINGS, texts, batch, cuts, Spans.with_capacity(len(cuts)))
