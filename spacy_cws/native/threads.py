"""Running kernels side by side.

The caller is always one of the threads, and the others end with the call, as no pool survives a fork.
"""

import threading
from collections.abc import Callable, Iterable
from typing import Any

_END = object()


def _run_on_threads(work: Callable[[], None], n_threads: int) -> None:
    """`work` must return soon once it has failed on any thread. The first error is raised.

    An interrupt does not wait for the other threads, since one of them may be blocked on a pipe.
    """
    errors: list[BaseException] = []

    def work_aside() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)

    others = [threading.Thread(target=work_aside, daemon=True) for _ in range(n_threads - 1)]
    for thread in others:
        thread.start()
    try:
        work()
    except Exception as error:
        errors.append(error)
    for thread in others:
        thread.join()
    if errors:
        raise errors[0]


def map_on_threads(function: Callable[[Any], Any], items: list, n_threads: int) -> list:
    """[function(item) for item in items], where each thread takes the next item that is left."""
    n_threads = min(n_threads, len(items))
    if n_threads < 2:
        return list(map(function, items))
    results, waiting = [None] * len(items), list(enumerate(items))[::-1]

    def work() -> None:
        try:
            for k, item in iter(lambda: _next(waiting), None):
                results[k] = function(item)
        finally:  # after an error or an interrupt, the other threads stop too
            waiting.clear()

    _run_on_threads(work, n_threads)
    return results


def _next(waiting: list) -> Any:
    try:
        return waiting.pop()
    except IndexError:
        return None


def stream_on_threads(
    function: Callable[[Any], Any], items: Iterable, consume: Callable[[Any], object], n_threads: int
) -> None:
    """consume(function(item)) for each item, in order, and as soon as it can be.

    Items may be endless or slow to come. One thread at a time fetches an item, and one at a time consumes.
    """
    if n_threads < 2:
        for item in items:
            consume(function(item))
        return
    turns = _Turns(items)
    _run_on_threads(lambda: turns.serve(function, consume), n_threads)


class _Turns:
    """Hands out numbered items, and lets their results be consumed in that order."""

    def __init__(self, items: Iterable) -> None:
        self._items, self._taking, self._change = iter(items), threading.Lock(), threading.Condition()
        self._n_taken = self._n_consumed = 0
        self._is_stopped = False

    def _await(self, number: int) -> bool:
        with self._change:
            self._change.wait_for(lambda: self._is_stopped or self._n_consumed == number)
            return not self._is_stopped

    def _finish(self, stops: bool) -> None:
        with self._change:
            self._n_consumed += 1
            self._is_stopped |= stops
            self._change.notify_all()

    def _serve_one(self, function: Callable[[Any], Any], consume: Callable[[Any], object]) -> bool:
        """Return whether to go on. An error waits for its turn too, so all before it is consumed."""
        try:
            with self._taking:
                number, self._n_taken = self._n_taken, self._n_taken + 1
                item = next(self._items, _END)
            result = _END if item is _END else function(item)
        except Exception:
            if self._await(number):
                raise
            return False
        if not self._await(number) or result is _END:
            return False
        consume(result)
        self._finish(stops=False)
        return True

    def serve(self, function: Callable[[Any], Any], consume: Callable[[Any], object]) -> None:
        try:
            while self._serve_one(function, consume):
                pass
        finally:
            self._finish(stops=True)
