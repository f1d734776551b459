"""Ready functions for `datasets.Dataset.map` and Ray Data's `map_batches`."""

import abc
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa

from spacy_cws import __version__
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.loading import load
from spacy_cws.segmenter import Segmenter
from spacy_cws.text.arguments import checked_text, checked_threads


class _Lists(list):
    """A list that knows its Arrow type, which `datasets` could not infer from a first batch without words."""

    def __init__(self, lists: Iterable[Any], arrow_type: pa.DataType) -> None:
        super().__init__(lists)
        self._arrow_type = arrow_type

    def __arrow_array__(self, type: Any = None) -> pa.Array:
        return pa.array(list(self), type or self._arrow_type)


def _with_nones(texts: Any) -> list[Any]:
    """Each library has its own missing value. NumPy's is NaN, which a batch made from a DataFrame holds."""
    if isinstance(texts, pa.Array | pa.ChunkedArray):
        return texts.to_pylist()
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(texts, pandas.Series):
        return texts.astype(object).where(texts.notna(), None).tolist()
    missing = getattr(pandas, "NA", None)
    return [None if t is missing or isinstance(t, float) and math.isnan(t) else t for t in texts]


class ColumnFunction(abc.ABC):
    """It pickles as its settings and the model's bytes, so every process gives it the same fingerprint."""

    def __init__(self, column: str, output: str, n_threads: int) -> None:
        self._column, self._output = column, output
        self._n_threads = checked_threads(n_threads)
        self._version = __version__  # another version's rules may cut otherwise, and must not find this cache

    @abc.abstractmethod
    def _of_arrow(self, texts: Any) -> Any: ...

    @abc.abstractmethod
    def _of_list(self, texts: list[str]) -> list[list[Any]]: ...

    def __call__(self, batch: Any) -> Any:
        if isinstance(batch, pa.Table):
            return self._extended(batch)
        if isinstance(batch, pa.RecordBatch):
            table = self._extended(pa.Table.from_batches([batch]))
            return pa.record_batch([column.combine_chunks() for column in table.columns], table.schema)
        if "pandas" in sys.modules and isinstance(batch, sys.modules["pandas"].DataFrame):
            self.check_columns(batch.columns)
            lists = self._lists(batch[self._column])
            column = sys.modules["pandas"].arrays.ArrowExtensionArray(pa.array(lists))
            return batch.assign(**{self._output: column})
        if not isinstance(batch, Mapping):
            raise InputTypeError(
                f"Expected a batch (a dict, Arrow table or DataFrame), not {type(batch).__name__}"
            )
        self.check_columns(batch)
        texts = batch[self._column]
        is_one_row = isinstance(texts, str | bytes) or not isinstance(texts, Iterable)  # without batched=True
        new = {self._output: self._lists([texts])[0] if is_one_row else self._lists(texts)}
        # Ray keeps only what is returned. `datasets` keeps the other columns by itself, and would ignore
        # its `remove_columns` for any that came back. When it streams, its batch is a plain dict like Ray's.
        is_for_datasets = sys._getframe(1).f_globals.get("__name__", "").startswith("datasets.")
        return batch | new if isinstance(batch, dict) and not is_for_datasets else new

    def check_columns(self, names: Iterable[str]) -> None:
        names = list(names)
        if names.count(self._column) > 1:
            raise InputError(f"Several columns are called {self._column!r}. Rename all but one.")
        if self._column not in names:
            raise InputError(
                f"There is no column {self._column!r}. Choose among: {', '.join(map(str, names))}."
            )

    def _extended(self, table: pa.Table) -> pa.Table:
        self.check_columns(table.column_names)
        try:
            lists = self._of_arrow(table[self._column])
        except InputTypeError:
            kind = table[self._column].type
            raise InputTypeError(f"The column {self._column!r} must hold strings, not {kind}") from None
        if self._output in table.column_names:
            place = table.column_names.index(self._output)
            return table.set_column(place, self._output, lists)
        return table.append_column(self._output, lists)

    def _lists(self, texts: Iterable[Any]) -> _Lists:
        texts, what = _with_nones(texts), f"Each value in the column {self._column!r}"
        lists = iter(self._of_list([checked_text(text, what) for text in texts if text is not None]))
        arrow_type = self._of_arrow(pa.array([], pa.string())).type
        return _Lists((None if text is None else next(lists) for text in texts), arrow_type)


class ColumnSegmenter(ColumnFunction):
    def __init__(self, segmenter: Segmenter, column: str, output: str, n_threads: int) -> None:
        self._segmenter = segmenter
        super().__init__(column, output, n_threads)

    def _of_arrow(self, texts: Any) -> Any:
        return self._segmenter.cut_arrow(texts, self._n_threads)

    def _of_list(self, texts: list[str]) -> list[list[Any]]:
        return self._segmenter.cut_batch(texts, self._n_threads)


class _ColumnTagger(ColumnFunction):
    def __init__(self, tagger: Any, universal: bool, column: str, output: str, n_threads: int) -> None:
        self._tagger, self._universal = tagger, universal
        super().__init__(column, output, n_threads)

    def _of_arrow(self, texts: Any) -> Any:
        return self._tagger.tag_arrow(texts, n_threads=self._n_threads, universal=self._universal)

    def _of_list(self, texts: list[str]) -> list[list[Any]]:
        tagged = self._tagger.tag_batch(texts, n_threads=self._n_threads, universal=self._universal)
        return [[{"word": word, "tag": tag} for word, tag in pairs] for pairs in tagged]


class _ColumnEntityFinder(ColumnFunction):
    def __init__(self, finder: Any, column: str, output: str, n_threads: int) -> None:
        self._finder = finder
        super().__init__(column, output, n_threads)

    def _of_arrow(self, texts: Any) -> Any:
        return self._finder.find_arrow(texts, n_threads=self._n_threads)

    def _of_list(self, texts: list[str]) -> list[list[Any]]:
        found = self._finder.find_batch(texts, n_threads=self._n_threads)
        return [[entity._asdict() for entity in entities] for entities in found]


def _check_names(function: str, *names: Any) -> None:
    for name in names:
        if not isinstance(name, str):
            raise InputTypeError(
                f"A column's name must be a str, not {type(name).__name__}. "
                f'Write dataset.map({function}("text", model=...), batched=True)'
            )


def _check_not_segmenter(model: Any, loader: str) -> None:
    if isinstance(model, Segmenter):
        raise InputTypeError(f"A Segmenter gives only words. Write model={loader}(segmenter=...)")


def segment_column(
    column: str = "text",
    output: str = "words",
    *,
    model: Any = "default",
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnSegmenter:
    """A function that gives a batch the column `output`, with the words of `column`. Nulls stay null."""
    _check_names("segment_column", column, output)
    return ColumnSegmenter(load(model, user_dict, soft_dict=soft_dict), column, output, n_threads)


def tag_column(
    column: str = "text",
    output: str = "tags",
    *,
    model: Any = "default",
    universal: bool = False,
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """Like `segment_column`, with a list of {word, tag} for each text. `model` is a tagger."""
    from spacy_cws.loading import load_tagger

    _check_names("tag_column", column, output)
    _check_not_segmenter(model, "load_tagger")
    tagger = load_tagger(model)
    tagger = load_tagger(tagger, segmenter=load(tagger.segmenter, user_dict, soft_dict=soft_dict))
    return _ColumnTagger(tagger, bool(universal), column, output, n_threads)


def entity_column(
    column: str = "text",
    output: str = "entities",
    *,
    model: Any = "default",
    names: Any = None,
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """Like `segment_column`, with a list of {text, label, start, end}. `model` is an entity model."""
    from spacy_cws.loading import load_ner

    _check_names("entity_column", column, output)
    _check_not_segmenter(model, "load_ner")
    finder = load_ner(model)
    finder = load_ner(finder, segmenter=load(finder.segmenter, user_dict, soft_dict=soft_dict), names=names)
    return _ColumnEntityFinder(finder, column, output, n_threads)
