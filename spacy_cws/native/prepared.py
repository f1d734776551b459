"""Prepared kernels: those that are compiled when the package is built, so that no run has to wait for them.

Such a kernel is ordinary numba source, with two limits. It allocates nothing and raises nothing, so its
machine code needs nothing of numba. And its annotations are exact (see arrays.py). It is found, in this
order:

1. as machine code that was made from this very source for this platform and CPU, in the package or the cache;
2. by making that machine code now, and putting it in the cache;
3. as a plain numba function, which is the way of the checked mode and of other platforms. Anywhere else it
   comes with a warning. A kernel that cannot be prepared is noted in the cache, so that later processes go
   straight to this step.
"""

import ctypes
import operator
import threading
import typing
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from spacy_cws.errors import CWSError, CWSWarning
from spacy_cws.forking import awaited_by_forks
from spacy_cws.lazy import cached_property, unlocked_property
from spacy_cws.native import cache, machine_code
from spacy_cws.native.arrays import Object
from spacy_cws.native.jit import IS_CHECKED, Kernel, LazyModule
from spacy_cws.native.sources import source_digest
from spacy_cws.native.targets import Target, own_platform, own_target

_emitting = LazyModule("spacy_cws.native.emitting")
# Kernels that keep the GIL share memory, and count on running one at a time. Free-threaded Python has no GIL.
_one_at_a_time = awaited_by_forks(threading.RLock())


class PreparedKernel(Kernel):
    def __init__(self, function: Callable[..., Any], keeps_gil: bool) -> None:
        super().__init__(function, _nrt=False, no_cpython_wrapper=True)  # to other kernels it is a subroutine
        self.name, self.keeps_gil = f"{function.__module__}.{function.__name__}", keeps_gil
        ALL_PREPARED[self.name] = self

    def file_name(self, target: Target, suffix: str = ".kernel", *also_from: object) -> str:
        """It leaves out the module's packages, since a path on Windows may have only 260 characters."""
        short_name = ".".join(self.name.split(".")[-2:])
        made_from = [self.name, source_digest(self.function.__module__), *also_from]
        return cache.file_name(f"{short_name}.{target}", made_from, suffix)

    def emit(self, targets: Sequence[Target]) -> list[bytes]:
        return _emitting.emit(self, self.name.replace(".", "_"), self.keeps_gil, targets)

    @cached_property
    def ready(self) -> Callable[..., Any]:
        """What a call goes to."""
        if own_platform() and not IS_CHECKED:
            try:
                if packed := self._machine_code(own_target()):
                    return machine_code.load(packed)
            except (CWSError, MemoryError):  # the plain function cannot help
                raise
            except Exception as error:
                warnings.warn(f"{self.failure(error)}. Every start is slower", CWSWarning, stacklevel=1)
        return self.plain()

    def failure(self, error: Exception) -> str:
        cause = " ".join(str(error).split())
        return f"The kernel {self.name} cannot be prepared ({type(error).__name__}: {cause:.300})"

    def _machine_code(self, target: Target) -> bytes | None:
        """None if an earlier process found that this compiler cannot prepare the kernel."""
        if found := cache.read(self.file_name(target)):
            return bytes(found)
        failure_note = self.file_name(target, ".failure", _emitting.COMPILER_VERSIONS)
        if cache.read(failure_note):
            return None
        try:
            (packed,) = self.emit([target])
        except Exception as error:
            if not isinstance(error, CWSError | MemoryError | OSError):  # these may pass
                cache.write(failure_note, [self.failure(error).encode()])
            raise
        cache.write(self.file_name(target), [packed])
        return packed

    @unlocked_property
    def _plain_dispatcher(self) -> Any:
        return Kernel(self.function, nogil=not self.keeps_gil, _nrt=False).dispatcher

    def compile_plainly(self) -> None:
        """Into numba's cache, for a platform where no machine code is loaded."""
        self._plain_dispatcher.compile(_emitting.signature_of(self))

    def plain(self) -> Callable[..., Any]:
        """The same function by way of numba's dispatcher, which knows objects only by their addresses."""
        *parameters, result = typing.get_type_hints(self.function, include_extras=True).values()
        dispatcher = self._plain_dispatcher

        def call(*arguments: Any) -> Any:
            pairs = zip(arguments, parameters, strict=True)
            value = dispatcher(*(id(given) if kind == Object else given for given, kind in pairs))
            if result != Object:
                return value
            made = ctypes.cast(value, ctypes.py_object).value
            ctypes.pythonapi.Py_DecRef(ctypes.c_void_p(value))
            return made

        def call_alone(*arguments: Any) -> Any:
            with _one_at_a_time:
                return call(*arguments)

        return call_alone if self.keeps_gil else call

    __call__: Any = property(operator.attrgetter("ready"))


ALL_PREPARED: dict[str, PreparedKernel] = {}


def prepared(function: Callable[..., Any]) -> Any:
    """A prepared kernel that releases the GIL."""
    return PreparedKernel(function, keeps_gil=False)


def prepared_with_gil(function: Callable[..., Any]) -> Any:
    """A prepared kernel that keeps the GIL, to work on Python objects."""
    return PreparedKernel(function, keeps_gil=True)
