"""Handing kernels to numba, with a cache that cannot go stale and is never required."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
import numba.extending
from numba.core import codegen, compiler, compiler_lock, event
from numba.core.registry import cpu_target

from spacy_cws.forking import awaited_by_forks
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


class _LibraryForCallers(codegen.JITCodeLibrary):
    """A subroutine's instructions, of which numba makes no machine code.

    Each caller gets a copy of them, so that code would never run, and making it takes a quarter of a build.
    If numba renames this private method, only that saving is lost.
    """

    _final_module: Any

    def _finalize_final_module(self) -> None:
        whole = self._final_module
        # numba writes into these variables, so they alone have to be loaded.
        variables = (str(value) for value in whole.global_variables if value.linkage == llvm.Linkage.common)
        self._final_module = llvm.parse_assembly("\n".join(variables))
        self._final_module.triple, self._final_module.data_layout = whole.triple, whole.data_layout
        super()._finalize_final_module()
        self._final_module = whole


class _SubroutineCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LibraryForCallers(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def make_dispatcher(function: Callable[..., Any], is_checked: bool, options: dict[str, Any]) -> Any:
    if is_checked and not function.__qualname__.endswith("_checked"):
        function.__qualname__ += "_checked"  # so that the two modes do not share a file in the cache
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "boundscheck": is_checked, **options}
    if options.get("no_cpython_wrapper"):
        return numba.njit(pipeline_class=_SubroutineCompiler, **options)(function)
    dispatcher = numba.njit(**options)(function)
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
with contextlib.suppress(AttributeError):
    awaited_by_forks(compiler_lock.global_compiler_lock._lock)
