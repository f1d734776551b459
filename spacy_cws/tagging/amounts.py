"""Money, percentages and quantities, found by rules. An amount is a number with its unit, or a range of two.

As in OntoNotes, a word that rounds or bounds the number, such as 约 or 以上, stays outside.
"""

import bisect
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.tagging.amount_patterns import (
    CURRENCY_BEFORE,
    DEGREES_BEFORE,
    NUMBER_AND_UNIT,
    RANGE,
    RANGE_SIGNS,
    SIGN_BEFORE,
)
from spacy_cws.tagging.labelling import AMOUNT_LABELS
from spacy_cws.text.words import Spans, Words

MONEY, PERCENT, QUANTITY = AMOUNT_LABELS
_REACH = 9  # characters before a number that are looked at
_ENDS_OF_CURRENCIES = frozenset("币金$¥￥€£￡₩bydrp ")
_JOINS = frozenset(RANGE_SIGNS + " ")
_BEFORE_BARE_NUMBER = _JOINS | _ENDS_OF_CURRENCIES  # after any other character it can only start a range
_ROUNDING = frozenset("近约逾达超过仅上满共好零")  # a segmenter may join these to a number
_DATE_UNITS = frozenset("年月日号个")
_ORDINARY_WORDS = frozenset(
    ["千米", "千克", "千瓦", "千瓦时", "千伏", "千里", "万里", "万丈", "百度", "一成", "一瓦", "半圆"]
)


class _Number(NamedTuple):
    start: int
    end: int
    label: str | None  # None if it has no unit


class _Text:
    """The folded text of a batch, and where its words are."""

    def __init__(self, words: Words, folds: np.ndarray) -> None:
        self._codes, self._starts, self._ends = (
            words.batch.codes,
            words.spans.starts.data,
            words.spans.ends.data,
        )
        self.folded = (
            folds.take(self._codes[: words.spans.ends[-1]]).tobytes().decode("utf-32-le", "surrogatepass")
        )

    def word_at(self, offset: int) -> tuple[int, int]:
        k = bisect.bisect(self._starts, offset) - 1
        return self._starts[k], self._ends[k]

    def start_of(self, pattern: re.Pattern[str], offset: int) -> int:
        """Where a match of the pattern that ends at `offset` starts, or else `offset`."""
        match = pattern.search(self.folded, max(offset - _REACH, 0), offset)
        return match.start() if match else offset

    def is_capital(self, offset: int) -> bool:
        return chr(self._codes[offset]).isupper()


def _is_false_unit(text: _Text, match: re.Match[str]) -> bool:
    """Whether what looks like a unit means something else here."""
    number, unit, (start, end) = match["number"], match[match.lastindex or 0], match.span()
    if match[0] in _ORDINARY_WORDS:
        return True
    if unit in ("g", "m"):  # 5G and 3M are names
        return text.is_capital(end - 1) or text.folded.startswith(("网", "手机", "信号"), end)
    if len(unit) == 1 and "一" <= unit <= "鿿" and text.word_at(end - 1)[1] != end:  # as in 2020里程碑
        return True
    if unit == "度" and len(number) == 1 and number in "一二两三四五六七八九几":  # 两度夺冠 counts times
        has_context = text.folded[start - 1] in "到至" or text.folded.startswith("电", end)
        return not has_context and text.start_of(DEGREES_BEFORE, start) == start
    return False


def _start_of_price(text: _Text, start: int, end: int, label: str | None) -> int:
    """Where the currency before a number starts, or else `start`. 人民币一直上涨 has no price."""
    number = text.folded[start:end]
    is_bare_price = label is None and (number[0].isascii() or len(number) > 1 and number != "千万")
    if label == MONEY or is_bare_price and text.folded[end : end + 1] not in _DATE_UNITS:
        return text.start_of(CURRENCY_BEFORE, start)
    return start


def _numbers(text: _Text) -> Iterator[_Number]:
    folded, offset = text.folded, 0
    while match := NUMBER_AND_UNIT.search(folded, offset):
        (start, offset), label = match.span(), match.lastgroup
        before = folded[start - 1]
        if label == "number":
            label = PERCENT if match["fraction"] else None
            if not label and before not in _BEFORE_BARE_NUMBER and folded[offset : offset + 1] not in _JOINS:
                continue
        elif _is_false_unit(text, match):
            label, offset = None, match.end("number")
        if before in _ENDS_OF_CURRENCIES and (first := _start_of_price(text, start, offset, label)) < start:
            yield _Number(first, offset, MONEY)
            continue
        if label is None:
            yield _Number(start, offset, None)
            continue
        word_start, word_end = text.word_at(start)
        if before == "第" or "a" <= before <= "z" and before != "x":  # an ordinal, or a name such as A4
            continue
        if word_start < start and not folded[start].isascii() and before not in _ROUNDING:
            offset = word_end  # the 一 of 统一 is no part of a number
            continue
        if before == "上" and folded[start] in "百千万亿" and text.word_at(start - 1)[0] == start - 1:
            start -= 1
        yield _Number(start, offset, label)


def _joined(text: _Text, first: _Number, second: _Number) -> _Number | None:
    """The range of two numbers, if they make one. In 从5%到8% they are two amounts."""
    if second.start - first.end > 6:
        return None
    second_start = text.start_of(SIGN_BEFORE, second.start)
    if not any(RANGE.fullmatch(text.folded, first.end, end) for end in (second.start, second_start)):
        return None
    label = second.label or first.label
    if first.label not in (None, label) or text.folded[first.start - 1] in "从由" and first.label:
        return None
    # Only a unit that stands before its number, as in $5-10 or 百分之五到十, holds for a bare second number.
    has_own_unit = text.folded[second.end : second.end + 1] in _DATE_UNITS
    if second.label is None and (has_own_unit or not NUMBER_AND_UNIT.fullmatch(text.folded[first.end - 1])):
        return None
    return _Number(first.start, second.end, label)


def find_amounts(words: Words, folds: np.ndarray) -> tuple[Spans, np.ndarray]:
    """Their spans in the batch, and their places in AMOUNT_LABELS."""
    amounts: list[tuple[int, int, int]] = []
    if len(words.spans.starts):
        text, previous = _Text(words, folds), None
        for number in _numbers(text):
            whole = previous and (number.label or previous.label) and _joined(text, previous, number)
            if whole and previous and previous.label:
                amounts.pop()
            start, end, label = whole or number
            if label:
                start = start if label == MONEY else text.start_of(SIGN_BEFORE, start)
                amounts.append(
                    (max(start, amounts[-1][1]) if amounts else start, end, AMOUNT_LABELS.index(label))
                )
            previous = None if whole else number
    starts, ends, labels = np.array(amounts, np.int32).reshape(-1, 3).T.copy()
    return Spans(starts, ends), labels
