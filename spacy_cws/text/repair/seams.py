"""What stood where a line was wrapped: a space, or nothing.

Between Chinese characters it was nothing. Beside Latin letters the rest of the text shows how it was wrapped
and spaced, and which words it has.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spacy_cws.text.repair.lines import Line
from spacy_cws.text.repair.margin import RightMargin
from spacy_cws.text.repair.strays import CHINESE_SIGNS, HAN, SHARED_SIGNS, without_invisible

_SOFT_HYPHEN = "\u00ad"
_LETTER = rf"[^\W_{HAN}\u3040-\u30ff]"  # or digit, of a script that has spaces between its words
_WORD = re.compile(f"{_LETTER}+")
_IS_HAN = re.compile(f"[{HAN}\u3040-\u30ff]")
_IS_CHINESE = re.compile(f"[{HAN}{CHINESE_SIGNS}{SHARED_SIGNS}\u3040-\u30ff]")
_IS_WIDE = re.compile(f"[{CHINESE_SIGNS}０-ｚ]")
_SPACED, _UNSPACED = (re.compile(f"[{HAN}]{gap}[A-Za-z0-9]|[A-Za-z0-9]{gap}[{HAN}]") for gap in (" ", ""))
_LATIN_BY_HAN = re.compile(r"^[A-Za-z0-9)%+`]|[A-Za-z0-9(`]$")
_NO_SPACE_AFTER, _NO_SPACE_BEFORE = "-‐/_([“‘—", "-/_)].,;:!?%”’—"
_LONGEST_WORD = 40


class Seam(NamedTuple):
    """The input from `start` to `end` is dropped, but for a space at `space_at`."""

    start: int
    end: int
    space_at: int | None


def _last_word(content: str) -> str:
    found = _WORD.match(content[: -_LONGEST_WORD - 1 : -1])
    return found[0][::-1] if found else ""


def _first_word(content: str) -> str:
    found = _WORD.match(content)
    return found[0] if found else ""


class _Habits:
    def __init__(self, text: str, lines: list[Line], wrapped: list[int], margin: RightMargin) -> None:
        self.text, self.lines, self.margin = text, lines, margin
        self.spaces_latin = len(_SPACED.findall(text)) > len(_UNSPACED.findall(text))
        # Some programs wrap without dropping a space. Others pad every line, and their spaces say nothing.
        self.keeps_spaces = 0 < sum(map(self._has_space, wrapped)) <= len(wrapped) / 2
        # Some count off characters, and cut through whatever word is there.
        n_exact = sum(margin.width - 0.5 <= margin.widths[k] <= margin.width for k in wrapped)
        self.cuts_words = n_exact > max(1, 0.95 * len(wrapped))
        self.words = {  # those at the ends of a line may be halves
            word[0].lower()
            for line in lines
            for word in _WORD.finditer(line.content)
            if word.start() > 0 and word.end() < len(line.content)
        }

    def _has_space(self, k: int) -> bool:
        line, after = self.lines[k : k + 2]
        around = self.text[line.last : line.end] + self.text[after.start : after.first]
        return without_invisible(around) == " "

    def _parts_latin(self, k: int) -> bool:
        before, after = self.lines[k].content, self.lines[k + 1].content
        left, right = _last_word(before), _first_word(after)
        is_cut = self.cuts_words and self.margin.widths[k] >= self.margin.width - 0.5
        if not (left and right):
            is_in_number = before[-1] in ".,:" and before[-2:-1].isdigit() and right[:1].isdigit()
            is_closed_up = before[-1] in _NO_SPACE_AFTER or after[0] in _NO_SPACE_BEFORE
            return not (is_closed_up or is_in_number or (is_cut and before[-1] not in ",;"))
        if (left + right).isdigit():
            return self.margin.widths[k] < self.margin.width - 0.5
        if {left.lower(), right.lower()} <= self.words:
            return not (is_cut and (left + right).lower() in self.words)
        if (left + right).lower() in self.words:
            return False
        return not is_cut or (left[-1].islower() and right.istitle())

    def _stood_for_space(self, k: int) -> bool:
        line, after = self.lines[k : k + 2]
        ends = line.content[-1] + after.content[0]
        n_chinese = len(_IS_CHINESE.findall(ends))
        if n_chinese == 2 or _SOFT_HYPHEN in self.text[line.last : line.end]:
            return False
        if self._has_space(k) and (self.keeps_spaces or not n_chinese):
            return True
        if self.keeps_spaces and self.cuts_words:
            return False
        if _IS_HAN.search(ends):
            return self.spaces_latin and bool(_LATIN_BY_HAN.search(ends))
        return not _IS_WIDE.search(ends) and self._parts_latin(k)

    def seam(self, k: int) -> Seam:
        line, after = self.lines[k : k + 2]
        if line.content[-1] in "-‐":  # a typesetter's hyphen goes, if the text has the word without it
            left, right = _last_word(line.content[:-1]), _first_word(after.content)
            if left.isalpha() and right.islower() and (left + right).lower() in self.words:
                return Seam(line.last - 1, after.first, None)
        if not self._stood_for_space(k):
            return Seam(line.last, after.first, None)
        space = self.text.find(" ", line.last, after.first)
        return Seam(line.last, after.first, line.end if space < 0 else space)


def seams_of(text: str, lines: list[Line], wrapped: list[int], margin: RightMargin) -> Iterator[Seam]:
    """`wrapped` has the numbers of the lines that go on in the next one."""
    return map(_Habits(text, lines, wrapped, margin).seam, wrapped) if wrapped else iter(())
