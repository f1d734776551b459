"""Which of a table's first rows is its header, and which column a user means. For text and workbooks."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from spacy_cws.errors import InputError
from spacy_cws.files.excel import column_number

Cells = Sequence[str]
_Top = list[tuple[int, list[str]]]

MAX_TITLE_ROWS = 20  # above the header
INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"  # what comes along with text from a web page
NUMBER = re.compile(r"[-+]?\d[-\d.,:/ ]*(?:[eE][-+]?[0-9]+)?%?")  # or a date
IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]{0,39}")
USUAL_NAME = re.compile(
    r"(?i)id|text|content|sentence|review|comment|title|label|body"
    r"|编号|序号|文本|内容|正文|句子|标题|标签|评论|评价|(?:评论|评价|文本)内容|編號|序號|內容|標題|評論"
)
_SHORT_NAME = re.compile(r"[^。！？!?，]{0,30}")
_POSITION = re.compile(r"[1-9][0-9]{0,4}|[A-Za-z]{1,2}")
_FULL_TITLE_ROWS = 3  # titles that have as many cells as the header
_COLUMNS_SHOWN = 30


class NoSuchColumnError(InputError):
    """A table lacks the column that was asked for. `columns` are those that it has."""

    def __init__(self, place: str, column: str, columns: Iterable[str], are_numbered: bool = True) -> None:
        super().__init__(place, column, list(columns), are_numbered)

    def __str__(self) -> str:
        return self.message("--column")

    def message(self, option: str) -> str:
        """For a column that was named with `option`."""
        place, column, columns, are_numbered = self.args
        names = [repr(name[:40]) for name in columns if name]
        if not names:
            return f"{place} is empty, so it has no column {column!r}."
        shown = ", ".join(names if len(names) <= _COLUMNS_SHOWN else [*names[:_COLUMNS_SHOWN], "..."])
        text = f"{place} has no column {column!r}. {option} takes a name from the header, which has: {shown}."
        return f"{text} A column's number or letter will do too." if are_numbered else text


class Clues(NamedTuple):
    """What tells a header from the rows below it, in one kind of table."""

    is_name: Callable[[str], object] = USUAL_NAME.fullmatch
    is_value: Callable[[str], object] = NUMBER.fullmatch


USUAL_CLUES = Clues()


class Header(NamedTuple):
    row: int  # the index of the row of names
    end: int  # the index of the first row of data
    names: list[str]
    known: int  # how many of the names are usual ones
    heads_numbers: bool  # whether a name that is no number stands above a column of numbers

    @property
    def is_plain_to_see(self) -> bool:
        """Whether it can be told from a row of data without the user's word for it."""
        are_identifiers = all(map(IDENTIFIER.fullmatch, filter(None, self.names)))
        return bool(self.known or self.heads_numbers or are_identifiers)


def trimmed(cell: str) -> str:
    return cell.strip().strip(INVISIBLE).strip()


def filled(row: Cells) -> list[str]:
    return [text for cell in row if (text := trimmed(cell))]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", trimmed(name[:1000])).casefold().split())


def matching_names(names: Cells, column: str) -> list[int]:
    """Those that are spelled so, or else those that differ only in case, width or spaces."""
    exact = [k for k, name in enumerate(names) if name == column]
    return exact or [k for k, name in enumerate(names) if _folded(name) == _folded(column) != ""]


def position_of(column: str, width: int) -> int | None:
    """The index that a number from 1 or a spreadsheet's letter stands for, if there are so many columns."""
    if not _POSITION.fullmatch(column := column.strip()):
        return None
    number = int(column) if column.isdigit() else column_number(column)
    return number - 1 if number <= width else None


def column_index(names: Cells, column: str, place: str) -> int:
    found = matching_names(names, column)
    if len(found) > 1:
        raise InputError(
            f"{place} has {len(found)} columns named {column!r}. "
            f"Choose one by its number: {' or '.join(str(k + 1) for k in found)}."
        )
    index = found[0] if found else position_of(column, len(names))
    if index is None:
        raise NoSuchColumnError(place, column, names)
    return index


def holds_numbers(rows: Iterable[Cells], index: int) -> bool:
    cells = filled([row[index] for row in rows if index < len(row)])
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > 0.9 * len(cells)


def _header_at(rows: Sequence[Cells], index: int, clues: Clues) -> Header:
    names, end = list(map(trimmed, rows[index])), index + 1
    known = sum(bool(clues.is_name(name)) for name in names)
    # A header of two rows has its names again in another language, or leaves some to the row above.
    below = filled(rows[end]) if end < len(rows) else []
    end += len(below) > 1 and all(map(clues.is_name, below)) and len(below) == len(filled(names))
    if index and len(filled(rows[index - 1])) > 1:
        above = [*map(trimmed, rows[index - 1]), *[""] * len(names)]
        names = [name or above[k] for k, name in enumerate(names)]
    heads_numbers = any(
        name and not NUMBER.fullmatch(name) and holds_numbers(rows[end:], k) for k, name in enumerate(names)
    )
    return Header(index, end, names, known, heads_numbers)


def _top(rows: Sequence[Cells]) -> _Top:
    """The rows that may be a header, each with its index and its filled cells."""
    top = [(k, filled(row)) for k, row in enumerate(rows[:MAX_TITLE_ROWS])]
    return [(k, cells) for k, cells in top if cells]


def _is_one_column(top: _Top) -> bool:
    last_rows = [cells for _, cells in top[len(top) // 2 :]]  # which are no titles
    return sum(len(cells) > 1 for cells in last_rows) <= len(last_rows) / 2


def _may_be_names(cells: Cells, clues: Clues) -> bool:
    return all(map(_SHORT_NAME.fullmatch, cells)) and not any(map(clues.is_value, cells))


def guess_header(rows: Sequence[Cells], clues: Clues = USUAL_CLUES) -> Header | None:
    """A row with several usual names, or else the first below the titles if it holds no value.

    How much proof a header needs is for the caller to say.
    """
    top = _top(rows)
    full = [(k, cells) for k, cells in top if len(cells) > 1]
    if top and not rows[top[0][0]][0] and top[0][1] == list(map(str, range(len(top[0][1])))):
        return _header_at(rows, top[0][0], clues)._replace(known=len(top[0][1]))  # as pandas numbers them
    for k, cells in full[: _FULL_TITLE_ROWS + 1]:
        has_names = sum(bool(clues.is_name(cell)) for cell in cells) > 1
        if has_names and not any(map(clues.is_value, cells)):
            return _header_at(rows, k, clues)
    is_one_column = _is_one_column(top)
    for k, cells in top[1 : _FULL_TITLE_ROWS + 1] if is_one_column else ():
        if len(cells) == 1 and clues.is_name(cells[0]) and not filled(rows[k - 1]):  # below a title and a gap
            return _header_at(rows, k, clues)
    for k, cells in top[:1] if is_one_column else full[:1]:
        if _may_be_names(cells, clues):
            return _header_at(rows, k, clues)
    return None


def find_header(rows: Sequence[Cells], column: str, clues: Clues = USUAL_CLUES) -> Header | None:
    """The row that names `column`, and is neither a title nor a row of data that happens to say the same."""
    found: Header | None = None
    above: list[list[str]] = []
    for k, cells in (top := _top(rows)):
        if places := matching_names(rows[k], column):
            header = _header_at(rows, k, clues)
            if found is None:
                is_header = _stands_out(header, cells, above, clues)
            elif len(cells) == 1:  # the earlier one may have been a title
                is_header = above == [filled(rows[found.row])] and len(above[0]) == 1
            else:
                is_header = _is_title(filled(rows[found.row])) and _heads_columns(header, cells, top, clues)
            if is_header and not _is_a_position(column, places[0], rows, header):
                found = header
        if not cells[0].startswith("#"):
            above.append(cells)
    if found and len(filled(rows[found.row])) == 1:
        other = guess_header(rows[found.end :], clues)
        if other and len(filled(other.names)) > 1 and (other.known > 1 or other.heads_numbers):
            return None  # a title, above a header that has no such column
    return found


def _stands_out(header: Header, cells: list[str], above: list[list[str]], clues: Clues) -> bool:
    rivals = [row for row in above if len(row) >= len(cells)]
    if not rivals or all(len(row) == 1 for row in rivals):
        return True
    if any(map(clues.is_value, cells)):
        return False
    has_other_header = any(_may_be_names(row, clues) and any(map(clues.is_name, row)) for row in rivals)
    return header.known > 1 or header.heads_numbers or not has_other_header and _may_be_names(cells, clues)


def _is_title(cells: list[str]) -> bool:
    return len(cells) == 1 or cells[0].startswith("# ")


def _heads_columns(header: Header, cells: list[str], top: _Top, clues: Clues) -> bool:
    return header.heads_numbers or header.known > 1 or _may_be_names(cells, clues) and not _is_one_column(top)


def _is_a_position(column: str, index: int, rows: Sequence[Cells], header: Header) -> bool:
    """Whether the cell that says "2" or "B" is one of many such ids or grades, and not a name."""
    if position_of(column, max(map(len, rows))) is None:
        return False
    others = filled([row[index] for k, row in enumerate(rows) if k != header.row and index < len(row)])
    alike = [cell for cell in others if (cell.isdigit() if column.isdigit() else _POSITION.fullmatch(cell))]
    return len(alike) >= len(others) / 2 and not header.known


def choose_header(rows: Sequence[Cells], column: str, clues: Clues = USUAL_CLUES) -> Header | None:
    """That of `find_header`, or one that is plain to see, in which `column` may be a number or a letter."""
    header = find_header(rows, column, clues)
    if header is None and (guessed := guess_header(rows, clues)) and guessed.is_plain_to_see:
        return guessed
    return header


def locate_column(rows: Sequence[Cells], header: Header | None, column: str, place: str) -> int:
    """The index of `column` in a table with the header that `choose_header` gave."""
    if header:
        return column_index(header.names, column, place)
    index = position_of(column, max(map(len, rows), default=0))
    if index is None:
        raise NoSuchColumnError(place, column, fullest_row(rows))
    return index


def fullest_row(rows: Sequence[Cells]) -> list[str]:
    """What to show of a table in which no header was found."""
    return max((cells for _, cells in _top(rows) if not cells[0].startswith("#")), key=len, default=[])
