"""Running kernels side by side."""

import collections
from collections.abc import Callable, Iterable
from typing import Any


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
