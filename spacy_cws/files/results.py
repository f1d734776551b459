"""Writing tables of results, such as counts."""

import functools
import itertools
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from spacy_cws.files.delimited import kept_as_text
from spacy_cws.files.formats import GENERATOR, encoded, json_line

Columns = Mapping[str, type]  # str, int or float, by name
Rows = Iterable[Sequence[Any]]

_ROWS_AT_ONCE = 1 << 16
_ENDS_A_FIELD = re.compile("[\t\n\r]")
_NEEDS_QUOTES = re.compile('[\t\n\r,;"]')  # where the separator is a semicolon too


def write_results(file: BinaryIO, format_name: str, columns: Columns, rows: Rows) -> None:
    """In the format `text`, or in any format of tables."""
    _WRITERS[format_name](file, columns, rows)


def _parts(rows: Rows) -> Iterator[list[Sequence[Any]]]:
    waiting = iter(rows)
    return iter(lambda: list(itertools.islice(waiting, _ROWS_AT_ONCE)), [])


def _by_column(part: list[Sequence[Any]], columns: Columns, change: Callable[[str], Any]) -> list[Sequence]:
    """The columns of some rows, with `change` applied to each cell of text."""
    pairs = ((map(operator.itemgetter(k), part), kind) for k, kind in enumerate(columns.values()))
    return [list(map(change, cells) if kind is str else cells) for cells, kind in pairs]


def _write_lines(
    file: BinaryIO, columns: Columns, rows: Rows, line: str, protected: Callable[[str], str]
) -> None:
    """`line` is a format with a field for each column. Nearly all words are plain, and need no protection."""
    for part in _parts(rows):
        fields = _by_column(part, columns, lambda cell: cell if cell.isalnum() else protected(cell))
        file.write(encoded("".join(map(line.format, *fields))))


def _write_text(file: BinaryIO, columns: Columns, rows: Rows) -> None:
    """Tabs between the fields and no header, as a dictionary has it."""
    line = "\t".join("{:.4f}" if kind is float else "{}" for kind in columns.values()) + "\n"
    _write_lines(file, columns, rows, line, lambda cell: _ENDS_A_FIELD.sub(" ", cell))


def _write_delimited(separator: str, file: BinaryIO, columns: Columns, rows: Rows) -> None:
    # Without the byte-order mark, Excel would not read it as UTF-8.
    file.write(encoded("\ufeff" + separator.join(map(_csv_cell, columns)) + "\r\n"))
    _write_lines(file, columns, rows, separator.join(["{}"] * len(columns)) + "\r\n", _csv_cell)


def _csv_cell(text: str) -> str:
    text = kept_as_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _records(columns: Columns, rows: Rows) -> Iterator[bytes]:
    return (encoded(json_line(dict(zip(columns, row, strict=True)))) for row in rows)


def _write_json_lines(file: BinaryIO, columns: Columns, rows: Rows) -> None:
    file.writelines(record + b"\n" for record in _records(columns, rows))


def _write_json(file: BinaryIO, columns: Columns, rows: Rows) -> None:
    file.write(b"[\n" + b",\n".join(_records(columns, rows)) + b"\n]\n")


def _write_parquet(file: BinaryIO, columns: Columns, rows: Rows) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    kinds = {str: pa.string(), int: pa.int64(), float: pa.float64()}
    schema = pa.schema([(name, kinds[kind]) for name, kind in columns.items()], {"generator": GENERATOR})
    with pq.ParquetWriter(file, schema) as writer:
        for part in _parts(rows):
            writer.write_table(pa.table(_by_column(part, columns, encoded), schema=schema))


def _write_workbook(file: BinaryIO, columns: Columns, rows: Rows) -> None:
    from spacy_cws.files.tables.new_workbook import write_workbook

    write_workbook(file, columns, rows)


_WRITERS: dict[str, Callable[[BinaryIO, Columns, Rows], None]] = {
    "text": _write_text,
    "csv": functools.partial(_write_delimited, ","),
    "tsv": functools.partial(_write_delimited, "\t"),
    "jsonl": _write_json_lines,
    "json": _write_json,
    "parquet": _write_parquet,
    "xlsx": _write_workbook,
}
