"""A command's inputs as a collection of documents: each file is one, or each line, or each row of a table."""

import bisect
import contextlib
import itertools
import os
import warnings
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING
from urllib.parse import unquote

import numpy as np

from spacy_cws.analysis.collection import Portion, portions_of
from spacy_cws.analysis.wrapped_text import warning_of_wraps
from spacy_cws.cli.inputs import Inputs, shown_path
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files.headers import NoSuchColumnError, matching_names
from spacy_cws.files.reading import source_name
from spacy_cws.files.source_kinds import Source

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
    """The group of a text is its file, or a tuple of its cells in the columns `by`."""

    def __init__(self, inputs: Inputs, by_line: bool = False, by: Sequence[str] = ()) -> None:
        if by and inputs.column is None:
            raise InputError(
                "--by names a column of a table, so it needs --column, which names that of the text"
            )
        if len(set(by)) < len(by):
            raise InputError("--by names the same column twice")
        self._inputs, self._by_line, self._by = inputs, by_line, by
        self._n_documents = 0
        self._firsts: list[int] = []  # the first document of each file
        # What a file's documents are called, if it has several.
        self.part = "row" if inputs.column is not None else "line" if by_line else None

    def portions(self) -> Iterator[Portion]:
        for path in self._inputs.paths:
            self._firsts.append(self._n_documents)
            yield from self._of_text(path) if self._inputs.column is None else self._of_table(path)

    def checked_portions(self) -> Iterator[Portion]:
        """With a warning if the text looks wrapped, unless the user has decided about its lines."""
        if self._inputs.repair is not None or self._by_line:
            return self.portions()
        return warning_of_wraps(self.portions(), self._name_of, "Add --repair")

    def _name_of(self, document: int) -> str:
        path, number = self.place_of(document)
        name = "Standard input" if path == "-" else path
        return f"{name}, {self.part} {number}," if self.part else name

    def place_of(self, document: int) -> tuple[str, int]:
        """Its file, and its number there from 1."""
        file = bisect.bisect_right(self._firsts, document) - 1
        return shown_path(self._inputs.paths[file]), document - self._firsts[file] + 1

    def _of_text(self, path: str) -> Iterator[Portion]:
        is_empty = True
        for block in self._inputs.blocks_of(path):
            is_empty = False
            documents = np.full(block.count("\n"), self._n_documents, np.int64)
            if self._by_line:
                documents += np.arange(len(documents))
                self._n_documents += len(documents)
            yield Portion(block, documents, [shown_path(path)])
        if path not in self._inputs.passed_over:
            # A file without text is a group too, and a document unless lines are.
            numbers = np.array([] if self._by_line else [self._n_documents], np.int64)
            if is_empty:
                yield Portion([""] * len(numbers), numbers, [shown_path(path)])
            self._n_documents += len(numbers)

    def _of_table(self, path: str) -> Iterator[Portion]:
        from spacy_cws.files.tables.opening import read_twice

        source: Source = path
        for_groups = []
        for _ in self._by:
            source, copy = read_twice(source)
            for_groups.append(copy)
        with contextlib.ExitStack() as tables:
            cells = self._opened(tables, source, self._inputs.column or "").texts()
            texts = (self._inputs.cell(text or "") for text in cells)
            columns = [self._groups(tables, *pair, path) for pair in zip(for_groups, self._by, strict=True)]
            first = self._n_documents
            for portion in portions_of(texts, first_document=first):
                self._n_documents += len(portion.texts)
                groups = self._next_groups(columns, len(portion.texts), path)
                yield portion._replace(groups=groups or [shown_path(path)])
            for by, column in zip(self._by, columns, strict=True):
                if not isinstance(column, str) and next(column, None) is not None:
                    raise self._unequal_columns(path, by)
            if not self._by and self._n_documents == first:
                yield Portion([], np.zeros(0, np.int64), [shown_path(path)])

    def _next_groups(self, columns: list[Iterator[str] | str], n_rows: int, path: str) -> list[Hashable]:
        cells = []
        for by, column in zip(self._by, columns, strict=True):
            cells.append(
                [column] * n_rows if isinstance(column, str) else list(itertools.islice(column, n_rows))
            )
            if len(cells[-1]) < n_rows:
                raise self._unequal_columns(path, by)
        return list(zip(*cells, strict=True))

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
                raise InputError(error.message("--by")) from None
            return value
        return itertools.chain(first, groups)

    def _opened(self, tables: contextlib.ExitStack, source: Source, column: str) -> "Table":
        from spacy_cws.files.tables.opening import open_table

        return tables.enter_context(open_table(source, column, self._inputs.encoding, may_wait=True))

    def _unequal_columns(self, path: str, by: str) -> InputError:
        return InputError(
            f"In {source_name(path)}, the columns {self._inputs.column!r} and {by!r} do not have the "
            "same rows. Each sheet that has one of them needs the other, in the same header"
        )
