"""Corpora in other libraries' objects: DataFrames, Arrow tables and DocBins."""

import sys
from collections.abc import Iterator
from typing import Any


def _is_a(source: object, module: str, name: str) -> bool:
    """Whoever holds one has imported the library."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def is_table(source: object) -> bool:
    is_arrow = _is_a(source, "pyarrow", "Table") or _is_a(source, "pyarrow", "RecordBatch")
    return is_arrow or _is_a(source, "pandas", "DataFrame")


def rows_of(table: Any) -> Iterator[dict[Any, Any]]:
    """As a data set gives them: with lists for arrays, and None for any kind of missing value."""
    if not _is_a(table, "pandas", "DataFrame"):
        yield from table.to_pylist()
        return
    columns = [
        [None if missing else _plain(value) for value, missing in zip(column, column.isna(), strict=True)]
        for _, column in table.items()
    ]
    for values in zip(*columns, strict=True):
        yield dict(zip(table.columns, values, strict=True))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def is_docbin(source: object) -> bool:
    return _is_a(source, "spacy.tokens", "DocBin")


def docs_of(docbin: Any) -> Iterator[Any]:
    from spacy.vocab import Vocab

    return docbin.get_docs(Vocab())
