"""Running kernels side by side."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def map_on_threads(function: Callable[[Any], Any], items: list, n_threads: int) -> list:
    """The caller is one of the threads. The others end with the call, as no pool survives a fork."""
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
