"""Scanners for runs that stay whole: words, numbers, times, dates and versions.

Each takes the code points, their kinds and a position, and returns where its run ends, or that
position if there is none. The margin of a batch stops every scan.
"""

import numpy as np

from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.text.kinds import DIGIT, LETTER, SYLLABLE

DOT, COMMA, COLON, SLASH, HYPHEN, PERCENT, PLUS = b".,:/-%+"
APOSTROPHE, AMPERSAND, UNDERSCORE, ZERO = b"'&_0"
_RATIO, _PER_MILLE, _PER_MYRIAD, _RIGHT_QUOTE, _SOFT_HYPHEN = map(ord, "∶‰‱’\u00ad")
_TRUE_HYPHEN, _UNBREAKABLE_HYPHEN = 0x2010, 0x2011
_NET, _SHARP_LANGUAGES, _SHARP = np.array(list(b"net")), tuple(b"cfjq"), ord("#")
_LOWER_CASE = 32  # the bit that makes an ASCII letter small
_SIDES, _SHAPES = tuple(b"LR"), tuple(b"RSC")


@inline
def half_width(code: int) -> int:
    """The ASCII character behind a full-width one."""
    return signed(code) - 0xFEE0 if 0xFF01 <= code <= 0xFF5E else signed(code)


@inline
def is_alphanumeric(kind: int) -> bool:
    return (kind == LETTER) | (kind == DIGIT)


@subroutine
def _digits_end(kinds: np.ndarray, i: int) -> int:
    while kinds[i] == DIGIT:
        i += 1
    return i


@subroutine
def _groups_end(codes: np.ndarray, kinds: np.ndarray, i: int, separator: int, fewest: int, most: int) -> int:
    """Past every further `separator` that is followed by `fewest` to `most` digits."""
    while half_width(codes[i]) == separator:
        end = _digits_end(kinds, i + 1)
        if not fewest <= end - i - 1 <= most:
            break
        i = end
    return i


@subroutine
def is_bracket_escape(codes: np.ndarray, i: int) -> bool:
    """-LRB-, -RSB- and the like, which stand for brackets in text from a Penn-style treebank."""
    if codes[i] != HYPHEN or signed(codes[i + 1]) not in _SIDES or signed(codes[i + 2]) not in _SHAPES:
        return False
    return codes[i + 3] == ord("B") and codes[i + 4] == HYPHEN


@subroutine
def word_end(codes: np.ndarray, kinds: np.ndarray, i: int) -> int:
    """Numba, MP3, don't, Wi-Fi, COVID-19, AT&T, snake_case, Node.js, U.S.A, or kana and hangul."""
    if kinds[i] == SYLLABLE:
        while kinds[i] == SYLLABLE:
            i += 1
        return i
    while True:
        start = i
        while is_alphanumeric(kinds[i]):
            i += 1
        link, following = half_width(codes[i]), kinds[i + 1]
        if link == DOT:
            # A capital after a full stop begins a sentence, unless both sides are initials.
            is_initial = i - start == 1 and kinds[i + 2] != LETTER
            linked = following == LETTER and (97 <= half_width(codes[i + 1]) <= 122 or is_initial)
        elif link in (APOSTROPHE, _RIGHT_QUOTE, AMPERSAND, _SOFT_HYPHEN):
            linked = following == LETTER
        else:
            linked = link in (HYPHEN, UNDERSCORE, _TRUE_HYPHEN, _UNBREAKABLE_HYPHEN)
            linked = linked and is_alphanumeric(following) and not is_bracket_escape(codes, i)
        if not linked:
            return i
        i += 1


@subroutine
def _is_dot_net(codes: np.ndarray, kinds: np.ndarray, i: int) -> bool:
    if half_width(codes[i]) != DOT or kinds[i - 1] == DIGIT or half_width(codes[i - 1]) == DOT:
        return False
    for k in range(len(_NET)):
        if (half_width(codes[i + 1 + k]) | _LOWER_CASE) != _NET[k]:
            return False
    return kinds[i + 1 + len(_NET)] != LETTER


@subroutine
def programming_name(codes: np.ndarray, kinds: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """The word from `start` to `end` with the signs that belong to it: C++, g++, C#, F#, .NET, ASP.NET."""
    if _is_dot_net(codes, kinds, start - 1):
        return start - 1, end
    if kinds[end - 1] != LETTER:
        return start, end
    if _is_dot_net(codes, kinds, end):
        return start, word_end(codes, kinds, end + 1)
    if half_width(codes[end]) == PLUS and half_width(codes[end + 1]) == PLUS:
        return start, end + 2
    is_sharp = end - start == 1 and (half_width(codes[start]) | _LOWER_CASE) in _SHARP_LANGUAGES
    return start, end + 1 if is_sharp and half_width(codes[end]) == _SHARP else end


@subroutine
def code_end(kinds: np.ndarray, i: int) -> int:
    """Digits and letters in turn, such as 3f2a9. A number with a unit (5kg) is none."""
    end = _digits_end(kinds, i)
    while kinds[end] == LETTER:
        end += 1
    if kinds[end] != DIGIT:
        return i
    while is_alphanumeric(kinds[end]):
        end += 1
    return end


@subroutine
def number_end(codes: np.ndarray, kinds: np.ndarray, i: int) -> int:
    """365, 12,500.5, 6.8%, 1.5e-3, 2/3."""
    end = _digits_end(kinds, i)
    # Between half-width digits a full-width comma is the sentence's, not the number's.
    if end - i <= 3 and (codes[end] == COMMA or codes[i] > 0xFF00):
        end = _groups_end(codes, kinds, end, COMMA, 3, 3)
    if half_width(codes[end]) in (DOT, SLASH) and kinds[end + 1] == DIGIT:
        end = _digits_end(kinds, end + 1)
    if (half_width(codes[end]) | _LOWER_CASE) == ord("e"):
        exponent = end + 2 if half_width(codes[end + 1]) in (HYPHEN, PLUS) else end + 1
        if kinds[exponent] == DIGIT:
            end = _digits_end(kinds, exponent)
    return end + 1 if half_width(codes[end]) in (PERCENT, _PER_MILLE, _PER_MYRIAD) else end


@subroutine
def time_end(codes: np.ndarray, kinds: np.ndarray, i: int) -> int:
    """8:30, 12：30：05, 1:02:03.45, and scores or ratios such as 3:2."""
    first = _digits_end(kinds, i)
    if codes[first] == COLON or codes[first] == _RATIO:
        end = _groups_end(codes, kinds, first, signed(codes[first]), 1, 9)
    else:
        end = _groups_end(codes, kinds, first, COLON, 2, 2) if first - i <= 2 else first
    if end == first:
        return i
    return _digits_end(kinds, end + 1) if codes[end] == DOT and kinds[end + 1] == DIGIT else end


@subroutine
def date_end(codes: np.ndarray, kinds: np.ndarray, i: int) -> int:
    """2025/03/09, 9-3-2025, 2025-03, and dialling numbers such as 010-12345678. Not ranges (3-5)."""
    first = _digits_end(kinds, i)
    separator = half_width(codes[first])
    if separator not in (SLASH, HYPHEN) or kinds[first + 1] != DIGIT:
        return i
    second = _digits_end(kinds, first + 1)
    if half_width(codes[second]) == separator and kinds[second + 1] == DIGIT:
        is_date = first - i == 4 and second - first <= 3
        return (
            _digits_end(kinds, second + 1) if is_date else _groups_end(codes, kinds, second, separator, 1, 12)
        )
    if half_width(codes[second]) in (DOT, COLON) and kinds[second + 1] == DIGIT:
        return i
    is_month = first - i == 4 and second - first == 3
    return second if is_month or (half_width(codes[i]) == ZERO and first - i > 1) else i


@subroutine
def version_end(codes: np.ndarray, kinds: np.ndarray, i: int) -> int:
    """3.11.7, 192.168.0.1, 2.0.0rc1, 1.2.3-beta.1, and the 1.2 of v1.2."""
    first = _digits_end(kinds, i)
    end = _groups_end(codes, kinds, first, DOT, 1, 12)
    if end == first or (end == _digits_end(kinds, first + 1) and kinds[i - 1] != LETTER):
        return i
    label = end + 1 if codes[end] == HYPHEN else end
    if kinds[label] != LETTER:
        return end
    while is_alphanumeric(kinds[label]):
        label += 1
    return _groups_end(codes, kinds, label, DOT, 1, 12)
