"""Input files as Arrow tables, in pieces that workers can read apart."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from spacy_cws.cluster.file_systems import InputFiles
from spacy_cws.errors import InputError
from spacy_cws.files.reading import decode_line_blocks, read_chunks
from spacy_cws.files.tables.parquet import kept_metadata, open_parquet

_ROWS_AT_ONCE = 8192
_MISSING_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_PARQUET_EXPANSION = 2  # of compressed text in memory, roughly


class Piece(NamedTuple):
    path: str
    size: int  # in memory, roughly
    row_group: int | None = None


class TextReader:
    """A row for each line."""

    def __init__(self, inputs: InputFiles, column: str, encoding: str | None) -> None:
        if column in ("file", "line"):
            raise InputError(f"The column {column!r} says where a line came from. Choose another name")
        self._system, self._encoding = inputs.system, encoding
        self.schema = pa.schema({"file": pa.string(), "line": pa.int64(), column: pa.string()})

    def pieces(self, file: fs.FileInfo, divide: bool) -> list[Piece]:
        """Always the whole file, since the encoding and the line numbers depend on its start."""
        return [Piece(file.path, file.size)]

    def read(self, piece: Piece) -> Iterator[pa.Table]:
        with self._system.open_input_stream(piece.path, compression=None) as stream:
            named: Any = SimpleNamespace(read=stream.read, name=piece.path)
            first = 1
            for lines in decode_line_blocks(read_chunks(named), piece.path, self._encoding):
                numbers = np.arange(first, first + len(lines))
                yield pa.table([pa.repeat(piece.path, len(lines)), numbers, lines], schema=self.schema)
                first += len(lines)


class ParquetReader:
    def __init__(self, inputs: InputFiles) -> None:
        self._system, self._first = inputs.system, inputs.paths[0]
        self._folders = inputs.folders
        with self._open(self._first) as file:
            self.schema = self._with_partitions(file.schema_arrow.empty_table(), self._first).schema

    def _open(self, path: str) -> pq.ParquetFile:
        try:
            return open_parquet(path, filesystem=self._system)
        except (OSError, pa.ArrowException) as error:
            raise _unreadable(path, error) from None

    def pieces(self, file: fs.FileInfo, divide: bool) -> list[Piece]:
        if not divide:
            return [Piece(file.path, file.size * _PARQUET_EXPANSION)]
        with self._open(file.path) as opened:
            groups = map(opened.metadata.row_group, range(opened.num_row_groups))
            return [Piece(file.path, group.total_byte_size, k) for k, group in enumerate(groups)]

    def read(self, piece: Piece) -> Iterator[pa.Table]:
        groups = None if piece.row_group is None else [piece.row_group]
        with self._open(piece.path) as file:
            try:
                for batch in file.iter_batches(_ROWS_AT_ONCE, groups, use_threads=False):
                    yield self._conformed(self._with_partitions(pa.table(batch), piece.path), piece.path)
            except (OSError, pa.ArrowException) as error:
                raise _unreadable(piece.path, error) from None

    def _conformed(self, table: pa.Table, path: str) -> pa.Table:
        if sorted(table.column_names) != sorted(self.schema.names):
            raise InputError(
                f"{path} has other columns than {self._first}. Run one job for each kind of file"
            )
        return table.select(self.schema.names).replace_schema_metadata(kept_metadata(table.schema))

    def _with_partitions(self, table: pa.Table, path: str) -> pa.Table:
        """Folders such as year=2024 stand for columns, which the output's flat folder would lose.

        Only those below a folder that was named count, as in Spark and pyarrow.
        """
        named = min(
            (folder for folder in self._folders if path.startswith(folder + "/")), key=len, default=path
        )
        for folder in reversed(path.removeprefix(named).split("/")[:-1]):
            name, equals, value = map(unquote, folder.partition("="))
            if name and equals and name not in table.column_names:
                cell = pa.scalar(None if value == _MISSING_PARTITION else value, pa.string())
                table = table.append_column(name, pa.repeat(cell, len(table)))
        return table


Reader = TextReader | ParquetReader


def _unreadable(path: str, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(f"{path}: no such file. Every node must see the input at the same path")
    return InputError(f"{path} is not a complete Parquet file: {error}")
