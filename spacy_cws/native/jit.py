"""The decorators of all kernels, with a cache that cannot go stale and is never required."""

import contextlib
import functools
import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

# Casts to 64 bits inside kernels, where all integers are alike. An unsigned index saves a check.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
unsigned: Callable[[Any], int] = np.uint64  # type: ignore[assignment]

_SOURCE_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(rb"^from (spacy_cws[\w.]+) import", re.MULTILINE)


@functools.cache
def _sources(module: str) -> frozenset[bytes]:
    """Digests of a module's source and of all the package's modules that it imports."""
    try:
        source = _SOURCE_ROOT.joinpath(*module.split(".")).with_suffix(".py").read_bytes()
    except OSError:
        return frozenset()
    imported = (_sources(name.decode()) for name in _OWN_IMPORT.findall(source))
    return frozenset({hashlib.sha1(source).digest()}).union(*imported)


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba looks at the kernel's own file alone, and would miss a change in one of its callees.
        self._cache_file._source_stamp = sorted(_sources(function.__module__))

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import all that it can compile, SciPy too, which doubles the time to start."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a cache that cannot be read only costs a compilation
            with contextlib.suppress(OSError):
                self.flush()  # it may name classes that have moved since
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, result)


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher: Any = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if numba.config.DISABLE_JIT or options.get("no_cpython_wrapper"):
        return dispatcher
    # With no writable folder numba refuses to cache, and the kernel is compiled in each process.
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(function)
    return dispatcher


class _FirstCompilation(event.Listener):
    """Tells a person at a terminal why the first run waits. numba reports only what its cache lacks."""

    is_announced = False

    def on_start(self, compilation: Any) -> None:
        is_ours = compilation.data["dispatcher"].py_func.__module__.startswith("spacy_cws")
        if is_ours and not self.is_announced and sys.stderr and sys.stderr.isatty():
            self.is_announced = True
            print(
                "spacy-cws: compiling for this machine. Later runs start at once.",
                file=sys.stderr,
                flush=True,
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _FirstCompilation())


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. It releases the GIL."""
    return _jit(function, nogil=True)


def bare_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, and so can do without reference counting."""
    return _jit(function, nogil=True, _nrt=False)


def object_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that keeps the GIL, to work on Python objects."""
    return _jit(function)


def allocator(function: Callable[..., Any]) -> Any:
    """A function that only kernels call, and that makes arrays."""
    return _jit(function, _nrt=True, no_cpython_wrapper=True)


def subroutine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call, and that allocates nothing."""
    return _jit(function, _nrt=False, no_cpython_wrapper=True)


def inline(function: Callable[..., Any]) -> Any:
    """A subroutine that is always merged into its caller."""
    return _jit(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)
