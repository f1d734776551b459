"""What all kinds of table have in common."""

import abc
import dataclasses
import itertools
import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any, BinaryIO, Self

from spacy_cws.errors import InputError

_MIDNIGHT = re.compile(r"(?<=^\d{4}-\d\d-\d\d) 00:00:00(?:\.0+)?$")


@dataclasses.dataclass(frozen=True)
class NewColumn:
    """A list for each text, such as its words."""

    name: str
    lists_of: Callable[[list[str]], list[list[Any]]]  # whose items JSON can hold
    as_text: Callable[[list[Any]], str]  # for a table whose cells hold no lists
    arrow_of: Callable[[Any], Any]  # the lists from one Arrow column to another, for Parquet
    names_files: bool = False  # whether a column with each row's file goes before this one

    def values_of(self, texts: Sequence[str | None]) -> list[list[Any] | None]:
        """A missing text has a missing list."""
        lists = iter(self.lists_of([text for text in texts if text is not None]))
        return [None if text is None else next(lists) for text in texts]

    def cells_of(self, texts: list[str]) -> list[str]:
        return list(map(self.as_text, self.lists_of(texts)))

    def file_column(self, columns: Container[str]) -> list[str]:
        """A free name for the column of files, if there is to be one."""
        if not self.names_files:
            return []
        names = ("_" * k + "file" for k in itertools.count())
        return [next(name for name in names if name not in columns and name != self.name)]

    def check_absent(self, columns: Iterable[str], place: str) -> None:
        if self.name in columns:
            raise InputError(
                f"{place} already has a column {self.name!r}. Name another with --output-column."
            )


class Table(abc.ABC):
    """A file that is read once, by `texts`, by `groups` or by `write`."""

    kind: str  # as messages call it
    formats: tuple[str, ...]  # their names in the table of formats
    name: str

    @abc.abstractmethod
    def texts(self) -> Iterator[str | None]:
        """The cells of the chosen column."""

    def groups(self) -> Iterator[str]:
        """The same cells as names of groups. Workbooks and pandas keep a day as its midnight."""
        return (_MIDNIGHT.sub("", text.strip()) if text else "" for text in self._shown_texts())

    def _shown_texts(self) -> Iterator[str | None]:
        return self.texts()

    @abc.abstractmethod
    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        """Write the rows of this table and then those of the `later` tables, all with the new column."""

    def refuse_later(self, later: Iterable[Self], what: str) -> None:
        if table := next(iter(later), None):
            raise InputError(f"{table.name} and {self.name} cannot become one {what}. Give one at a time.")

    def other_columns_error(self, first: Self) -> InputError:
        return InputError(
            f"{self.name} has other columns than {first.name}, so they cannot become one table. "
            "Give one at a time."
        )
