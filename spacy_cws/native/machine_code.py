"""Loading a prepared kernel's machine code into this process, as a built-in function. It needs no numba."""

import contextlib
import ctypes
import functools
import os
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from spacy_cws.forking import awaited_by_forks
from spacy_cws.native.jit import llvm, require_executable_memory
from spacy_cws.native.linking import NotLinkableError, link

BASELINE, X86_V3 = "generic", "x86-64-v3"
_X86_V3_FEATURES = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3 xsave"
_LINUX_NAMES = {"bmi": "bmi1", "lzcnt": "abm", "sahf": "lahf_lm", "sse3": "pni"}  # where LLVM's differ
_METH_FASTCALL = 0x80


class _MethodDefinition(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


_lock = awaited_by_forks(threading.RLock())


def _immortal(value: Any) -> Any:
    """Python empties its modules on exit, while the built-in functions that point into `value` still live."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(value))
    return value


def platform_name() -> str | None:
    """None where machine code is not loaded.

    It counts on the 64-bit layout of CPython's and NumPy 2's objects. Free-threaded Python has another.
    """
    has_layout = sys.implementation.name == "cpython" and object.__basicsize__ == 16 and sys.maxsize > 2**32
    if has_layout and np.__version__.startswith("2.") and sys.platform in ("linux", "darwin"):
        return f"{sys.platform}-{os.uname().machine}" if sys.byteorder == "little" else None
    return None


def all_targets() -> tuple[str, ...]:
    """The CPUs that code is prepared for on this platform, the most demanding first."""
    return (X86_V3, BASELINE) if os.uname().machine == "x86_64" else (BASELINE,)


def _has_features(features: list[str]) -> bool:
    """Linux is asked first, to spare the loading of LLVM."""
    with contextlib.suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
        for line in lines:
            if line.startswith("flags"):
                return {_LINUX_NAMES.get(name, name.replace(".", "_")) for name in features} <= {
                    *line.split()
                }
    return all(map(llvm.get_host_cpu_features().get, features))


@functools.cache
def own_target() -> str:
    if X86_V3 not in all_targets() or os.environ.get("NUMBA_CPU_NAME") == BASELINE:
        return BASELINE
    return X86_V3 if _has_features(_X86_V3_FEATURES.split()) else BASELINE


def target_machine(cpu: str) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    relocation = "static" if os.uname().machine == "x86_64" else "default"
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=cpu, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


@functools.cache
def _engine() -> Any:
    return _immortal(llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(BASELINE)))


def pack(symbol: str, needed: list[str], code: bytes) -> bytes:
    """A line with the function's name and those of the functions that it calls, then its object file."""
    return " ".join([symbol, *needed]).encode() + b"\n" + code


def _address_of(name: str) -> int:
    return ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value or 0


def _linked_by_llvm(code: bytes, symbol: str, needed: list[str]) -> int:
    with _lock:
        require_executable_memory()
        for name in needed:  # LLVM would end the process over a missing function, where this raises
            llvm.add_symbol(name, _address_of(name))
        if not _engine().get_function_address(symbol):
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
            _engine().finalize_object()
        address = _engine().get_function_address(symbol)
    if not address:
        raise LookupError(f"the machine code lacks {symbol}")
    return address


def load(packed: bytes) -> Callable[..., Any]:
    names, _, code = packed.partition(b"\n")
    symbol, *needed = names.decode().split()
    try:
        address, _ = _immortal(link(code, symbol, _address_of))
    except NotLinkableError:
        address = _linked_by_llvm(code, symbol, needed)
    definition = _immortal(_MethodDefinition(symbol.encode(), address, _METH_FASTCALL, None))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    # The function gets the type of arrays as its `self`, to check its arguments with.
    return prototype(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(definition), np.ndarray, None)
