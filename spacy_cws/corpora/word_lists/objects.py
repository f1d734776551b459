"""Word lists as Python objects, which parsed JSON is too."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy_cws.corpora.word_lists.columns import Columns, as_count, is_number, names_words
from spacy_cws.corpora.word_lists.doubts import Doubts
from spacy_cws.corpora.word_lists.lines import Fields
from spacy_cws.files.frames import is_missing, is_table
from spacy_cws.files.headers import trimmed

_SAMPLE_ROWS = 200


def items_of(collection: Any) -> Iterable[Any]:
    """Its entries, each as a string or as a word with its values."""
    if is_table(collection):
        return _table_items(collection)
    if isinstance(collection, Mapping):
        if any(names_words(key) and isinstance(value, list) for key, value in collection.items()):
            columns = {key: value for key, value in collection.items() if isinstance(value, list)}
            return next(iter(columns.values())) if len(columns) == 1 else _column_items(columns)
        return collection.items()
    if hasattr(collection, "to_pylist"):  # an Arrow array
        return [item for item in collection.to_pylist() if item is not None]
    if hasattr(collection, "to_list"):  # a Series
        if _has_words_as_labels(collection) and all(map(is_number, collection.to_list())):
            return collection.items()
        return [item for item in collection.to_list() if not is_missing(item)]
    return collection


def _has_words_as_labels(table: Any) -> bool:
    """As `value_counts` and `groupby` leave them in pandas."""
    return hasattr(table, "reset_index") and len(table) > 0 and isinstance(table.index[0], str)


def _table_items(table: Any) -> Iterator[Fields]:
    if _has_words_as_labels(table) and (names_words(table.index.name) or all(map(is_number, table.iloc[0]))):
        table = table.reset_index(names=table.index.name or "word")
    names = table.column_names if hasattr(type(table), "column_names") else table.columns
    return _column_items({name: getattr(table[name], "to_pylist", table[name].__iter__)() for name in names})


def _column_items(columns: Mapping[Any, Iterable[Any]]) -> Iterator[Fields]:
    rows = itertools.zip_longest(*columns.values())
    first_rows = list(itertools.islice(rows, _SAMPLE_ROWS))
    return map(Columns.choose(list(columns), first_rows).fields, itertools.chain(first_rows, rows))


def item_fields(item: Any, number: int, doubts: Doubts) -> Fields | None:
    """Of a record, or of a word with its count, its tag or both. None for anything else."""
    if isinstance(item, Mapping):
        row = list(item.values())
        columns = Columns.choose(list(item), [row])
        return columns.fields(row) if row and isinstance(row[columns.word], str | None) else None
    if not isinstance(item, tuple | list) or not item or not isinstance(item[0], str):
        return None
    word, *values = item
    if len(values) == 1 and isinstance(values[0], Mapping):
        return item_fields({"word": word} | dict(values[0]), number, doubts)
    is_nested = len(values) == 1 and isinstance(values[0], tuple | list)
    values = list(values[0]) if is_nested else values
    count = next((as_count(value) for value in values if is_number(value)), None)
    texts = [value for value in values if isinstance(value, str) and value and not is_number(value)]
    if (is_nested or len(texts) > 1) and texts and not texts[-1].isascii():
        doubts.note_unread(number, texts[-1])
    return trimmed(word), count, texts[0] if texts else ""
