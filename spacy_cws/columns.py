"""Ready functions for `datasets.Dataset.map` and Ray Data's `map_batches`."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa

from spacy_cws import __version__
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.jobs import EntityJob, Job, TagJob, WordJob
from spacy_cws.loading import ModelSource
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


class ColumnFunction:
    """It pickles as its settings and the model's bytes, so every process gives it the same fingerprint."""

    def __init__(self, job: Job[Any], column: str, output: str, n_threads: int) -> None:
        self._job, self._column, self._output = job, column, output
        self._n_threads = checked_threads(n_threads)
        self._version = __version__  # another version's rules may cut otherwise, and must not find this cache

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Older pickles hold a model in place of a job."""
        if "_segmenter" in state:
            state["_job"] = WordJob(state.pop("_segmenter"))
        elif "_tagger" in state:
            state["_job"] = TagJob(state.pop("_tagger"), state.pop("_universal"))
        elif "_finder" in state:
            state["_job"] = EntityJob(state.pop("_finder"))
        vars(self).update(state)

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
            lists = self._job.arrow(table[self._column], self._n_threads)
        except InputTypeError:
            kind = table[self._column].type
            raise InputTypeError(f"The column {self._column!r} must hold strings, not {kind}") from None
        if self._output in table.column_names:
            place = table.column_names.index(self._output)
            return table.set_column(place, self._output, lists)
        return table.append_column(self._output, lists)

    def _lists(self, texts: Iterable[Any]) -> _Lists:
        what = f"Each value in the column {self._column!r}"
        checked = [None if text is None else checked_text(text, what) for text in _with_nones(texts)]
        return _Lists(self._job.lists_or_none(checked, self._n_threads), self._job.arrow_type())


ColumnSegmenter = _ColumnTagger = _ColumnEntityFinder = ColumnFunction  # older pickles have these names


def column_function(
    job: type[Job[Any]], column: str, output: str, model: ModelSource, n_threads: int = 1, **settings: Any
) -> ColumnFunction:
    for name in column, output:
        if not isinstance(name, str):
            raise InputTypeError(
                f"A column's name must be a str, not {type(name).__name__}. Name the model by its keyword, "
                'as in dataset.map(segment_column("text", model=...), batched=True)'
            )
    return ColumnFunction(job.open(model, **settings), column, output, n_threads)


def segment_column(
    column: str = "text",
    output: str = "words",
    *,
    model: ModelSource = "default",
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """A function that gives a batch the column `output`, with the words of `column`. Nulls stay null."""
    return column_function(
        WordJob, column, output, model, n_threads, user_dict=user_dict, soft_dict=soft_dict
    )


def tag_column(
    column: str = "text",
    output: str = "tags",
    *,
    model: ModelSource = "default",
    universal: bool = False,
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """Like `segment_column`, with a list of {word, tag} for each text. `model` is a tagger."""
    settings = {"universal": bool(universal), "user_dict": user_dict, "soft_dict": soft_dict}
    return column_function(TagJob, column, output, model, n_threads, **settings)


def entity_column(
    column: str = "text",
    output: str = "entities",
    *,
    model: ModelSource = "default",
    names: Any = None,
    user_dict: Any = None,
    soft_dict: Any = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """Like `segment_column`, with a list of {text, label, start, end}. `model` is an entity model."""
    settings = {"names": names, "user_dict": user_dict, "soft_dict": soft_dict}
    return column_function(EntityJob, column, output, model, n_threads, **settings)
