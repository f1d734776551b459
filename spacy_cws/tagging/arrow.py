"""Tags and entities as Arrow columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from spacy_cws.output.arrow import Rows, map_column
from spacy_cws.segmenter import MAX_THREADS, Segmenter, contents_of
from spacy_cws.text.arguments import checked_count
from spacy_cws.text.words import Spans, Words

_TAGGED = pa.struct([("word", pa.string()), ("tag", pa.string())])
_ENTITY = pa.struct(
    [("text", pa.string()), ("label", pa.string()), ("start", pa.int32()), ("end", pa.int32())]
)
TAG_LISTS, ENTITY_LISTS = pa.list_(_TAGGED), pa.list_(_ENTITY)


def tagged_column(
    column: Any,
    segmenter: Segmenter,
    tags_of: Callable[[Words], tuple[np.ndarray, tuple[str, ...]]],
    n_threads: int,
) -> Any:
    def tag_rows(rows: Rows) -> pa.Array:
        cuts = contents_of(segmenter).cuts(rows.batch)
        (firsts, words), (numbers, names) = rows.words(cuts), tags_of(Words.of(rows.batch, cuts))
        tags = pa.array(names, pa.string()).take(numbers)
        return rows.lists(firsts, pa.StructArray.from_arrays([words, tags], fields=list(_TAGGED)))

    return map_column(column, tag_rows, TAG_LISTS, checked_count(n_threads, "n_threads", MAX_THREADS))


def entity_column(
    column: Any,
    segmenter: Segmenter,
    entities_of: Callable[[Words], tuple[Spans, np.ndarray, tuple[str, ...]]],
    n_threads: int,
) -> Any:
    def find_in_rows(rows: Rows) -> pa.Array:
        batch = rows.batch
        spans, numbers, labels = entities_of(contents_of(segmenter).words(batch))
        firsts = Words(batch, spans).firsts()
        origins = np.repeat(batch.starts[:-1], np.diff(firsts)).astype(np.int32)
        whole = batch.codes.tobytes().decode("utf-32-le", "surrogatepass")
        texts = [
            whole[start:end] for start, end in zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)
        ]
        columns = [pa.array(texts, pa.string()), pa.array(labels, pa.string()).take(numbers)]
        columns += [pa.array(offsets - origins) for offsets in spans]
        return rows.lists(firsts, pa.StructArray.from_arrays(columns, fields=list(_ENTITY)))

    return map_column(column, find_in_rows, ENTITY_LISTS, checked_count(n_threads, "n_threads", MAX_THREADS))
