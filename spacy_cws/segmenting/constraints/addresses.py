"""Scanners for e-mail addresses and URLs.

Each is called at the sign that gives the address away (`@`, `://`, a dot), looks back no further than
`floor`, and returns (start, end), empty if there is no address. A scan that fails is short and one
that succeeds is never repeated, so time is linear whatever the text.
"""

import numpy as np

from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.segmenting.constraints.runs import COLON, DOT, HYPHEN, SLASH, half_width

AT, _QUESTION, _HASH = b"@?#"
_MAX_NAME = 255
_MAX_LABEL = 8


def _packed(words: str) -> np.ndarray:
    return np.array([int.from_bytes(word.encode(), "big") for word in words.split()], np.int64)


_WWW = int(_packed("www")[0])
_SCHEMES = _packed("https http ftp")
# A bare host counts as a URL only under one of these, as "a.b" is more often something else.
_TOP_LEVEL_DOMAINS = _packed(
    "com org net edu gov mil int info biz io ai app dev xyz top site tech club vip wiki online shop link "
    "me tv cc co ly be gl im fm to so cn hk tw mo sg my jp kr us uk de fr ru ca au nz in it es nl ch eu"
)

_LETTER, _DIGIT, _HOST, _MAILBOX, _PATH, _TRAILING = 1, 2, 4, 8, 16, 32


def _ascii_roles() -> np.ndarray:
    roles = np.zeros(128, np.int64)
    letters = bytes(range(65, 91)) + bytes(range(97, 123))
    for characters, role in [
        (letters, _LETTER | _HOST | _MAILBOX | _PATH),
        (b"0123456789", _DIGIT | _HOST | _MAILBOX | _PATH),
        (b"-._", _HOST | _MAILBOX | _PATH),
        (b"+%", _MAILBOX | _PATH),
        (b"~:/?#[]@!$&'()*,;=", _PATH),
        (b".,;:!?'*([~@", _TRAILING),
    ]:
        roles[list(characters)] |= role
    return roles


_ROLES = _ascii_roles()


@inline
def _ascii(codes: np.ndarray, i: int, wide: bool) -> int:
    """The ASCII character at i, or 0. Full-width forms count only in a full-width address."""
    code = half_width(codes[i]) if wide else signed(codes[i])
    return code if code < 128 else 0


@subroutine
def _has(codes: np.ndarray, i: int, wide: bool, role: int) -> bool:
    return _ROLES[_ascii(codes, i, wide)] & role != 0


@subroutine
def _label(codes: np.ndarray, start: int, end: int) -> int:
    """A few letters in lower case, packed as `_packed` does."""
    packed = 0
    for i in range(start, end):
        packed = packed << 8 | (half_width(codes[i]) | 32)
    return packed


@subroutine
def _name_start(codes: np.ndarray, end: int, floor: int, wide: bool, role: int) -> int:
    start = end
    while start > max(floor, end - _MAX_NAME) and _has(codes, start - 1, wide, role):
        if _ascii(codes, start - 1, wide) == DOT and _ascii(codes, start, wide) == DOT:
            break
        start -= 1
    while start < end and not _has(codes, start, wide, _LETTER | _DIGIT):
        start += 1
    return start


@subroutine
def _host_end(codes: np.ndarray, start: int, wide: bool) -> int:
    end = start
    while _has(codes, end, wide, _HOST):
        if _ascii(codes, end, wide) == DOT and not _has(codes, end + 1, wide, _LETTER | _DIGIT):
            break
        end += 1
    while end > start and _ascii(codes, end - 1, wide) == HYPHEN:
        end -= 1
    return end


@subroutine
def _is_scheme_sign(codes: np.ndarray, i: int) -> bool:
    return (
        half_width(codes[i]) == COLON
        and half_width(codes[i + 1]) == SLASH
        and half_width(codes[i + 2]) == SLASH
    )


@subroutine
def _path_end(codes: np.ndarray, start: int, wide: bool) -> int:
    """Up to a foreign character, a bracket that closes an outer one, or the next URL of a list."""
    end, depth, opened = start, 0, start
    while _has(codes, end, wide, _PATH):
        code = _ascii(codes, end, wide)
        if code in (40, 91):
            opened = end if depth == 0 else opened
            depth += 1
        elif code in (41, 93):
            if depth == 0:
                break
            depth -= 1
        elif code in (44, 59):
            colon = end + 1
            while colon < end + _MAX_LABEL and _has(codes, colon, wide, _LETTER):
                colon += 1
            if _is_scheme_sign(codes, colon):
                break
        end += 1
    end = opened if depth else end
    while end > start and _has(codes, end - 1, wide, _TRAILING):
        end -= 1
    return end


@subroutine
def _after_host(codes: np.ndarray, end: int, wide: bool) -> int:
    if _ascii(codes, end, wide) == COLON and _has(codes, end + 1, wide, _DIGIT):
        end += 1
        while _has(codes, end, wide, _DIGIT):
            end += 1
    return _path_end(codes, end, wide) if _ascii(codes, end, wide) in (SLASH, _QUESTION, _HASH) else end


@subroutine
def email_at(codes: np.ndarray, at: int, floor: int) -> tuple[int, int]:
    wide = codes[at - 1] > 127
    start = _name_start(codes, at, floor, wide, _MAILBOX)
    end = _host_end(codes, at + 1, wide)
    for i in range(at + 2, end):
        if start < at and half_width(codes[i]) == DOT:
            return start, end
    return at, at


@subroutine
def url_at_colon(codes: np.ndarray, colon: int, floor: int) -> tuple[int, int]:
    """scheme://[user[:password]@]host[:port][/path]"""
    wide = codes[colon - 1] > 127
    if not _is_scheme_sign(codes, colon):
        return colon, colon
    start = _name_start(codes, colon, floor, wide, _LETTER | _DIGIT)
    for scheme in _SCHEMES:
        for length in range(3, min(colon - start, 5) + 1):
            if _label(codes, colon - length, colon) == scheme and half_width(codes[start]) | 32 != ord("s"):
                start = colon - length
    host = end = colon + 3
    while _has(codes, end, wide, _MAILBOX) or (_ascii(codes, end, wide) == COLON and end < host + _MAX_NAME):
        end += 1
    if _ascii(codes, end, wide) == AT:
        host = end + 1
    if codes[host] == 91:  # an IPv6 address in brackets
        end = _path_end(codes, host, wide)
    else:
        end = _after_host(codes, _host_end(codes, host, wide), wide)
    return (start, end) if start < colon and end > colon + 3 else (colon, colon)


@subroutine
def url_at_dot(codes: np.ndarray, dot: int, floor: int) -> tuple[int, int]:
    """www.host[/path], or a host under a well-known top-level domain."""
    wide = codes[dot - 1] > 127
    if not _has(codes, dot + 1, wide, _LETTER | _DIGIT):
        return dot, dot
    if dot - 3 >= floor and _label(codes, dot - 3, dot) == _WWW:
        start = dot - 3
    else:
        end = dot + 1
        while end < dot + _MAX_LABEL and _has(codes, end, wide, _LETTER | _DIGIT):
            end += 1
        domain = _label(codes, dot + 1, end)
        known = False
        for candidate in _TOP_LEVEL_DOMAINS:
            known |= candidate == domain
        # "The end.It was" holds no host: a domain is not capitalised.
        if not known or (half_width(codes[dot + 1]) < 97 <= half_width(codes[dot + 2])):
            return dot, dot
        start = _name_start(codes, dot, floor, wide, _HOST)
    if start == dot:
        return dot, dot
    end = dot
    while end < dot + _MAX_NAME and _has(codes, end, wide, _MAILBOX):
        end += 1
    if _ascii(codes, end, wide) == AT:  # the dot is in a mailbox's name
        return dot, dot
    return start, _after_host(codes, _host_end(codes, dot, wide), wide)
