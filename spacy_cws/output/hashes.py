"""Tokens as spaCy's string hashes, from which it builds a Doc several times faster than from strings."""

import numpy as np

from spacy_cws.native.jit import inline, subroutine, unsigned
from spacy_cws.native.python_api import from_bool, from_unsigned, new_list, release, set_item
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek
from spacy_cws.text.batch import MARGIN
from spacy_cws.text.utf8 import utf8_of
from spacy_cws.text.words import Spans

_M = 0xC6A4A7935BD1E995 - (1 << 64)
_BLANK = ord(" ")


@inline
def _fold(value: int) -> int:
    return value ^ ((value >> 47) & 0x1FFFF)  # as an unsigned shift would


@subroutine
def string_hash(codes: np.ndarray, start: int, end: int) -> int:
    """Austin Appleby's MurmurHash64A of the UTF-8, with seed 1."""
    n_bits = 0
    for t in range(start, end):
        n_bits += utf8_of(peek(codes, t))[1]
    state, block, filled = 1 ^ times(n_bits >> 3, _M), 0, 0
    for t in range(start, end):
        encoded, size = utf8_of(peek(codes, t))
        block |= encoded << filled
        filled += size
        if filled >= 64:
            state = times(state ^ times(_fold(times(block, _M)), _M), _M)
            filled -= 64
            block = encoded >> (size - filled)
    return _fold(times(_fold(times(state ^ block, _M) if filled else state), _M))


@inline
def _token_hash(codes: np.ndarray, start: int, end: int) -> int:
    """`string_hash`. Most tokens are one or two characters of three bytes each, and need no loop."""
    first, last, length = peek(codes, start), peek(codes, end - 1), end - start
    if (length > 2) | (min(first, last) < 0x800) | (max(first, last) >= 0x10000):
        return string_hash(codes, start, end)
    block = utf8_of(first)[0] | (utf8_of(last)[0] << 24) * (length - 1)
    return _fold(times(_fold(times(1 ^ times(3 * length, _M) ^ block, _M)), _M))


@inline
def _token_after(codes: np.ndarray, spans: Spans, count: int, k: int, done: int) -> tuple[int, int, bool]:
    """For the token at `done`, with word k next: its end, the next word, and whether a space follows."""
    start = peek(spans.starts, k) if k < count else len(codes) - MARGIN
    if done < start:  # whitespace
        return start, k, False
    return peek(spans.ends, k), k + 1, peek(codes, peek(spans.ends, k)) == _BLANK


@subroutine
def token_lists(codes: np.ndarray, spans: Spans, count: int) -> int:
    """A new list [hashes, spaces] of the tokens of `pipeline.tokenizer.tokens_of`, or 0 if memory is out."""
    k, done, n_tokens = 0, MARGIN, 0
    while done < len(codes) - MARGIN:
        end, k, has_space = _token_after(codes, spans, count, k, done)
        done, n_tokens = end + has_space, n_tokens + 1
    both, hashes, spaces = new_list(2), new_list(n_tokens), new_list(n_tokens)
    if not (both and hashes and spaces):
        for made in (both, hashes, spaces):
            release(made)
        return 0
    set_item(both, 0, hashes)
    set_item(both, 1, spaces)
    k, done = 0, MARGIN
    for token in range(n_tokens):
        end, k, has_space = _token_after(codes, spans, count, k, done)
        key = from_unsigned(unsigned(_token_hash(codes, done, end)))
        if not key:
            release(both)
            return 0
        set_item(hashes, token, key)
        set_item(spaces, token, from_bool(has_space))
        done = end + has_space
    return both
