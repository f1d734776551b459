"""Values that are computed on first use, and only once even if many threads ask at the same moment.

With `functools.cache`, sixteen threads that start together would build sixteen copies of a table. Up to
Python 3.11, `functools.cached_property` has one lock for all instances, which a fork can leave held for ever.

Here the first thread computes and the others wait. Waiting only saves work, so it may be given up: a thread
that has waited too long, or the child of a fork, computes the value too. All get the one that was stored
first. So no order of these locks, the compiler's and those of imports can hang a process.
"""

import functools
import os
import threading
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_LONGEST_WAIT = 20  # seconds

_underway: dict[tuple[int, Hashable], Any] = {}  # a lock for each value that is being computed
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_underway.clear)


def _stored_once(store: dict, key: Hashable, compute: Callable[..., Any], *arguments: Any) -> Any:
    """store[key], which is compute(*arguments) unless another thread has stored it by now."""
    lock = _underway.setdefault((id(store), key), threading.RLock())
    is_held = lock.acquire(timeout=_LONGEST_WAIT)
    try:
        return store[key] if key in store else store.setdefault(key, compute(*arguments))
    finally:
        _underway.pop((id(store), key), None)
        if is_held:
            lock.release()


def cached(function: _Function) -> _Function:
    """`functools.cache` for a costly function, whose arguments are positional."""
    results: dict[tuple, Any] = {}

    @functools.wraps(function)
    def result(*arguments: Hashable) -> Any:
        if arguments in results:
            return results[arguments]
        return _stored_once(results, arguments, function, *arguments)

    return cast(_Function, result)


if TYPE_CHECKING:
    from functools import cached_property as cached_property

    unlocked_property = cached_property
else:

    class unlocked_property:
        """A cached property that never waits, for values that the holder of the compiler's lock asks for."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__

        def __set_name__(self, owner: type, name: str) -> None:
            self._name = name

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self._name, self._compute(instance))

    class cached_property(unlocked_property):
        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return _stored_once(instance.__dict__, self._name, self._compute, instance)
