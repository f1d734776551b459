"""Rows of CSV and TSV: their cells, and the exact text that they came from."""

import collections
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy_cws.errors import InputError
from spacy_cws.files.reading import MAX_LINE_CHARS

SEPARATORS = "\t,;|，；"
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\s*')  # a first line that tells Excel the separator


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str  # as it stands in the file, with its line end
    has_bare_quotes: bool = False  # its quotation marks are characters of the cells


class RowReader:
    """Reads blocks of lines, which have their ends, and looks no further ahead than a row needs."""

    def __init__(self, blocks: Iterable[list[str]], name: str) -> None:
        self._blocks = iter(blocks)
        self._waiting: collections.deque[str] = collections.deque()
        self._name = name
        self._lines_done = 0

    def peek(self, separator: str, width: int | None = None) -> Row | None:
        """The next row. `width`, the header's, helps to tell stray quotation marks from quoted cells."""
        if not self._waiting and not self._read_block():
            return None
        line = self._waiting[0]
        bare = Row(self._lines_done + 1, line.rstrip("\r\n").split(separator), line, '"' in line)
        if not bare.has_bare_quotes:
            return bare
        cells, lines = self._quoted_cells(separator)
        if cells is not None:
            # Many TSV files quote nothing, so a mark in one row and another in a later row are no pair.
            are_whole_rows = all(line.count("\t") + 1 == width for line in lines)
            swallows_rows = len(lines) > 1 and width != 1
            if separator == "\t" and are_whole_rows and (len(cells) != width or swallows_rows):
                return bare
            return Row(bare.line, cells, "".join(lines))
        if width is None or separator == "\t" or line.count('"') % 2 == 0 and len(bare.cells) <= width:
            return bare
        raise InputError(
            f"{self._name}, line {bare.line}: a quoted cell is not closed where it should be. "
            'Inside such a cell, write a quotation mark twice ("").'
        )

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

    def _read_block(self) -> bool:
        self._waiting.extend(block := next(self._blocks, []))
        return bool(block)

    def _quoted_cells(self, separator: str) -> tuple[list[str] | None, list[str]]:
        """The next row's cells, or None if it breaks the rules of quoting, and the lines looked at."""
        seen: list[str] = []

        def lines() -> Iterator[str]:
            while len(seen) < len(self._waiting) or self._read_block():
                seen.append(self._waiting[len(seen)])
                yield seen[-1]

        usual_limit = csv.field_size_limit(MAX_LINE_CHARS)
        try:
            return next(csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)), seen
        except csv.Error:
            return None, seen
        finally:
            csv.field_size_limit(usual_limit)


def rows_of(lines: Iterable[str], separator: str, name: str = "", width: int | None = None) -> Iterator[Row]:
    """The rows of lines that have lost their ends."""
    rest = iter(lines)
    blocks = iter(lambda: [line + "\n" for line in itertools.islice(rest, 1000)], [])
    return RowReader(blocks, name).rows(separator, width)


def written_cell(cell: str, separator: str) -> str:
    # In TSV a quotation mark inside a cell is left alone, which readers of both kinds understand.
    has_quote = cell.startswith('"') if separator == "\t" else '"' in cell
    if has_quote or separator in cell or "\n" in cell or "\r" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell
