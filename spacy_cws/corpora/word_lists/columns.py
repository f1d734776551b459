"""Word lists in rows and columns: which row is a header, and which columns hold the word, count and tag."""

import numbers
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from spacy_cws.corpora.word_lists.lines import KNOWN_TAGS, Fields
from spacy_cws.errors import InputError
from spacy_cws.files.frames import is_missing
from spacy_cws.files.headers import Clues, trimmed

_WORD_NAME = re.compile(
    r"(?i)(?:key ?|new[ _])?words?|terms?|tokens?|entry|entries|phrases?|vocab(?:ulary)?"
    r"|[词詞][语語条條汇彙组組]?|[单單新][词詞]|[关關][键鍵][词詞字]|[术術][语語]|自定[义義][词詞]"
)
_VAGUE_WORD_NAME = re.compile(r"(?i)names?|text|pattern|entity|名[称稱词詞]|文本|[内內]容|中文|[实實][体體]")
_COUNT_NAME = re.compile(
    r"(?i)counts?|cnt|freq(?:uency)?|weight|df|tf|[词詞][频頻]|[频頻][率次数數]|.{0,2}次[数數]|[权權]重"
)
_TAG_NAME = re.compile(
    r"(?i)tags?|pos|flag|nature|label|type|kind|class|category|(?:[实實][体體])?[类類]型|[词詞]性|[类類][别別型]|分[类類]|[标標][签籤]"
)
_OTHER_NAME = re.compile(r"(?i)id|no\.?|index|rank|documents|probability|unnamed.*|[序编編][号號]|排名")
_NAMES = (_WORD_NAME, _VAGUE_WORD_NAME, _COUNT_NAME, _TAG_NAME, _OTHER_NAME)
_TOTALS = frozenset(
    [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "合计",
        "总计",
        "小计",
        "共计",
        "总数",
        "总和",
        "汇总",
    ]
    + ["合計", "總計", "小計", "共計", "總數", "總和"]
)
_NUMBER = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?[0-9]+)?%?")
_THOUSANDS = re.compile(r"\d{1,3}(?:[, \xa0\u202f']\d{3})+")


def is_number(cell: Any) -> bool:
    return bool(_NUMBER.fullmatch(trimmed(cell))) if isinstance(cell, str) else isinstance(cell, numbers.Real)


def as_count(cell: Any) -> int | None:
    """A whole number from 0, however a spreadsheet or a DataFrame has it."""
    if isinstance(cell, str):
        cell = trimmed(cell)
        text = re.sub(r"\D", "", cell) if _THOUSANDS.fullmatch(cell) else cell.replace(",", ".")
        try:
            cell = float(text)
        except ValueError:
            return None
    number: Any = cell
    is_real = isinstance(cell, numbers.Real) and not isinstance(cell, bool)
    return int(number) if is_real and 0 <= number < 10**18 and number == int(number) else None


def names_words(name: Any) -> bool:
    return isinstance(name, str) and bool(_WORD_NAME.fullmatch(name.strip()))


def count_known_names(cells: Sequence[str]) -> int:
    return sum(any(name.fullmatch(cell.strip()) for name in _NAMES) for cell in cells)


def _is_numeric(rows: Sequence[Sequence[Any]], index: int) -> bool:
    cells = [
        row[index] for row in rows if index < len(row) and not is_missing(row[index]) and row[index] != ""
    ]
    return sum(map(is_number, cells)) > 0.9 * len(cells)


CLUES = Clues(
    is_name=lambda cell: count_known_names([cell]),
    is_value=lambda cell: is_number(cell) or cell in KNOWN_TAGS,
)


def names_total(entry: str) -> bool:
    return entry.rstrip(":： ").lower() in _TOTALS


class Columns(NamedTuple):
    word: int
    count_at: int | None
    tag: int | None

    @classmethod
    def choose(cls, names: Sequence[Any], rows: Sequence[Sequence[Any]]) -> "Columns":
        """By their names where those are known, and otherwise by what the first rows hold."""

        def named(name: re.Pattern[str]) -> list[int]:
            return [k for k, found in enumerate(names) if name.fullmatch(str(found).strip())]

        def is_chinese(index: int) -> bool:
            return any(index < len(row) and not str(row[index]).isascii() for row in rows)

        def has_known_tags(index: int) -> bool:
            cells = [str(row[index]).strip() for row in rows if index < len(row)]
            return all(cell in KNOWN_TAGS or cell.isupper() for cell in cells if cell)

        width = max(map(len, [names, *rows]))
        free = [
            k for k in range(width) if k not in named(_OTHER_NAME) + named(_COUNT_NAME) + named(_TAG_NAME)
        ]
        if names and not free:
            raise InputError(f"The dictionary has no column of words, only: {', '.join(map(str, names))}.")
        numeric = [k for k in free if _is_numeric(rows, k)]
        others = [k for k in free if k not in numeric]
        # Without names, a first column of Latin words is not passed over for the Chinese beside it.
        chinese = list(filter(is_chinese, others)) if names else []
        word = [*named(_WORD_NAME), *named(_VAGUE_WORD_NAME), *chinese, *others, *free, 0][0]
        counts = named(_COUNT_NAME) + [k for k in numeric if k > word]
        # Under a name of its own, a column of Latin text may as well be a translation or a file's name.
        tags = named(_TAG_NAME) + [
            k for k in others if k > word and not is_chinese(k) and (not names or has_known_tags(k))
        ]
        return cls(word, next(iter(counts), None), next(iter(tags), None))

    def fields(self, row: Sequence[Any]) -> Fields:
        word, count, tag = (None if k is None or k >= len(row) else row[k] for k in self)
        entry = "" if is_missing(word) else trimmed(str(word))
        if isinstance(count, str) and count.startswith("=") and names_total(entry):  # a formula for the sum
            entry = ""
        return entry, as_count(count), trimmed(tag) if isinstance(tag, str) else ""
