"""What a job does with each share of the rows, and with the results of them all."""

import abc
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from spacy_cws.cluster.shares import in_bundles
from spacy_cws.columns import ColumnFunction, segment_column
from spacy_cws.errors import InputError
from spacy_cws.segmenter import Segmenter

_ROW_GROUP_BYTES = 32 << 20
_SPELLINGS = pa.schema({"word": pa.string(), "count": pa.int64(), "documents": pa.int64()})
_ROWS_BETWEEN_MERGES = 4_000_000


class Work(abc.ABC):
    @abc.abstractmethod
    def check(self, schema: pa.Schema) -> None:
        """Refuse a wrong column, before Ray starts."""

    @abc.abstractmethod
    def do(self, tables: Iterator[pa.Table], system: fs.FileSystem, stem: str) -> Any:
        """In a worker. Its files are named after `stem`, so a second try replaces those of the first."""

    @abc.abstractmethod
    def finish(self, results: Iterable[Any], schema: pa.Schema, system: fs.FileSystem, folder: str) -> int:
        """On the machine that started the job. Returns the number of rows in the output."""


class AddingColumn(Work):
    def __init__(self, function: ColumnFunction, output_column: str) -> None:
        self._function, self._output_column = function, output_column

    def check(self, schema: pa.Schema) -> None:
        if self._output_column in schema.names:
            raise InputError(f"The input has a column {self._output_column!r} already. Choose another name")
        self._function(schema.empty_table())

    def do(self, tables: Iterator[pa.Table], system: fs.FileSystem, stem: str) -> int:
        n_rows = 0
        # Files may differ in a column's type, as when one has nothing but nulls in it.
        for k, (schema, alike) in enumerate(
            itertools.groupby(map(self._function, tables), lambda t: t.schema)
        ):
            # Statistics of the new column would help no reader, and take a fifth of the time of writing.
            described = [name for name in schema.names if name != self._output_column]
            with pq.ParquetWriter(
                f"{stem}-{k}.parquet", schema, system, write_statistics=described
            ) as writer:
                for bundle in in_bundles(alike, _ROW_GROUP_BYTES):
                    writer.write_table(pa.concat_tables(bundle))
                    n_rows += sum(map(len, bundle))
        return n_rows

    def finish(self, results: Iterable[int], schema: pa.Schema, system: fs.FileSystem, folder: str) -> int:
        if not (n_rows := sum(results)):
            pq.write_table(self._function(schema.empty_table()), f"{folder}/empty.parquet", filesystem=system)
        return n_rows


class Counting(Work):
    """A row is a document. Workers count each spelling, since only the sums show which is the commonest."""

    def __init__(self, segmenter: Segmenter, column: str, stop_words: frozenset[str]) -> None:
        self._segmenter, self._column, self._stop_words = segmenter, column, stop_words

    def check(self, schema: pa.Schema) -> None:
        segment_column(self._column, model=self._segmenter)(schema.empty_table())

    def do(self, tables: Iterator[pa.Table], system: fs.FileSystem, stem: str) -> pa.Table:
        from spacy_cws.analysis.collection import portions_of
        from spacy_cws.analysis.counting import as_counter
        from spacy_cws.analysis.filters import Filters
        from spacy_cws.analysis.selection import WordSelection
        from spacy_cws.analysis.tally import Tally

        def texts() -> Iterator[str]:
            for table in tables:
                self.check(table.schema)
                yield from filter(None, table[self._column].to_pylist())

        tally = Tally(WordSelection(self._segmenter, Filters.of(self._stop_words)))
        tally.read(portions_of(texts()))
        spellings, documents = tally.vocabulary.spellings, as_counter(tally.counted(lambda _: True)).documents
        columns = [spellings, tally.vocabulary.spelling_counts, [documents[word] for word in spellings]]
        return pa.table(columns, schema=_SPELLINGS)

    def finish(
        self, results: Iterable[pa.Table], schema: pa.Schema, system: fs.FileSystem, folder: str
    ) -> int:
        from spacy_cws.analysis.filters import Filters
        from spacy_cws.text.folding import folded

        held = [_SPELLINGS.empty_table()]
        for result in results:
            held.append(result)
            if sum(map(len, held[1:])) > _ROWS_BETWEEN_MERGES:
                held = [_summed(held)]
        is_kept, words = Filters.of(self._stop_words).keeps, dict[str, dict[str, Any]]()
        for row in _summed(held).to_pylist():
            if is_kept(plain := folded(row["word"])) and (word := words.setdefault(plain, row)) is not row:
                word["count"] += row["count"]
                word["documents"] += row["documents"]
        counts = _summed([pa.Table.from_pylist(list(words.values()), _SPELLINGS)])
        pq.write_table(counts, f"{folder}/counts.parquet", filesystem=system)
        return len(counts)


def _summed(tables: list[pa.Table]) -> pa.Table:
    """One row for each word, the commonest first."""
    sums = pa.concat_tables(tables).group_by("word").aggregate([("count", "sum"), ("documents", "sum")])
    table = pa.table([sums["word"], sums["count_sum"], sums["documents_sum"]], schema=_SPELLINGS)
    return table.sort_by([("count", "descending"), ("word", "ascending")])
