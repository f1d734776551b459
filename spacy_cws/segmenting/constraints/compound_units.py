"""The scanner for units of several parts: km/h, mg/kg/d, m/s², L/100km, W/(m·K), kW·h, 10⁹/L.

A slash also parts alternatives (A/B, 4G/5G) and paths, so the parts must be known units. Straight after a
number, any short name will do before the slash, and any in lower case after it: 300req/s, 20ms/op.
"""

import numpy as np

from spacy_cws.native.jit import inline, subroutine
from spacy_cws.segmenting.constraints.runs import DOT, HYPHEN, SLASH, half_width, is_alphanumeric
from spacy_cws.text.kinds import DIGIT, LETTER


def _keys(names: str) -> np.ndarray:
    """A name's key is its bytes in lower case, with u for μ, o for Ω and ~ for a sign such as ℃ or ㎎."""
    return np.array([int.from_bytes(name.encode(), "big") for name in names.split()], np.int64)


_AMOUNTS = "l dl ml ul g kg mg t km m cm mm h hr d min"  # these may have a number of their own: L/100km
_DIVISORS = f"{_AMOUNTS} s ms us ns sec day wk week month a y yr year um nm in ft mi ha hm gal lb mol mmol"
_DIVISORS += " w kw wh kwh k hz khz r rev sr hp hpf ~ ~c"
_OTHERS = "ug ng pg mcg oz umol nmol pmol meq mosm u iu miu uiu mu ku cfu cells copies j kj mj cal kcal mw gw"
_OTHERS += " n kn pa kpa mpa mmhg v mv kv ma mah ah o rad cd lm db bq sv msv usv gy b kb mb gb tb kib mib gib"
_OTHERS += " bit kbit mbit gbit byte bytes gt mt"
_AMOUNT_KEYS, _DIVISOR_KEYS, _OTHER_KEYS = _keys(_AMOUNTS), _keys(_DIVISORS), _keys(_OTHERS)

_LONGEST_NAME, _LONGEST_NUMBER = 7, 12
_SLASHES, _PRODUCTS = (SLASH, 0x2215), tuple(map(ord, "·⋅•"))
_MICROS, _OHMS, _DEGREES = (0xB5, 0x3BC), (0x3A9, 0x2126), tuple(map(ord, "°℃℉"))
_FIRST_SQUARED, _LAST_SQUARED = 0x3380, 0x33DF  # ㎎, ㎞, ㎡ and their like
_OPEN, _CLOSE, _CARET, _SPACE, _RAISED_MINUS = map(ord, "()^ ⁻")
_LONE_CAPITALS = tuple(b"UWJV")  # these are units even in U/L, but not those of N/A or C/S


@inline
def is_link(code: int) -> bool:
    return half_width(code) in _SLASHES or half_width(code) in _PRODUCTS


@inline
def _is_small(code: int) -> bool:
    return ord("a") <= half_width(code) <= ord("z")


@subroutine
def _letter(code: int) -> int:
    """A character's byte in a key, or 0 if no unit has it."""
    sign = half_width(code)
    if sign < 128:
        return sign | 32 if _is_small(sign | 32) else 0
    if sign in _DEGREES or _FIRST_SQUARED <= sign <= _LAST_SQUARED:
        return ord("~")
    return ord("u") if sign in _MICROS else ord("o") if sign in _OHMS else 0


@subroutine
def _is_among(keys: np.ndarray, codes: np.ndarray, start: int, end: int) -> bool:
    key, found = 0, False
    for i in range(start, end):
        key = (key << 8) | _letter(codes[i])
    for k in range(len(keys)):
        found |= keys[k] == key
    return found


@subroutine
def _is_unit(codes: np.ndarray, start: int, end: int) -> bool:
    return _is_among(_DIVISOR_KEYS, codes, start, end) or _is_among(_OTHER_KEYS, codes, start, end)


@subroutine
def _number_start(codes: np.ndarray, kinds: np.ndarray, end: int) -> int:
    """Of the number that ends at `end`, such as 80, 4.5 or 10^9. Digits that end a word are no number."""
    i = end
    while end - i < _LONGEST_NUMBER and kinds[i - 1] == DIGIT:
        i -= 2 if half_width(codes[i - 2]) in (DOT, _CARET) and kinds[i - 3] == DIGIT else 1
    return end if kinds[i - 1] == LETTER or half_width(codes[i - 1]) == SLASH else i


@subroutine
def _power_end(codes: np.ndarray, kinds: np.ndarray, i: int, is_factor: bool) -> int:
    """m2, m², s^2, s⁻¹, and in a product kg-1. Elsewhere that hyphen would be a range's."""
    sign = half_width(codes[i])
    digit = i + 1 if sign in (_CARET, _RAISED_MINUS) or (sign == HYPHEN and is_factor) else i
    return digit + 1 if kinds[digit] == DIGIT and not is_alphanumeric(kinds[digit + 1]) else i


@subroutine
def _part_end(codes: np.ndarray, kinds: np.ndarray, link: int, start: int, is_counted: bool) -> int:
    """The end of the part at `start`, which follows the sign at `link`; or `start` if it is no unit."""
    name, is_factor = start, half_width(codes[link]) in _PRODUCTS
    while name - start < _LONGEST_NUMBER and (kinds[name] == DIGIT or (name > start and codes[name] == DOT)):
        name += 1
    end = name
    while end - name < _LONGEST_NAME and _letter(codes[end]):
        end += 1
    if name > start:  # 100mg/5mL and 8g/100g, but not the choices 250g/500g or 8GB/256G
        is_hundred = name - start == 3 and codes[start] == ord("1") and codes[start + 1] == codes[start + 2]
        fits = is_hundred or _letter(codes[link - 1]) != _letter(codes[end - 1])
        fits &= _is_small(codes[end - 1]) or half_width(codes[end - 1]) == ord("L")
        fits &= _is_among(_AMOUNT_KEYS, codes, name, end)
    elif is_factor:
        fits = _is_unit(codes, name, end)
    else:
        fits = is_counted and end > name and _is_small(codes[name]) and _is_small(codes[end - 1])
        fits |= _is_among(_DIVISOR_KEYS, codes, name, end)
    end = _power_end(codes, kinds, end, is_factor)
    return end if fits and not is_alphanumeric(kinds[end]) else start


@subroutine
def _parts_end(codes: np.ndarray, kinds: np.ndarray, i: int, is_counted: bool) -> int:
    """Past all the links and parts from i on. A bracket counts only once it is closed."""
    end, is_in_bracket = i, False
    while is_link(codes[i]):
        opens = half_width(codes[i + 1]) == _OPEN and not is_in_bracket
        start = i + 2 if opens else i + 1
        i, is_in_bracket = _part_end(codes, kinds, i, start, is_counted), is_in_bracket or opens
        if i == start:
            break
        if is_in_bracket and half_width(codes[i]) == _CLOSE:
            i, is_in_bracket = i + 1, False
        end = end if is_in_bracket else i
    return end


@subroutine
def compound_unit_at(codes: np.ndarray, kinds: np.ndarray, link: int) -> tuple[int, int]:
    """The start and end of the unit whose first link is here, without its number. Empty if there is none."""
    name_end = link - 1 if kinds[link - 1] == DIGIT and _letter(codes[link - 2]) else link  # m³/h
    start, is_slash = name_end, half_width(codes[link]) in _SLASHES
    while name_end - start < _LONGEST_NAME and _letter(codes[start - 1]):
        start -= 1
    is_counted = False
    if start == link:  # 60/min, 10⁹/L
        start = _number_start(codes, kinds, link)
        fits = is_slash and start < link and (_is_small(codes[link + 1]) or codes[link + 1] == ord("L"))
    elif kinds[start - 1] == LETTER or half_width(codes[start - 1]) == SLASH:
        fits = False
    else:
        is_counted = is_slash and _number_start(codes, kinds, start) < start
        is_initials = link - start == 1 and ord("A") <= half_width(codes[start]) <= ord("Z")
        is_initials &= not (
            _is_small(codes[link + 1]) or (is_slash and half_width(codes[start]) in _LONE_CAPITALS)
        )
        follows_number = kinds[start - 1] == DIGIT or (
            codes[start - 1] == _SPACE and kinds[start - 2] == DIGIT
        )
        fits = is_counted or (_is_unit(codes, start, name_end) and (follows_number or not is_initials))
    end = _parts_end(codes, kinds, link, is_counted) if fits else link
    return (start, end) if end > link else (link, link)
