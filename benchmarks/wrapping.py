"""Ways in which programs wrap a paragraph, at a width in Chinese characters."""

import unicodedata


def by_characters(paragraph: str, width: int) -> list[str]:
    return [paragraph[start : start + width] for start in range(0, len(paragraph), width)]


def by_columns(paragraph: str, width: int) -> list[str]:
    lines, used = [""], 0
    for character in paragraph:
        columns = 1 + (unicodedata.east_asian_width(character) in "WF")
        if used + columns > 2 * width:
            lines, used = [*lines, ""], 0
        lines[-1], used = lines[-1] + character, used + columns
    return lines
