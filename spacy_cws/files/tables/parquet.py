"""Parquet, a batch of rows at a time."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from typing import IO, Any, BinaryIO, Self

import pyarrow as pa
import pyarrow.parquet as pq

from spacy_cws.errors import InputError
from spacy_cws.files.tables.table import NewColumn, Table, column_index

_ROWS_AT_ONCE = 16_384
_WORDS = pa.list_(pa.string())
_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"  # it would hide the new column from Spark
_COMPRESSIONS = {"UNCOMPRESSED": "none", "GZIP": "gzip", "ZSTD": "zstd", "BROTLI": "brotli", "LZ4": "lz4"}


class ParquetTable(Table):
    kind = "Parquet"
    suffixes = (".parquet", ".pq")
    is_binary = True

    def __init__(self, file: IO[bytes], name: str, column: str) -> None:
        self.name, self._column = name, column
        with self._reading():
            self._file = pq.ParquetFile(file)
            self._schema = self._file.schema_arrow
        column_type = self._schema.field(column_index(self._schema.names, column, name)).type
        if pa.types.is_nested(column_type):
            raise InputError(f"{name}: the column {column!r} holds {column_type}, not text.")

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, UnicodeError) as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{self.name} cannot be read as Parquet: {cause}") from None

    def _batches(self, columns: list[str] | None = None) -> Iterator[tuple[Any, list[str | None]]]:
        with self._reading():
            for batch in self._file.iter_batches(_ROWS_AT_ONCE, columns=columns):
                cells = batch.column(self._column)
                if pa.types.is_floating(cells.type):  # NaN is how pandas says "missing"
                    cells = pa.array(cells.to_pylist(), pa.float64(), from_pandas=True)
                yield batch, cells.cast(pa.large_string()).to_pylist()

    def texts(self) -> Iterator[str | None]:
        return (text for _, texts in self._batches([self._column]) for text in texts)

    def _compression(self) -> str:
        metadata = self._file.metadata
        found = metadata.row_group(0).column(0).compression if metadata.num_row_groups else ""
        return _COMPRESSIONS.get(found, "snappy")

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        new.check_absent(self._schema.names, self.name)
        metadata = {key: v for key, v in (self._schema.metadata or {}).items() if key != _SPARK_SCHEMA}
        schema = self._schema.append(pa.field(new.name, _WORDS)).with_metadata(metadata)
        with pq.ParquetWriter(output, schema, compression=self._compression()) as writer:
            for table in itertools.chain([self], later):
                if not table._schema.equals(self._schema):
                    raise table.other_columns_error(self)
                for batch, texts in table._batches():
                    words = pa.array(new.words_of(texts), _WORDS)
                    writer.write_batch(pa.RecordBatch.from_arrays([*batch.columns, words], schema=schema))
