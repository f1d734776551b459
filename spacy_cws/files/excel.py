"""Excel's limits, its names for columns and its escapes."""

import functools
import html
import re

MAX_ROWS, MAX_COLUMNS, MAX_CELL_UNITS = 1_048_576, 16_384, 32_767

# What XML cannot hold is written as _xHHHH_, and so is an underscore that would be read as such an escape.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def fits_a_cell(text: str) -> bool:
    """Excel counts a cell in UTF-16, where an emoji is two units."""
    if 2 * len(text) <= MAX_CELL_UNITS:
        return True
    return len(text.encode("utf-16-le", "surrogatepass")) <= 2 * MAX_CELL_UNITS


def as_xml(text: str, is_attribute: bool = False) -> str:
    return html.escape(_NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text), quote=is_attribute)


def unescaped(text: str) -> str:
    """A cell's text, from what an XML parser gave. Some programs escape an emoji as two surrogates."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def column_letters(number: int) -> str:
    """A for 1, Z for 26, AA for 27."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@functools.lru_cache(maxsize=MAX_COLUMNS)
def column_number(letters: str) -> int:
    return sum(26**k * (ord(letter) - ord("A") + 1) for k, letter in enumerate(reversed(letters.upper())))
