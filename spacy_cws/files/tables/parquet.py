"""Parquet, a batch of rows at a time."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from typing import IO, Any, BinaryIO, Self

import pyarrow as pa
import pyarrow.parquet as pq

from spacy_cws.errors import InputError
from spacy_cws.files.formats import encoded
from spacy_cws.files.headers import column_index
from spacy_cws.files.tables.table import NewColumn, Table

_ROWS_AT_ONCE = 16_384
_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"  # it would hide the new column from Spark
_COMPRESSIONS = {"UNCOMPRESSED": "none", "GZIP": "gzip", "ZSTD": "zstd", "BROTLI": "brotli", "LZ4": "lz4"}


def open_parquet(source: Any, **options: Any) -> pq.ParquetFile:
    """Spark's and Hive's INT96 timestamps are read as microseconds, which is what Spark keeps.

    As nanoseconds, a date outside the years 1677 to 2262 would wrap round without a word.
    """
    return pq.ParquetFile(source, coerce_int96_timestamp_unit="us", **options)


def kept_metadata(schema: pa.Schema) -> dict[bytes, bytes]:
    return {key: value for key, value in (schema.metadata or {}).items() if key != _SPARK_SCHEMA}


@contextlib.contextmanager
def reading_parquet(name: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{name} cannot be read as Parquet: {cause}") from None


class ParquetTable(Table):
    kind = "Parquet"
    formats = ("parquet",)

    def __init__(self, file: IO[bytes], name: str, column: str) -> None:
        self.name = name
        with reading_parquet(name):
            self._file = open_parquet(file)
            self._schema = self._file.schema_arrow
        field = self._schema.field(column_index(self._schema.names, column, name))
        if pa.types.is_nested(field.type):
            raise InputError(f"{name}: the column {field.name!r} holds {field.type}, not text.")
        if self._schema.names.count(field.name) > 1:
            raise InputError(f"{name} has several columns named {field.name!r}. Rename all but one.")
        self._column = field.name

    def _batches(self, columns: list[str] | None = None) -> Iterator[tuple[Any, Any]]:
        """Each with its column of text."""
        with reading_parquet(self.name):
            for batch in self._file.iter_batches(_ROWS_AT_ONCE, columns=columns):
                cells = batch.column(self._column)
                if pa.types.is_floating(cells.type):  # NaN is how pandas says "missing"
                    cells = pa.array(cells.to_pylist(), pa.float64(), from_pandas=True)
                texts = cells.cast(pa.large_string())
                texts.validate(full=True)
                yield batch, texts

    def texts(self) -> Iterator[str | None]:
        return (text for _, texts in self._batches([self._column]) for text in texts.to_pylist())

    def _compression(self) -> str:
        metadata = self._file.metadata
        found = metadata.row_group(0).column(0).compression if metadata.num_row_groups else ""
        return _COMPRESSIONS.get(found, "snappy")

    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        new.check_absent(self._schema.names, self.name)
        added = [pa.field(name, pa.string()) for name in new.file_column(self._schema.names)]
        added.append(pa.field(new.name, new.arrow_of(pa.array([], pa.large_string())).type))
        schema = pa.schema([*self._schema, *added], kept_metadata(self._schema))
        with pq.ParquetWriter(output, schema, compression=self._compression()) as writer:
            for table in itertools.chain([self], later):
                if not table._schema.equals(self._schema):
                    raise table.other_columns_error(self)
                for batch, texts in table._batches():
                    name = encoded(table.name).decode()
                    file = [pa.repeat(name, len(batch))] if new.names_files else []
                    writer.write_table(pa.table([*batch.columns, *file, new.arrow_of(texts)], schema=schema))
