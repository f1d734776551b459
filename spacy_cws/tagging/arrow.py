"""Tags and entities as Arrow columns."""

from typing import Any

import numpy as np
import pyarrow as pa

from spacy_cws.output.arrow import Rows, map_column
from spacy_cws.tagging.entity_engine import EntityEngine
from spacy_cws.tagging.tag_engine import TagEngine
from spacy_cws.text.arguments import checked_threads
from spacy_cws.text.words import Words

_TAGGED = pa.struct([("word", pa.string()), ("tag", pa.string())])
_ENTITY = pa.struct(
    [("text", pa.string()), ("label", pa.string()), ("start", pa.int32()), ("end", pa.int32())]
)
TAG_LISTS, ENTITY_LISTS = pa.list_(_TAGGED), pa.list_(_ENTITY)


def tagged_column(column: Any, engine: TagEngine, universal: bool, n_threads: int) -> Any:
    def tag_rows(rows: Rows) -> pa.Array:
        cuts = engine.word_engine.cuts(rows.batch)
        (firsts, words), (numbers, names) = (
            rows.words(cuts),
            engine.tags(Words.of(rows.batch, cuts), universal),
        )
        tags = pa.array(names, pa.string()).take(numbers)
        return rows.lists(firsts, pa.StructArray.from_arrays([words, tags], fields=list(_TAGGED)))

    return map_column(column, tag_rows, TAG_LISTS, checked_threads(n_threads))


def entity_column(column: Any, engine: EntityEngine, n_threads: int) -> Any:
    def find_in_rows(rows: Rows) -> pa.Array:
        batch = rows.batch
        spans, numbers, labels = engine.entities(engine.word_engine.words(batch))
        firsts = Words(batch, spans).firsts()
        origins = np.repeat(batch.starts[:-1], np.diff(firsts)).astype(np.int32)
        whole = batch.codes.tobytes().decode("utf-32-le", "surrogatepass")
        texts = [
            whole[start:end] for start, end in zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)
        ]
        columns = [pa.array(texts, pa.string()), pa.array(labels, pa.string()).take(numbers)]
        columns += [pa.array(offsets - origins) for offsets in spans]
        return rows.lists(firsts, pa.StructArray.from_arrays(columns, fields=list(_ENTITY)))

    return map_column(column, find_in_rows, ENTITY_LISTS, checked_threads(n_threads))
