"""A ready function for `datasets.Dataset.map` and Ray Data's `map_batches`."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa

from spacy_cws import __version__
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.loading import load
from spacy_cws.output.arrow import WORD_LISTS
from spacy_cws.segmenter import MAX_THREADS, Segmenter
from spacy_cws.text.arguments import checked_count, checked_text


class _WordLists(list):
    """A list that knows its Arrow type, which `datasets` could not infer from a first batch without words."""

    def __arrow_array__(self, type: Any = None) -> pa.Array:
        return pa.array(list(self), type or WORD_LISTS)


class ColumnSegmenter:
    """It pickles as its settings and the model's bytes, so every process gives it the same fingerprint."""

    def __init__(self, segmenter: Segmenter, column: str, output: str, n_threads: int) -> None:
        self._segmenter, self._column, self._output, self._n_threads = segmenter, column, output, n_threads
        self._version = __version__  # another version's rules may cut otherwise, and must not find this cache

    def __call__(self, batch: Any) -> Any:
        if isinstance(batch, pa.Table):
            return self._with_words(batch)
        if "pandas" in sys.modules and isinstance(batch, sys.modules["pandas"].DataFrame):
            self.check_columns(batch.columns)
            texts = batch[self._column]
            words = self._word_lists(texts.astype(object).where(texts.notna(), None))
            column = sys.modules["pandas"].arrays.ArrowExtensionArray(pa.array(words))
            return batch.assign(**{self._output: column})
        if not isinstance(batch, Mapping):
            raise InputTypeError(
                f"Expected a batch (a dict, Arrow table or DataFrame), not {type(batch).__name__}"
            )
        self.check_columns(batch)
        texts = batch[self._column]
        if isinstance(texts, str | bytes) or not isinstance(texts, Iterable):  # one row, without batched=True
            return {self._output: self._word_lists([texts])[0]}
        return {self._output: self._word_lists(texts)}

    def check_columns(self, names: Iterable[str]) -> None:
        if self._column not in names:
            raise InputError(
                f"There is no column {self._column!r}. Choose among: {', '.join(map(str, names))}."
            )

    def _with_words(self, table: pa.Table) -> pa.Table:
        self.check_columns(table.column_names)
        try:
            words = self._segmenter.cut_arrow(table[self._column], self._n_threads)
        except InputTypeError:
            kind = table[self._column].type
            raise InputTypeError(f"The column {self._column!r} must hold strings, not {kind}") from None
        if self._output in table.column_names:
            place = table.column_names.index(self._output)
            return table.set_column(place, self._output, words)
        return table.append_column(self._output, words)

    def _word_lists(self, texts: Iterable[Any]) -> _WordLists:
        texts, what = list(texts), f"Each value in the column {self._column!r}"
        present = [checked_text(text, what) for text in texts if text is not None]
        words = iter(self._segmenter.cut_batch(present, self._n_threads))
        return _WordLists(None if text is None else next(words) for text in texts)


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
    for name in column, output:
        if not isinstance(name, str):
            raise InputTypeError(
                f"A column's name must be a str, not {type(name).__name__}. "
                'Write dataset.map(segment_column("text", model=...), batched=True)'
            )
    n_threads = checked_count(n_threads, "n_threads", MAX_THREADS)
    return ColumnSegmenter(load(model, user_dict, soft_dict=soft_dict), column, output, n_threads)
