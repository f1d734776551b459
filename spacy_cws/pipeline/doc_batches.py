"""Working on many Docs at once, which spares most of the cost of each call to a model."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc

from spacy_cws.output.doc_arrays import Tokens
from spacy_cws.pipeline.model_holder import PicklablePipe

_MOST_TOKENS = 50_000  # of a batch, so that a stream of long Docs takes little memory


class DocBatch:
    """Some attributes of the Docs' tokens, in the form that the kernels of output/doc_arrays.py take."""

    def __init__(self, docs: list[Doc], attributes: Sequence[int]) -> None:
        self.docs = docs
        self._attributes: list[Any] = [IDX, LENGTH, *attributes]
        self._arrays = [doc.to_array(self._attributes) for doc in docs]
        self._join()

    def _join(self) -> None:
        rows = self._arrays[0] if len(self._arrays) == 1 else np.concatenate(self._arrays)
        self._firsts = list(itertools.accumulate(map(len, self._arrays), initial=0))
        self.tokens = Tokens(rows.view(np.int64), np.array(self._firsts, np.int64))

    def replace(self, docs: dict[int, Doc]) -> None:
        """Take these Docs, which have other tokens, for those of their numbers."""
        self.docs = [docs.get(k, doc) for k, doc in enumerate(self.docs)]
        for k, doc in docs.items():
            self._arrays[k] = doc.to_array(self._attributes)
        self._join()

    def empty_rows(self, n_attributes: int) -> np.ndarray:
        return np.empty((self._firsts[-1], n_attributes), np.int64)

    def write(self, attributes: list[Any], rows: np.ndarray) -> list[Doc]:
        """Set the attributes of all the tokens, and return the Docs."""
        values: Any = rows.view(np.uint64)
        for doc, first, last in zip(self.docs, self._firsts, self._firsts[1:], strict=False):
            doc.from_array(attributes, values[first:last])
        return self.docs


def rows_of(values: Sequence[tuple[int, ...]], width: int) -> np.ndarray:
    """Offsets and spaCy's unsigned hashes, as the kernels take them."""
    return np.array(values, np.uint64).view(np.int64).reshape(-1, width)


class BatchedPipe(PicklablePipe):
    """A component that works on a list of Docs which share a vocabulary."""

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        return self.annotate([doc])[0]

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in _batches(stream, batch_size):
            try:
                annotated = self.annotate(docs)
            except Exception:  # one at a time, so that the error handler gets only the Docs that fail
                yield from super().pipe(docs)
            else:
                yield from annotated


def _batches(stream: Iterable[Doc], most_docs: int) -> Iterator[list[Doc]]:
    docs: list[Doc] = []
    n_tokens = 0
    for doc in stream:
        if docs and doc.vocab is not docs[0].vocab:
            yield docs
            docs, n_tokens = [], 0
        docs.append(doc)
        n_tokens += len(doc)
        if len(docs) >= most_docs or n_tokens >= _MOST_TOKENS:
            yield docs
            docs, n_tokens = [], 0
    if docs:
        yield docs
