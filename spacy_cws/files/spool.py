"""A temporary copy of a stream, for work that makes two passes over it."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from typing import Generic, Self, TypeVar

from spacy_cws.errors import InputError

Item = TypeVar("Item")
_BYTES_IN_MEMORY = 1 << 24


class Spool(Generic[Item]):
    """Items that can be read again, though they came from a pipe or a generator, or were costly to read.

    They are pickled to a file that is this process's own.
    """

    def __enter__(self) -> Self:
        self._file, self._count = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY), 0
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, item: Item) -> None:
        try:
            self._file.write(pickle.dumps(item))
        except OSError as error:
            raise InputError(
                f"Cannot keep a temporary copy of the text: {error.strerror or error}. "
                "Set TMPDIR to a folder with more free space"
            ) from None
        self._count += 1

    def adding(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, each of which is added as it passes."""
        for item in items:
            self.add(item)
            yield item

    def __iter__(self) -> Iterator[Item]:
        self._file.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._file)
