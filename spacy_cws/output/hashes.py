"""Tokens as spaCy's string hashes, from which it builds a Doc several times faster than from strings."""

import numpy as np

from spacy_cws.native.jit import inline, subroutine, unsigned
from spacy_cws.native.python_api import from_bool, from_unsigned, new_list, set_item
from spacy_cws.native.table import times
from spacy_cws.native.vector import peek
from spacy_cws.text.kinds import SPACE

_M = 0xC6A4A7935BD1E995 - (1 << 64)
_BLANK = ord(" ")


@inline
def _fold(value: int) -> int:
    return value ^ (value >> 47 & 0x1FFFF)


@inline
def _utf8(code: int) -> tuple[int, int]:
    """A character's bytes, the first lowest, and how many bits they take."""
    if code < 0x80:
        return code, 8
    if code < 0x800:
        return 0x80C0 | code >> 6 | (code & 63) << 8, 16
    if code < 0x10000:
        return 0x8080E0 | code >> 12 | (code >> 6 & 63) << 8 | (code & 63) << 16, 24
    return 0x808080F0 | code >> 18 | (code >> 12 & 63) << 8 | (code >> 6 & 63) << 16 | (code & 63) << 24, 32


@subroutine
def string_hash(codes: np.ndarray, start: int, end: int) -> int:
    """Austin Appleby's MurmurHash64A of the UTF-8, with seed 1."""
    n_bits = 0
    for t in range(start, end):
        n_bits += _utf8(peek(codes, t))[1]
    state, block, filled = 1 ^ times(n_bits >> 3, _M), 0, 0
    for t in range(start, end):
        encoded, size = _utf8(peek(codes, t))
        block |= encoded << filled
        filled += size
        if filled >= 64:
            state = times(state ^ times(_fold(times(block, _M)), _M), _M)
            filled -= 64
            block = encoded >> (size - filled)
    return _fold(times(_fold(times(state ^ block, _M) if filled else state), _M))


@inline
def _next_token(
    kinds: np.ndarray, codes: np.ndarray, bounds: np.ndarray, n_pieces: int, k: int
) -> tuple[int, bool]:
    """The piece before which the token at piece k ends, and whether that piece is its trailing space."""
    if peek(kinds, peek(codes, peek(bounds, k))) != SPACE:
        return k + 1, peek(codes, peek(bounds, k + 1)) == _BLANK
    while k < n_pieces and peek(kinds, peek(codes, peek(bounds, k))) == SPACE:
        k += 1
    return k, False


@subroutine
def fill_tokens(kinds: np.ndarray, codes: np.ndarray, bounds: np.ndarray, n_pieces: int, out: int) -> bool:
    """Set out[0] and out[1] to the tokens of `pipeline.tokenizer.tokens_of`. False if memory runs out."""
    k = n_tokens = 0
    while k < n_pieces:
        end, has_space = _next_token(kinds, codes, bounds, n_pieces, k)
        k, n_tokens = end + has_space, n_tokens + 1
    hashes, spaces = new_list(n_tokens), new_list(n_tokens)
    if not hashes or not spaces:
        return False
    k = 0
    for token in range(n_tokens):
        end, has_space = _next_token(kinds, codes, bounds, n_pieces, k)
        key = from_unsigned(unsigned(string_hash(codes, peek(bounds, k), peek(bounds, end))))
        if not key:
            return False
        set_item(hashes, token, key)
        set_item(spaces, token, from_bool(has_space))
        k = end + has_space
    set_item(out, 0, hashes)
    set_item(out, 1, spaces)
    return True
