"""What all kinds of table have in common."""

import abc
import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import BinaryIO, Self

from spacy_cws.errors import InputError

MAX_TITLE_ROWS = 20  # above the header
_COLUMNS_SHOWN = 30


@dataclasses.dataclass(frozen=True)
class NewColumn:
    name: str
    cut: Callable[[list[str]], list[list[str]]]

    def words_of(self, texts: Sequence[str | None]) -> list[list[str] | None]:
        """A missing text has missing words."""
        words = iter(self.cut([text for text in texts if text is not None]))
        return [None if text is None else next(words) for text in texts]

    def check_absent(self, columns: Iterable[str], place: str) -> None:
        if self.name in columns:
            raise InputError(
                f"{place} already has a column {self.name!r}. Name another with --output-column."
            )


class Table(abc.ABC):
    """A file that is read once, by `texts` or by `write`."""

    kind: str  # as messages call it
    suffixes: tuple[str, ...]
    is_binary = False
    name: str

    @abc.abstractmethod
    def texts(self) -> Iterator[str | None]:
        """The cells of the chosen column."""

    @abc.abstractmethod
    def write(self, output: BinaryIO, new: NewColumn, later: Iterable[Self]) -> None:
        """Write the table with the new column, and then the rows of the `later` tables likewise."""

    def refuse_later(self, later: Iterable[Self], what: str) -> None:
        for table in later:
            raise InputError(f"{table.name} and {self.name} cannot become one {what}. Give one at a time.")

    def other_columns_error(self, first: Self) -> InputError:
        return InputError(
            f"{self.name} has other columns than {first.name}, so they cannot become one table. "
            "Give one at a time."
        )


def no_such_column(place: str, column: str, columns: Iterable[str]) -> InputError:
    names = [repr(name[:40]) for name in columns if name]
    if not names:
        return InputError(f"{place} is empty, so it has no column {column!r}.")
    shown = ", ".join(names[:_COLUMNS_SHOWN]) + ", ..." * (len(names) > _COLUMNS_SHOWN)
    return InputError(
        f"{place} has no column {column!r}. --column takes a name from the header, which has: {shown}."
    )


def column_index(names: list[str], column: str, place: str) -> int:
    if column not in names:
        raise no_such_column(place, column, names)
    if names.count(column) > 1:
        raise InputError(f"{place} has {names.count(column)} columns named {column!r}. Rename all but one.")
    return names.index(column)


class HeaderSearch:
    """The header is the first row that names the column and is fuller than the titles above it."""

    def __init__(self, column: str) -> None:
        self._column = column.strip()
        self.fullest: list[str] = []  # what to show if there is no such row

    def is_header(self, cells: list[str]) -> bool:
        names = [name for cell in cells if (name := cell.strip())]
        if self._column in names and len(names) > len(self.fullest):
            return True
        if len(names) > len(self.fullest) and not names[0].startswith("#"):
            self.fullest = names
        return False
