"""Scratch buffers that are made once, and then used by one thread at a time."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Pool(Generic[Item]):
    """It takes no lock, since a list's `pop` and `append` are atomic.

    `make` is given with each call. Stored here, it would tie the pool's owner into a reference cycle.
    """

    __slots__ = ("_idle", "give")

    def __init__(self) -> None:
        self._idle: list[Item] = []
        self.give: Callable[[Item], None] = self._idle.append

    def take(self, make: Callable[[], Item]) -> Item:
        """An item that no other thread has, to be handed back with `give`."""
        try:
            return self._idle.pop()
        except IndexError:
            return make()

    @contextlib.contextmanager
    def borrowed(self, make: Callable[[], Item]) -> Iterator[Item]:
        """`take` and `give` around a block, for callers to whom a microsecond does not matter."""
        item = self.take(make)
        yield item
        self.give(item)
