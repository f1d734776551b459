"""Tables of results, such as counts, in the format that the ending of a file's name asks for."""

import functools
import gzip
import itertools
import json
import operator
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from spacy_cws.errors import InputError
from spacy_cws.files.binary_kinds import is_parquet, is_workbook
from spacy_cws.files.delimited import kept_as_text

Columns = Mapping[str, type]  # str, int or float, by name
Rows = Iterable[Sequence[Any]]

TEXT_FORMATS = ("text", "csv", "tsv", "jsonl", "json")
_FORMATS = {
    **{f".{name}": name for name in ("csv", "tsv", "xlsx", "parquet", "jsonl", "json")},
    **{".ndjson": "jsonl", ".pq": "parquet"},
    **dict.fromkeys(("", ".txt", ".text", ".dict", ".dic", ".utf8", ".lst", ".list", ".out"), "text"),
}
_ROWS_AT_ONCE = 1 << 16
_SHEET_NAME = "results"
_MAX_SHEET_ROWS, _MAX_CELL_UNITS = 1_048_576, 32_767
_ENDS_A_FIELD = re.compile("[\t\n\r]")
_NEEDS_QUOTES = re.compile('[\t\n\r,;"]')  # where the separator is a semicolon too
_ODD_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")
# What XML cannot hold, and what would be taken for Excel's escape of such a character.
_ESCAPED_IN_SHEETS = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# The last columns of each of the commands' tables, as a header or as keys, and the mark of a report.
_OWN_START = re.compile(
    rb"[^\n]*\b(?:word[,\t](?:label[,\t])?count[,\t](?:documents|probability)|term[,\t]count[,\t]score"
    rb"|file[,\t](?:\w+[,\t])?word[,\t]weight)\r\n"
    rb'|(?:\[\n)?\{[^\n]*"(?:word|term)": [^\n]*"(?:documents|probability|score|weight)": [-+.e0-9]+\},?\n'
    rb'|<!DOCTYPE html>\n<meta charset="utf-8">\n<meta name="generator" content="spacy-cws">'
)


def result_format(path: str | None, named: str | None = None) -> str:
    """That of a file's ending. A format that is `named` serves for standard output and for plain names."""
    name = (path or "").lower()
    ending = os.path.splitext(name.removesuffix(".gz"))[1]
    found = _FORMATS.get(ending)
    if found is None or name.endswith(".gz") and found not in TEXT_FORMATS:
        raise InputError(
            f"Cannot write {path}: its ending is no format that can be written. "
            "Use .csv, .xlsx, .parquet, .jsonl, .json, .tsv or .txt"
        )
    if named and found not in ("text", named):
        raise InputError(f"{path} is named as {found}, but --format says {named}. Leave out --format")
    return named or found


def is_result(head: bytes) -> bool:
    """Whether a file that starts so is a table or a report that one of the commands wrote."""
    return bool(_OWN_START.match(head[:1000]))


def is_binary_result(path: str, head: bytes) -> bool:
    """The same for a workbook or a Parquet file, whose header is not among its first bytes."""
    try:
        names = (
            _parquet_header(path) if is_parquet(head) else _sheet_header(path) if is_workbook(head) else []
        )
    except (
        InputError,
        zipfile.BadZipFile,
        KeyError,
        OSError,
    ):  # whoever reads the file will say what is wrong
        return False
    return is_result(_encoded(",".join(names) + "\r\n"))


def _parquet_header(path: str) -> list[str]:
    from spacy_cws.files.tables.parquet import open_parquet, reading_parquet

    with reading_parquet(path), open(path, "rb") as file:
        return open_parquet(file).schema_arrow.names


def _sheet_header(path: str) -> list[str]:
    """Only if the workbook has just our sheet. Opening any other would take long, and tell nothing."""
    with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as main:
        if re.findall(rb'<sheet [^>]*?name="([^"]*)', main.read(1 << 16)) != [_SHEET_NAME.encode()]:
            return []
    from spacy_cws.files.tables.sheets import Workbook

    with open(path, "rb") as file:
        return [name for sheet in Workbook(file, path).sheets for row in sheet.rows(1) for name in row]


def write_results(file: BinaryIO, path: str | None, format_name: str, columns: Columns, rows: Rows) -> None:
    """`file` is open for `path`, whose ending may ask for gzip."""
    if path and path.lower().endswith(".gz"):
        with gzip.GzipFile("", "wb", 6, file, mtime=0) as compressed:
            _WRITERS[format_name](compressed, columns, rows)
    else:
        _WRITERS[format_name](file, columns, rows)


def _parts(rows: Rows) -> Iterator[list[Sequence[Any]]]:
    waiting = iter(rows)
    return iter(lambda: list(itertools.islice(waiting, _ROWS_AT_ONCE)), [])


def _by_column(part: list[Sequence[Any]], columns: Columns, change: Callable[[str], Any]) -> list[Sequence]:
    """The columns of some rows, with `change` applied to each cell of text."""
    pairs = ((map(operator.itemgetter(k), part), kind) for k, kind in enumerate(columns.values()))
    return [list(map(change, cells) if kind is str else cells) for cells, kind in pairs]


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def _write_lines(file: Any, columns: Columns, rows: Rows, line: str, protected: Callable[[str], str]) -> None:
    """`line` is a format with a field for each column. Nearly all words are plain, and need no protection."""
    for part in _parts(rows):
        fields = _by_column(part, columns, lambda cell: cell if cell.isalnum() else protected(cell))
        file.write(_encoded("".join(map(line.format, *fields))))


def _write_text(file: Any, columns: Columns, rows: Rows) -> None:
    """Tabs between the fields and no header, as a dictionary has it."""
    line = "\t".join("{:.4f}" if kind is float else "{}" for kind in columns.values()) + "\n"
    _write_lines(file, columns, rows, line, lambda cell: _ENDS_A_FIELD.sub(" ", cell))


def _write_delimited(separator: str, file: Any, columns: Columns, rows: Rows) -> None:
    # Without the byte-order mark, Excel would not read it as UTF-8.
    file.write(_encoded("\ufeff" + separator.join(map(_csv_cell, columns)) + "\r\n"))
    _write_lines(file, columns, rows, separator.join(["{}"] * len(columns)) + "\r\n", _csv_cell)


def _csv_cell(text: str) -> str:
    text = kept_as_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _records(columns: Columns, rows: Rows) -> Iterator[bytes]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for row in rows:
        record = encode(dict(zip(columns, row, strict=True)))
        yield _encoded(_ODD_LINE_BREAKS.sub(lambda found: json.dumps(found[0])[1:-1], record))


def _write_json_lines(file: Any, columns: Columns, rows: Rows) -> None:
    file.writelines(record + b"\n" for record in _records(columns, rows))


def _write_json(file: Any, columns: Columns, rows: Rows) -> None:
    file.write(b"[\n" + b",\n".join(_records(columns, rows)) + b"\n]\n")


def _write_parquet(file: Any, columns: Columns, rows: Rows) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    kinds = {str: pa.string(), int: pa.int64(), float: pa.float64()}
    schema = pa.schema([(name, kinds[kind]) for name, kind in columns.items()])
    with pq.ParquetWriter(file, schema) as writer:
        for part in _parts(rows):
            writer.write_table(pa.table(_by_column(part, columns, _encoded), schema=schema))


def _write_workbook(file: Any, columns: Columns, rows: Rows) -> None:
    import openpyxl

    listed = [list(columns), *itertools.islice(rows, _MAX_SHEET_ROWS)]
    if len(listed) > _MAX_SHEET_ROWS:
        raise InputError(f"A sheet has at most {_MAX_SHEET_ROWS:,} rows. Keep fewer, or write CSV or Parquet")
    for text in (cell for row in listed for cell in row if isinstance(cell, str) and len(cell) > 16_000):
        if len(text.encode("utf-16-le", "surrogatepass")) > 2 * _MAX_CELL_UNITS:
            raise InputError(f"{text[:20]!r}... is too long for a cell of a workbook. Write CSV or Parquet")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(_SHEET_NAME)
    sheet.freeze_panes = "A2"
    for letter, kind in zip("ABCDEFGH", columns.values(), strict=False):
        sheet.column_dimensions[letter].width = 24 if kind is str else 12

    def text_cell(text: str) -> Any:
        storable = _ESCAPED_IN_SHEETS.sub(lambda found: f"_x{ord(found[0]):04X}_", _encoded(text).decode())
        cell = openpyxl.cell.WriteOnlyCell(sheet, storable)
        cell.data_type = "s"  # or =1+1 would be a formula, and #N/A an error
        return cell

    for row in listed:
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
    book.save(file)


_WRITERS: dict[str, Callable[[Any, Columns, Rows], None]] = {
    "text": _write_text,
    "csv": functools.partial(_write_delimited, ","),
    "tsv": functools.partial(_write_delimited, "\t"),
    "jsonl": _write_json_lines,
    "json": _write_json,
    "parquet": _write_parquet,
    "xlsx": _write_workbook,
}
