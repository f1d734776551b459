"""From Arrow's UTF-8 buffers to a column of word lists, with no Python object for a row or a word."""

import itertools
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.native.threads import map_on_threads
from spacy_cws.output.arrow_buffers import decode_rows, split_rows
from spacy_cws.text.batch import MARGIN, MAX_TEXT_LENGTH, Batch, too_long
from spacy_cws.text.kinds import kind_table

WORD_LISTS = pa.list_(pa.string())
_PIECE_BYTES = 1 << 17
_MAX_OFFSET = (1 << 31) - 1


def _as_arrow(column: Any) -> Any:
    """A pandas or Polars Series as Arrow, with its missing values as nulls."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")  # whoever holds one has imported it
    if polars and isinstance(column, polars.Series):
        return column.to_arrow()
    if not (pandas and isinstance(column, pandas.Series)):
        return column
    if column.isna().all():  # pandas gives such a column the type of floats
        return pa.nulls(len(column))
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, UnicodeError, OverflowError) as error:
        raise InputTypeError(
            f"Expected a Series of strings and missing values ({error}). "
            'Convert it first, as with series.astype("string")'
        ) from None


def _string_chunks(column: Any) -> list[pa.Array]:
    if not isinstance(column, pa.Array | pa.ChunkedArray):
        raise InputTypeError(f"Expected a pyarrow array or a Series of strings, not {type(column).__name__}")
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if kind not in (pa.string(), pa.large_string(), pa.string_view(), pa.null()):
        raise InputTypeError(f"Expected a column of strings, not of {column.type}")
    chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
    return [_plain(chunk) for chunk in chunks if len(chunk)]


def _plain(array: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(array.type):
        return _plain(array.dictionary).cast(pa.large_string()).take(array.indices)
    if array.type in (pa.string(), pa.large_string()):
        return array
    try:
        return array.cast(pa.large_string())
    except pa.ArrowNotImplementedError:  # pyarrow 16 has string_view, but cannot cast it
        return pa.array(array.to_pylist(), pa.large_string())


def _offsets(array: pa.Array) -> np.ndarray:
    dtype = np.int32 if array.type == pa.string() else np.int64
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array) + 1)[array.offset :]


def _pieces(chunks: list[pa.Array], n_threads: int) -> Iterator[tuple[int, pa.Array]]:
    """Even slices, small enough for the cache, each with the number of its first row."""
    rows_before = 0
    for chunk in chunks:
        offsets = _offsets(chunk)
        sizes = offsets - offsets[0] + np.arange(0, 3 * MARGIN * len(offsets), 3 * MARGIN)
        count = -(-int(sizes[-1]) // _PIECE_BYTES)
        count += -count % n_threads if count > 1 else 0
        bounds = {0, len(chunk), *sizes.searchsorted(np.arange(1, count) * sizes[-1] // count).tolist()}
        for first, last in itertools.pairwise(sorted(bounds)):
            yield rows_before + first, chunk[first:last]
        rows_before += len(chunk)


class Rows(NamedTuple):
    """Some rows of a column of strings: as a batch, as their UTF-8, and which of them are null."""

    batch: Batch
    data: np.ndarray
    mask: pa.Array | None

    def lists(self, firsts: np.ndarray, items: pa.Array) -> pa.Array:
        """A list for each row. Row k has the items firsts[k] to firsts[k + 1] - 1."""
        offsets = pa.Array.from_buffers(
            pa.int32(), len(firsts), [None, pa.py_buffer(firsts.astype(np.int32))]
        )
        return pa.ListArray.from_arrays(offsets, items, mask=self.mask)

    def words(self, cuts: np.ndarray) -> tuple[np.ndarray, pa.Array]:
        """The number of each row's first word, and all the words."""
        out, firsts = np.empty(len(self.data), np.uint8), np.empty(len(self.batch.starts), np.int32)
        offsets = np.empty(np.count_nonzero(cuts), np.int32)
        split_rows(kind_table(), *self.batch, cuts, self.data, out, offsets, firsts)
        return firsts, pa.StringArray.from_buffers(int(firsts[-1]), pa.py_buffer(offsets), pa.py_buffer(out))


def _decoded(first_row: int, piece: pa.Array) -> Rows:
    mask = piece.is_null() if piece.null_count else None
    if mask is not None:  # a null may lie over any bytes
        piece = piece.fill_null("")
    try:
        piece.validate()
        offsets = _offsets(piece).astype(np.int64)
        if (offsets[1:] < offsets[:-1]).any():
            raise pa.ArrowInvalid("its offsets decrease")
    except pa.ArrowInvalid as error:
        raise InputError(f"The Arrow array is damaged: {error}") from None
    data = np.frombuffer(piece.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]
    if len(data) > MAX_TEXT_LENGTH and (lengths := pc.utf8_length(piece).to_numpy()).max() > MAX_TEXT_LENGTH:
        raise too_long(f"Row {first_row + lengths.argmax()}")
    codes, starts = np.empty(len(data) + MARGIN * len(offsets), np.uint32), np.empty(len(offsets), np.int64)
    bad_row = decode_rows(data, offsets - offsets[0], codes, starts)
    if bad_row >= 0:
        raise InputError(f"Row {first_row + bad_row} is not valid UTF-8")
    return Rows(Batch(codes[: starts[-1]], starts), data, mask)


def map_column(column: Any, job: Callable[[Rows], pa.Array], kind: pa.DataType, n_threads: int) -> Any:
    """The job's results as one column. It is chunked if `column` is, or if it is too large for one array."""
    column = _as_arrow(column)
    numbered = list(_pieces(_string_chunks(column), n_threads))
    pieces = map_on_threads(lambda piece: job(_decoded(*piece)), numbered, n_threads)
    if (
        isinstance(column, pa.ChunkedArray)
        or sum(piece.get_total_buffer_size() for piece in pieces) > _MAX_OFFSET
    ):
        return pa.chunked_array(pieces, kind)
    return pieces[0] if len(pieces) == 1 else pa.concat_arrays(pieces or [pa.array([], kind)])


def cut_column(column: Any, cuts_of: Callable[[Batch], np.ndarray], n_threads: int) -> Any:
    return map_column(
        column, lambda rows: rows.lists(*rows.words(cuts_of(rows.batch))), WORD_LISTS, n_threads
    )
