"""UTF-8 in kernels."""

from spacy_cws.native.jit import inline


@inline
def _six_bits(code: int, group: int, byte: int) -> int:
    """A group of six bits, counted from the code's low end, moved into a byte of the result."""
    return ((code >> (6 * group)) & 63) << (8 * byte)


@inline
def utf8_of(code: int) -> tuple[int, int]:
    """A character's bytes, the first lowest, and how many bits they take."""
    if code < 0x80:
        return code, 8
    if code < 0x800:
        return 0x80C0 | (code >> 6) | _six_bits(code, 0, 1), 16
    if code < 0x10000:
        return 0x8080E0 | (code >> 12) | _six_bits(code, 1, 1) | _six_bits(code, 0, 2), 24
    return 0x808080F0 | (code >> 18) | _six_bits(code, 2, 1) | _six_bits(code, 1, 2) | _six_bits(
        code, 0, 3
    ), 32
