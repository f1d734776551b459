"""Handing kernels to numba, with a cache that cannot go stale and is never required."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import numba
import numba.extending
from numba.core import event
from numba.core.registry import cpu_target

from spacy_cws.native import vector_type  # noqa: F401
from spacy_cws.native.sources import PACKAGE, source_digest

_NOTICE = (
    "spacy-cws: compiling code for this machine, which takes 10 to 60 seconds. "
    "It is kept for later runs, and `spacy-cws compile` does it ahead of time."
)


def _cache_for(function: Callable[..., Any]) -> Any:
    """This leans on numba's private classes. Whatever goes wrong with them costs only a compilation."""
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    class Cache(FunctionCache):
        def load_overload(self, signature: Any, context: Any) -> Any:
            try:  # numba would first import all that it can compile, SciPy too, which doubles the wait
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            except Exception:
                with contextlib.suppress(Exception):
                    self.flush()  # it may name classes that have moved since
                return None

        def save_overload(self, signature: Any, result: Any) -> None:
            with contextlib.suppress(Exception):
                super().save_overload(signature, result)

    cache = Cache(function)
    # numba looks at the kernel's own file alone, and would miss a change in one of its callees.
    cache._cache_file._source_stamp = (cache._cache_file._source_stamp, source_digest(function.__module__))
    return cache


def make_dispatcher(function: Callable[..., Any], is_checked: bool, options: dict[str, Any]) -> Any:
    if is_checked and not function.__qualname__.endswith("_checked"):
        function.__qualname__ += "_checked"  # so that the two modes do not share a file in the cache
    compiler = numba.njit(error_model="numpy", no_cfunc_wrapper=True, boundscheck=is_checked, **options)
    dispatcher = compiler(function)
    if not options.get("no_cpython_wrapper"):
        with contextlib.suppress(Exception):  # also where no folder is writable
            dispatcher._cache = _cache_for(function)
    return dispatcher


def make_intrinsic(definition: Callable[..., Any]) -> Any:
    return numba.extending.intrinsic(definition)


def type_of(function: Any) -> Any:
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(function)


class _FirstCompilation(event.Listener):
    """Says once why the run waits. numba reports only what its cache lacks."""

    is_announced = False

    def on_start(self, compilation: Any) -> None:
        with contextlib.suppress(Exception):  # a closed standard error must not stop the work
            is_ours = compilation.data["dispatcher"].py_func.__module__.startswith(PACKAGE)
            if is_ours and not self.is_announced:
                self.is_announced = True
                sys.stderr.write(_NOTICE + "\n")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _FirstCompilation())
