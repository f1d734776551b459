"""Running kernels side by side."""

import collections
import threading
from collections.abc import Callable, Iterable
from typing import Any

_END = object()


def stream_on_threads(
    function: Callable[[Any], Any], items: Iterable, consume: Callable[[Any], object], n_threads: int
) -> None:
    """consume(function(item)) for each item, in order, and as soon as it can be.

    Items may be slow to come.
    """
    if n_threads < 2:
        for item in items:
            consume(function(item))
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    def work(item: Any, previous: Future | None) -> None:
        result = function(item)
        if previous:
            previous.result()  # which also raises its error, so that nothing is consumed after one
        consume(result)

    waiting: collections.deque[Future] = collections.deque()
    with ThreadPoolExecutor(n_threads) as pool:
        for item in items:
            waiting.append(pool.submit(work, item, waiting[-1] if waiting else None))
            while len(waiting) > 2 * n_threads or (waiting and waiting[0].done()):
                waiting.popleft().result()
        if waiting:
            waiting[-1].result()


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


def stream_in_turns(
    function: Callable[[Any], Any], items: Iterable, consume: Callable[[Any], object], n_threads: int
) -> None:
    """`stream_on_threads` for items that never keep a thread waiting, such as the blocks of a file.

    Each thread fetches its own, which is faster. But one that waited on a pipe could not be interrupted.
    """
    turns = _Turns(items)
    map_on_threads(lambda _: turns.serve(function, consume), list(range(n_threads)), n_threads)


def map_on_threads(function: Callable[[Any], Any], items: list, n_threads: int) -> list:
    """The caller is one of the threads. The others end with the call, as no pool survives a fork."""
    n_threads = min(n_threads, len(items))
    if n_threads < 2:
        return list(map(function, items))
    from concurrent.futures import ThreadPoolExecutor

    results, waiting = [None] * len(items), list(enumerate(items))[::-1]

    def work() -> None:
        try:
            for k, item in iter(lambda: _next(waiting), None):
                results[k] = function(item)
        finally:  # after an error or an interrupt, the other threads stop too
            waiting.clear()

    with ThreadPoolExecutor(n_threads - 1) as pool:
        others = [pool.submit(work) for _ in range(n_threads - 1)]
        work()
        for other in others:
            other.result()
    return results


def _next(waiting: list) -> Any:
    try:
        return waiting.pop()
    except IndexError:
        return None
