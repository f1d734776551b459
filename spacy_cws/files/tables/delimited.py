"""CSV and TSV. A row is written as it was read, with one cell more."""

import itertools
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Self

from spacy_cws.errors import InputError
from spacy_cws.files import headers
from spacy_cws.files.delimited import Row, RowReader, kept_as_text, written_cell
from spacy_cws.files.formats import encoded
from spacy_cws.files.layout import SAMPLE_LINES, SEPARATOR_HINT, Layout, sniff
from spacy_cws.files.tables.table import NewColumn, Table


class DelimitedTable(Table):
    kind = "CSV or TSV"
    formats = ("csv", "tsv")

    def __init__(
        self, blocks: Iterable[list[str]], name: str, column: str, needs_mark: bool, is_live: bool
    ) -> None:
        self.name = name
        self._reader = RowReader(blocks, name)
        layout = self._sniff(column, is_live)
        self._separator, self._names = layout.separator, layout.names
        # Without a header, rows of many lengths are sentences whose commas nobody quoted.
        rows = layout.cells if layout.header or layout.width > 1 else [[row.text] for row in layout.rows]
        self._index = headers.locate_column(rows, layout.header, column, name)
        self._width = len(self._names) or max(map(len, rows))
        first = self._reader.lines_ahead(1)[0]
        self._line_end = first[len(first.rstrip("\r\n")) :] or "\n"
        titles = (
            layout.rows[layout.header.row].line - 1 if layout.header else bool(SEPARATOR_HINT.match(first))
        )
        self._preamble = ("\ufeff" if needs_mark else "") + self._reader.take_lines(titles)
        n_header_rows = layout.header.end - layout.header.row if layout.header else 0
        self._header_rows = list(itertools.islice(self._rows_one_by_one(), n_header_rows))

    def _sniff(self, column: str, is_live: bool) -> Layout:
        """A pipe may be waiting for the answer, so it is read only until the column has a row of data."""
        has_more = self._reader.read_block()
        while has_more and not is_live and len(self._reader.lines_ahead(SAMPLE_LINES)) < SAMPLE_LINES:
            has_more = self._reader.read_block()
        while True:
            lines = [line.rstrip("\r\n") for line in self._reader.lines_ahead(SAMPLE_LINES)]
            layout = sniff(lines, self.name, column)
            has_column = headers.matching_names(layout.names, column) or (
                headers.position_of(column, layout.width) is not None
            )
            if not has_more or has_column and layout.body or len(lines) > 2 * headers.MAX_TITLE_ROWS:
                return layout
            has_more = self._reader.read_block()

    def _rows_one_by_one(self) -> Iterator[Row]:
        while row := self._reader.peek(self._separator):
            self._reader.skip(row)
            yield row

    def _row_blocks(self) -> Iterator[list[Row]]:
        return self._reader.row_blocks(self._separator, self._width)

    def _cells(self, row: Row) -> list[str]:
        cells = row.fitted(self._width)
        if cells is None:
            others = "the header has" if self._names else "the first rows have"
            raise InputError(
                f"{self.name}, line {row.line}: {len(row.cells)} cells, but {others} {self._width}. "
                f"Put a cell that holds {self._separator!r} in quotation marks."
            )
        return cells

    def texts(self) -> Iterator[str]:
        return (self._cells(row)[self._index] for rows in self._row_blocks() for row in rows)

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        new.check_absent(self._names, self.name)
        names = [*new.file_column(self._names), kept_as_text(new.name)]
        pending = self._preamble + "".join(
            self._extended(row, [""] * len(names) if k else names, self)
            for k, row in enumerate(self._header_rows)
        )
        for table in itertools.chain([self], later):
            if (table._names, table._width) != (self._names, self._width):
                raise table.other_columns_error(self)
            file = [kept_as_text(table.name)] if new.names_files else []
            for rows in table._row_blocks():
                cells = map(kept_as_text, new.cells_of([table._cells(row)[self._index] for row in rows]))
                lines = (
                    table._extended(row, [*file, cell], self) for row, cell in zip(rows, cells, strict=True)
                )
                output.write(encoded(pending + "".join(lines)))
                output.flush()
                pending = ""
        output.write(encoded(pending))

    def _extended(self, row: Row, added: list[str], first: Self) -> str:
        """The row's text with cells under the new columns, in the manner of the `first` table."""
        text, separator = row.text.rstrip("\r\n"), first._separator
        line_end, missing = row.text[len(text) :] or first._line_end, self._width - len(row.cells)
        if missing > 0 and len(row.cells) == 1 and not text.strip():
            return text + line_end  # a blank line is no row
        if missing < 0 or separator != self._separator:
            text = separator.join(written_cell(old, separator) for old in self._cells(row))
        else:
            text += separator * missing
        for cell in added:
            stays_bare = row.has_bare_quotes and separator == "\t" and cell.isprintable()
            text += separator + (cell if stays_bare else written_cell(cell, separator))
        return text + line_end
