"""A command's inputs as a collection of documents: each file is one, or each line, or each row of a table."""

import bisect
import contextlib
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING
from urllib.parse import unquote

import numpy as np

from spacy_cws.analysis.collection import Portion, portions_of
from spacy_cws.cli.inputs import Inputs, shown_path
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.headers import NoSuchColumnError, matching_names
from spacy_cws.files.reading import Source, source_name

if TYPE_CHECKING:
    from spacy_cws.files.tables.table import Table

_MISSING_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def _partition(path: str, column: str) -> str | None:
    """Spark, Hive and pandas keep a column that splits a table in its folders' names, such as year=2024."""
    for folder in reversed(shown_path(os.path.normpath(path)).split(os.sep)[:-1]):
        key, is_pair, value = folder.partition("=")
        if is_pair and matching_names([unquote(key)], column):
            return "" if value == _MISSING_PARTITION else unquote(value)
    return None


class Documents:
    """The group of a text is its file, or its cell in the column `by`."""

    def __init__(self, inputs: Inputs, by_line: bool = False, by: str | None = None) -> None:
        self._inputs, self._by_line, self._by = inputs, by_line, by
        self._n_documents = 0
        self._firsts: list[int] = []  # the first document of each file
        # What a file's documents are called, if it has several.
        self.part = "row" if inputs.column is not None else "line" if by_line else None

    def portions(self) -> Iterator[Portion]:
        for path in self._inputs.paths:
            self._firsts.append(self._n_documents)
            yield from self._of_text(path) if self._inputs.column is None else self._of_table(path)

    def place_of(self, document: int) -> tuple[str, int]:
        """Its file, and its number there from 1."""
        file = bisect.bisect_right(self._firsts, document) - 1
        return shown_path(self._inputs.paths[file]), document - self._firsts[file] + 1

    def _of_text(self, path: str) -> Iterator[Portion]:
        for block in self._inputs.blocks_of(path):
            documents = self._n_documents + np.arange(block.count("\n"), dtype=np.int64) * self._by_line
            self._n_documents += len(documents) * self._by_line
            yield Portion(block, documents, [shown_path(path)])
        self._n_documents += not self._by_line

    def _of_table(self, path: str) -> Iterator[Portion]:
        from spacy_cws.files.tables.opening import read_twice

        for_texts, for_groups = (path, path) if self._by is None else read_twice(path)
        with contextlib.ExitStack() as tables:
            cells = self._opened(tables, for_texts, self._inputs.column or "").texts()
            texts = (self._inputs.cell(text or "") for text in cells)
            groups = (
                shown_path(path) if self._by is None else self._groups(tables, for_groups, self._by, path)
            )
            for portion in portions_of(texts, first_document=self._n_documents):
                self._n_documents += len(portion.texts)
                if isinstance(groups, str):
                    yield portion._replace(groups=[groups])
                    continue
                own = list(itertools.islice(groups, len(portion.texts)))
                if len(own) < len(portion.texts):
                    raise self._unequal_columns(path)
                yield portion._replace(groups=[*own])
            if not isinstance(groups, str) and next(groups, None) is not None:
                raise self._unequal_columns(path)

    def _groups(
        self, tables: contextlib.ExitStack, source: Source, by: str, path: str
    ) -> Iterator[str] | str:
        """That of each row, or one for the whole table."""
        try:
            with warnings.catch_warnings(action="ignore", category=CWSWarning):  # the text's column had them
                groups = self._opened(tables, source, by).groups()
            first = list(itertools.islice(groups, 1))  # JSON shows its keys only as it is read
        except NoSuchColumnError as error:
            if (value := _partition(path, by)) is None:
                raise InputError(str(error).replace("--column takes", "--by takes")) from None
            return value
        return itertools.chain(first, groups)

    def _opened(self, tables: contextlib.ExitStack, source: Source, column: str) -> "Table":
        from spacy_cws.files.tables.opening import open_table

        return tables.enter_context(open_table(source, column, self._inputs.encoding, may_wait=True))

    def _unequal_columns(self, path: str) -> InputError:
        return InputError(
            f"In {source_name(path)}, the columns {self._inputs.column!r} and {self._by!r} do not have the "
            "same rows. Each sheet that has one of them needs the other, in the same header"
        )
