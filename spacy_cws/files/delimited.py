"""Rows of CSV and TSV: their cells, and the exact text that they came from."""

import collections
import csv
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.reading import MAX_LINE_CHARS

# Chinese and Japanese spreadsheets take the full-width signs too, and some skip a tab or a return before one.
_FORMULA_STARTS = tuple("=+-@＝＋－＠\t\r")
_FORMULA_IN_A_LINE = re.compile(r'(?:^|(?<=[,;\t]))("?)(?=[=+\-@]|＝|＋|－|＠)'.encode(), re.MULTILINE)
_DOUBLES_MARKS = re.compile(r'(?:^|\t)"[^"\t]*""[^\t]*"(?:\t|\r?$)')
_LINES_OF_PROOF = 200
_CODE = re.compile(r"[A-Za-z0-9_.:/+-]+")
_RUNS = re.compile(r"[A-Za-z0-9]+")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str  # as it stands in the file, with its line end
    has_bare_quotes: bool = False  # its quotation marks are characters of the cells

    @property
    def line_end(self) -> str:
        return self.text[len(self.text.rstrip("\r\n")) :]

    def fitted(self, width: int) -> list[str] | None:
        """Just so many cells, or None if it has more that are filled."""
        if len(self.cells) == width:
            return self.cells
        if len(self.cells) < width:
            return self.cells + [""] * (width - len(self.cells))
        has_more = bool("".join(self.cells[width:]).strip())
        if width == 1 and (has_more or self.has_bare_quotes or not self.text.startswith('"')):
            return [self.text.removesuffix(self.line_end)]  # nobody quotes the commas in a list of sentences
        return None if has_more else self.cells[:width]


class RowReader:
    """Reads blocks of lines, which have their ends, and looks no further ahead than a row needs.

    In text that `is_segmented`, a quotation mark before a space is a word, unless the file is a CSV.
    """

    def __init__(self, blocks: Iterable[list[str]], name: str, is_segmented: bool = False) -> None:
        self._blocks = iter(blocks)
        self._waiting: collections.deque[str] = collections.deque()
        self._name, self._is_segmented = name, is_segmented
        self._lines_done = 0
        self._has_warned = False
        self._quotes_cells: bool | None = None  # whether this TSV file does, as far as its rows have shown

    def peek(self, separator: str, width: int | None = None) -> Row | None:
        """The next row. `width`, the header's, helps to tell stray quotation marks from quoted cells."""
        if not self._waiting and not self.read_block():
            return None
        line = self._waiting[0]
        bare = Row(self._lines_done + 1, line.rstrip("\r\n").split(separator), line, '"' in line)
        if not bare.has_bare_quotes:
            return bare
        cells, lines = self._quoted_cells(separator)
        if separator == "\t" and not self._is_quoted_tsv(bare, cells, lines, width):
            return bare
        if cells is not None:
            if separator != "\t" and len(lines) > 2 and _look_like_rows(lines, separator, width):
                self._warn_of_joined_lines(bare.line, len(lines))
            return Row(bare.line, cells, "".join(lines))
        if width is None or line.count('"') % 2 == 0 and (len(bare.cells) <= width or width == 1):
            return bare
        raise InputError(
            f"{self._name}, line {bare.line}: a quoted cell is not closed where it should be. "
            'Inside such a cell, write a quotation mark twice ("").'
        )

    def _is_quoted_tsv(self, bare: Row, cells: list[str] | None, lines: list[str], width: int | None) -> bool:
        """Many TSV files quote nothing, so a mark in one row and another in a later row need be no pair."""
        if cells is None:
            self._quotes_cells = self._quotes_cells or False
            return False
        opened = next((k for k, cell in enumerate(bare.cells) if cell.startswith('"')), None)
        if opened is None:
            return True
        if self._is_segmented and not self._quotes_cells and bare.cells[opened].startswith('" '):
            return False
        pieces = [line.rstrip("\r\n").split("\t") for line in lines if line.strip("\r\n")]
        are_whole_rows = all(len(row) == width for row in pieces)
        if are_whole_rows and len(cells) != width:
            return False
        doubles_marks = '"' in cells[opened]
        if len(lines) == 1:
            self._quotes_cells = True if doubles_marks or bare.line == 1 else self._quotes_cells
            return True
        if self._quotes_cells is None and any(map(_DOUBLES_MARKS.search, self.lines_ahead(_LINES_OF_PROOF))):
            self._quotes_cells = True
        if self._quotes_cells:
            return True
        if are_whole_rows and width != 1:  # as a quoted cell, it would need just as many tabs on each line
            if (
                self._quotes_cells is False
                and not doubles_marks
                or _may_be_rows(pieces, opened, doubles_marks)
            ):
                return False
            is_doubtful = len(pieces) > 2
        else:
            is_doubtful = "\t" in cells[opened] or width == 1 and not doubles_marks
        if is_doubtful:
            self._warn_of_joined_lines(bare.line, len(lines))
        else:
            self._quotes_cells = True
        return True

    def _warn_of_joined_lines(self, first: int, count: int) -> None:
        if self._name and not self._has_warned:  # a sample that is only sniffed has no name
            self._has_warned = True
            message = (
                f"{self._name}, lines {first} to {first + count - 1} are read as one row, since quotation "
                'marks enclose them. If they are separate rows, remove the mark (") that starts the cell.'
            )
            warnings.warn(message, CWSWarning, stacklevel=2)

    def lines_ahead(self, most: int) -> list[str]:
        """Of those that have arrived."""
        return list(itertools.islice(self._waiting, most))

    def take_lines(self, count: int) -> str:
        self._lines_done += count
        return "".join(self._waiting.popleft() for _ in range(count))

    def skip(self, row: Row) -> None:
        """Move past the row that `peek` gave."""
        remaining = len(row.text)
        while remaining:
            remaining -= len(self._waiting.popleft())
            self._lines_done += 1

    def row_blocks(self, separator: str, width: int | None = None) -> Iterator[list[Row]]:
        """The remaining rows, in a list for each block of lines."""
        rows, size = [], 0
        while row := self.peek(separator, width):
            self.skip(row)
            rows.append(row)
            size += len(row.text)
            if not self._waiting or size > 1 << 20:
                yield rows
                rows, size = [], 0

    def rows(self, separator: str, width: int | None = None) -> Iterator[Row]:
        return itertools.chain.from_iterable(self.row_blocks(separator, width))

    def read_block(self) -> bool:
        self._waiting.extend(block := next(self._blocks, []))
        return bool(block)

    def _quoted_cells(self, separator: str) -> tuple[list[str] | None, list[str]]:
        """The next row's cells, or None if it breaks the rules of quoting, and the lines looked at."""
        seen: list[str] = []

        def lines() -> Iterator[str]:
            while len(seen) < len(self._waiting) or self.read_block():
                seen.append(self._waiting[len(seen)])
                yield seen[-1]

        # A space may stand before a quoted cell. Anywhere else it is part of the text.
        is_spaced = ' "' in self._waiting[0] and bool(
            re.search(rf'(?:^|{re.escape(separator)}) +"', self._waiting[0])
        )
        usual_limit = csv.field_size_limit(MAX_LINE_CHARS)
        try:
            return next(
                csv.reader(lines(), delimiter=separator, skipinitialspace=is_spaced, strict=True)
            ), seen
        except csv.Error:
            return None, seen
        finally:
            csv.field_size_limit(usual_limit)


def _may_be_rows(rows: list[list[str]], opened: int, needs_ids: bool) -> bool:
    """Judged by the columns other than `opened`. Ids speak for it, and a mix of ids and text against it."""
    columns = [column for k, column in enumerate(zip(*rows, strict=True)) if k != opened]
    if any(map(_are_ids, columns)):
        return True
    return not needs_ids and not any(_CODE.fullmatch(cell) for column in columns for cell in column)


def _look_like_rows(lines: list[str], separator: str, width: int | None) -> bool:
    rows = [line.rstrip("\r\n").split(separator) for line in lines]
    return all(len(row) == width for row in rows) and any(map(_are_ids, zip(*rows, strict=True)))


def _are_ids(cells: Sequence[str]) -> bool:
    """Or numbers, or Latin labels, all of one form."""
    forms = {(_RUNS.sub("a", cell), any(map(str.isdigit, cell))) for cell in cells}
    return len(forms) == 1 and all(map(_CODE.fullmatch, cells))


def rows_of(
    lines: Iterable[str], separator: str, name: str = "", width: int | None = None, is_segmented: bool = False
) -> Iterator[Row]:
    """The rows of lines that have lost their ends."""
    rest = iter(lines)
    blocks = iter(lambda: [line + "\n" for line in itertools.islice(rest, 1000)], [])
    return RowReader(blocks, name, is_segmented).rows(separator, width)


def kept_as_text(cell: str) -> str:
    """With a space in front if a spreadsheet would run it as a formula. Its words split as before."""
    return " " + cell if cell.startswith(_FORMULA_STARTS) else cell


def lines_kept_as_text(lines: bytes) -> bytes:
    """`kept_as_text` for each piece of plain lines that a spreadsheet would take for a cell."""
    return _FORMULA_IN_A_LINE.sub(rb"\1 ", lines)


def written_cell(cell: str, separator: str) -> str:
    # In TSV a quotation mark inside a cell is left alone, which readers of both kinds understand.
    has_quote = cell.startswith('"') if separator == "\t" else '"' in cell
    if has_quote or separator in cell or "\n" in cell or "\r" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell
