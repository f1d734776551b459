"""The decorators of kernels. Each hands its function to numba only when that is first needed."""

import functools
import importlib
import operator
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.lazy import unlocked_property
from spacy_cws.native.executable import NoExecutableMemoryError

# In the checked mode every index is tested against its array's bounds, and no prepared kernel is used.
IS_CHECKED = os.environ.get("SPACY_CWS_CHECKED", "0") not in ("", "0")

# Casts to 64 bits inside kernels, where all integers are alike. An unsigned index saves a check.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
unsigned: Callable[[Any], int] = np.uint64  # type: ignore[assignment]


class LazyModule:
    """A module that is imported when one of its names is first used."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # tools that inspect a module's globals must not set off the import
            raise AttributeError(attribute)
        with naming_missing_packages():
            return getattr(importlib.import_module(self._name), attribute)


ir = LazyModule("llvmlite.ir")
types = LazyModule("numba.core.types")
cgutils = LazyModule("numba.core.cgutils")
llvm = LazyModule("llvmlite.binding")
_compiling = LazyModule("spacy_cws.native.compiling")


@functools.cache
def require_executable_memory() -> None:
    """Where it is forbidden, LLVM would load code all the same, and the first call would end the process."""
    check = llvm.check_jit_execution
    try:
        check()
    except OSError:
        raise NoExecutableMemoryError from None


class Kernel:
    """Stands for the function that numba will make, both for Python and for other kernels."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.function, self.options = function, options
        functools.update_wrapper(self, function)

    @unlocked_property
    def dispatcher(self) -> Any:
        require_executable_memory()
        return _compiling.make_dispatcher(self.function, IS_CHECKED, self.options)

    @property
    def _numba_type_(self) -> Any:
        """numba asks this of an object that it meets in a kernel."""
        return types.Dispatcher(self.dispatcher)

    # A call goes straight to the dispatcher. A method in between would cost as much as a small kernel.
    __call__: Any = property(operator.attrgetter("dispatcher"))


class _Intrinsic:
    def __init__(self, definition: Callable[..., Any]) -> None:
        self._definition = definition

    @unlocked_property
    def _registered(self) -> Any:
        return _compiling.make_intrinsic(self._definition)

    @property
    def _numba_type_(self) -> Any:
        return _compiling.type_of(self._registered)


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls, and that is compiled on first use. It releases the GIL."""
    return Kernel(function, nogil=True, _nrt=True)


def bare_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, and so can do without reference counting."""
    return Kernel(function, nogil=True, _nrt=False)


def subroutine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call, and that allocates nothing."""
    return Kernel(function, _nrt=False, no_cpython_wrapper=True)


def inline(function: Callable[..., Any]) -> Any:
    """A subroutine that is always merged into its caller."""
    return Kernel(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def intrinsic(definition: Callable[..., Any]) -> Any:
    """A function for kernels that writes LLVM instructions itself, as with numba.extending.intrinsic."""
    return _Intrinsic(definition)


@intrinsic
def stay_separate(_: Any) -> Any:
    """A subroutine that calls this is never merged into its caller, so its loops have all the registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.discard("alwaysinline")  # which numba hands down from an `inline` caller
        builder.function.attributes.add("noinline")

    return types.void(), generate
