"""Ready functions for `datasets.Dataset.map`, Ray Data's `map_batches`, and frames of pandas or Polars."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa

from spacy_cws import __version__
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files.frames import is_missing
from spacy_cws.files.source_kinds import WordList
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
    return [text if isinstance(text, str) or not is_missing(text) else None for text in texts]


class ColumnFunction:
    """Pickled as its settings and the model's bytes, so its fingerprint is the same in every process."""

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
        """The batch in its own form, with the new column."""
        # Libraries want different things of the same form, and do not say who they are.
        caller = sys._getframe(1).f_globals.get("__name__", "")
        pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")  # whoever has a frame has these
        if isinstance(batch, pa.Table):
            return self._extended_table(batch)
        if isinstance(batch, pa.RecordBatch):
            table = self._extended_table(pa.Table.from_batches([batch]))
            return pa.record_batch([column.combine_chunks() for column in table.columns], table.schema)
        if pandas and isinstance(batch, pandas.DataFrame):
            return self._extended_pandas_frame(batch, becomes_arrow=caller.startswith(("datasets.", "ray.")))
        if polars and isinstance(batch, polars.DataFrame | polars.LazyFrame):
            return self._extended_polars_frame(batch)
        if isinstance(batch, Mapping):
            return self._extended_mapping(batch, caller)
        raise InputTypeError(
            f"Expected a batch (a dict, Arrow table or DataFrame), not {type(batch).__name__}"
        )

    def check_columns(self, names: Iterable[str]) -> None:
        names = list(names)
        if names.count(self._column) > 1:
            raise InputError(f"Several columns are called {self._column!r}. Rename all but one.")
        if self._column not in names:
            raise InputError(
                f"There is no column {self._column!r}. Choose among: {', '.join(map(str, names))}."
            )

    def _extended_mapping(self, batch: Mapping[str, Any], caller: str) -> Mapping[str, Any]:
        self.check_columns(batch)
        texts = batch[self._column]
        if isinstance(texts, Iterable) and not isinstance(texts, str | bytes):
            value: Any = self._lists(texts)
        elif caller == "datasets.arrow_dataset":  # one row, whose type it takes only from an Arrow array
            value = pa.array(self._lists([texts]))
        else:
            (value,) = self._lists([texts])
        # Ray keeps only what is returned. `datasets` keeps the other columns by itself, and would ignore
        # its `remove_columns` for any that came back. When it streams, its batch is a plain dict like Ray's.
        if isinstance(batch, dict) and not caller.startswith("datasets."):
            return batch | {self._output: value}
        return {self._output: value}

    def _extended_pandas_frame(self, frame: Any, becomes_arrow: bool) -> Any:
        """pandas can write Python lists and read them back, but not its own columns of Arrow lists."""
        import pandas as pd

        self.check_columns(frame.columns)
        lists = self._lists(frame[self._column])
        if becomes_arrow:
            return frame.assign(**{self._output: pd.arrays.ArrowExtensionArray(pa.array(lists))})
        return frame.assign(**{self._output: pd.Series(list(lists), frame.index, dtype=object)})

    def _extended_polars_frame(self, frame: Any) -> Any:
        import polars as pl

        def lists_of(texts: pl.Series) -> pl.Series:
            return pl.Series(self._output, self._arrow_lists(texts.to_arrow()))

        self.check_columns(frame.collect_schema().names())
        if isinstance(frame, pl.DataFrame):
            return frame.with_columns(lists_of(frame[self._column]))
        dtype = lists_of(pl.Series(dtype=frame.collect_schema()[self._column])).dtype
        lists = pl.col(self._column).map_batches(lists_of, dtype, is_elementwise=True)
        return frame.with_columns(lists.alias(self._output))

    def _extended_table(self, table: pa.Table) -> pa.Table:
        self.check_columns(table.column_names)
        lists = self._arrow_lists(table[self._column])
        if self._output in table.column_names:
            place = table.column_names.index(self._output)
            return table.set_column(place, self._output, lists)
        return table.append_column(self._output, lists)

    def _arrow_lists(self, texts: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
        try:
            return self._job.arrow(texts, self._n_threads)
        except InputTypeError:
            raise InputTypeError(f"The column {self._column!r} must hold strings, not {texts.type}") from None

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
    user_dict: WordList | None = None,
    soft_dict: WordList | None = None,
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
    user_dict: WordList | None = None,
    soft_dict: WordList | None = None,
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
    names: WordList | None = None,
    amounts: bool | None = None,
    user_dict: WordList | None = None,
    soft_dict: WordList | None = None,
    n_threads: int = 1,
) -> ColumnFunction:
    """Like `segment_column`, with a list of {text, label, start, end}. `model` is an entity model."""
    settings = {"names": names, "amounts": amounts, "user_dict": user_dict, "soft_dict": soft_dict}
    return column_function(EntityJob, column, output, model, n_threads, **settings)
