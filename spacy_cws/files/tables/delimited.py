"""CSV and TSV. A row is written as it was read, with one cell more."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Self

from spacy_cws.errors import InputError
from spacy_cws.files.delimited import SEPARATOR_HINT, SEPARATORS, Row, RowReader, written_cell
from spacy_cws.files.tables.table import (
    MAX_TITLE_ROWS,
    HeaderSearch,
    NewColumn,
    Table,
    column_index,
    no_such_column,
)


class DelimitedTable(Table):
    kind = "CSV or TSV"
    suffixes = (".csv", ".tsv")

    def __init__(self, blocks: Iterable[list[str]], name: str, column: str, needs_mark: bool) -> None:
        self.name = name
        self._reader = RowReader(blocks, name)
        self._preamble = "\ufeff" if needs_mark else ""  # all that goes before the header
        self._separator, self._header = self._read_header(column)
        self._names = [cell.strip() for cell in self._header.cells]
        self._index = column_index(self._names, column.strip(), name)

    def _read_header(self, column: str) -> tuple[str, Row]:
        # A header of one name shows no separator, and gets the first of these.
        separators = ("\t" if re.search(r"(?i)\.(tsv|tab)(\.gz)?$", self.name) else ",") + SEPARATORS
        search = HeaderSearch(column)
        for _ in range(MAX_TITLE_ROWS):
            readings = [(s, row) for s in separators if (row := self._reader.peek(s))]
            if not readings:
                break
            separator, row = max(
                readings,
                key=lambda reading: (
                    column.strip() in map(str.strip, reading[1].cells),
                    len(reading[1].cells),
                    not reading[1].has_bare_quotes,
                ),
            )
            self._reader.skip(row)
            if hint := SEPARATOR_HINT.fullmatch(row.text):
                separators = hint[1]
            elif search.is_header(row.cells):
                return separator, row
            self._preamble += row.text
        raise no_such_column(self.name, column, search.fullest)

    def _row_blocks(self) -> Iterator[list[Row]]:
        return self._reader.row_blocks(self._separator, len(self._names))

    def _cells(self, row: Row) -> list[str]:
        """As many as the header has."""
        width = len(self._names)
        if len(row.cells) <= width:
            return row.cells + [""] * (width - len(row.cells))
        if width == 1:  # nobody quotes the commas in a list of sentences
            return [self._separator.join(row.cells)]
        if "".join(row.cells[width:]).strip():
            raise InputError(
                f"{self.name}, line {row.line}: {len(row.cells)} cells, but the header has {width}. "
                f"Put a cell that holds {self._separator!r} in quotation marks."
            )
        return row.cells[:width]

    def texts(self) -> Iterator[str]:
        return (self._cells(row)[self._index] for rows in self._row_blocks() for row in rows)

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        new.check_absent(self._names, self.name)
        line_end = _line_end(self._header) or "\n"
        pending = self._preamble + self._extended(self._header, new.name, self._separator, line_end)
        for table in itertools.chain([self], later):
            if table._names != self._names:
                raise table.other_columns_error(self)
            for rows in table._row_blocks():
                word_lists = new.cut([table._cells(row)[self._index] for row in rows])
                lines = (
                    table._extended(row, " ".join(words), self._separator, line_end)
                    for row, words in zip(rows, word_lists, strict=True)
                )
                output.write((pending + "".join(lines)).encode("utf-8", "backslashreplace"))
                output.flush()
                pending = ""
        output.write(pending.encode("utf-8", "backslashreplace"))

    def _extended(self, row: Row, cell: str, separator: str, usual_line_end: str) -> str:
        """The row's text with `cell` added under the new column."""
        line_end = _line_end(row)
        text, missing = row.text.removesuffix(line_end), len(self._names) - len(row.cells)
        if missing > 0 and len(row.cells) == 1 and not text.strip():
            return text + (line_end or usual_line_end)  # a blank line is no row
        if missing < 0 or separator != self._separator:
            text = separator.join(written_cell(old, separator) for old in self._cells(row))
        else:
            text += separator * missing
        stays_bare = row.has_bare_quotes and separator == "\t" and "\t" not in cell
        added = cell if stays_bare else written_cell(cell, separator)
        return text + separator + added + (line_end or usual_line_end)


def _line_end(row: Row) -> str:
    return row.text[len(row.text.rstrip("\r\n")) :]
