"""Loading a prepared kernel's machine code into this process, as a built-in function. It needs no numba."""

import ctypes
import functools
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from spacy_cws.forking import awaited_by_forks
from spacy_cws.native.jit import llvm, require_executable_memory
from spacy_cws.native.linking import NotLinkableError, link
from spacy_cws.native.object_files import needed_functions
from spacy_cws.native.targets import Target, own_target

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


@functools.cache
def _engine() -> Any:
    """It takes over the module and the machine, and is never freed."""
    machine = Target(own_target().platform).machine()
    return _immortal(llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine))


def pack(symbol: str, code: bytes) -> bytes:
    """A line with the function's name, then its object file."""
    return symbol.encode() + b"\n" + code


def unpack(packed: bytes) -> tuple[str, bytes]:
    symbol, _, code = packed.partition(b"\n")
    return symbol.decode(), code


@functools.cache
def _address_of(name: str) -> int:
    library: ctypes.CDLL = ctypes.pythonapi  # except on Windows, it finds the C library's functions too
    if sys.platform == "win32" and not name.startswith("Py"):
        library = ctypes.CDLL("ntdll" if name == "__chkstk" else "ucrtbase")
    return ctypes.cast(library[name], ctypes.c_void_p).value or 0


def _linked_by_llvm(code: bytes, symbol: str) -> int:
    with _lock:
        require_executable_memory()
        # LLVM would end the process over a missing function, where this raises.
        for name in needed_functions(code):
            llvm.add_symbol(name, _address_of(name))
        if not _engine().get_function_address(symbol):
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
            _engine().finalize_object()
        address = _engine().get_function_address(symbol)
    if not address:
        raise LookupError(f"the machine code lacks {symbol}")
    return address


def load(packed: bytes) -> Callable[..., Any]:
    symbol, code = unpack(packed)
    try:
        address = link(code, symbol, _address_of)
    except NotLinkableError:  # as on macOS
        address = _linked_by_llvm(code, symbol)
    definition = _immortal(_MethodDefinition(symbol.encode(), address, _METH_FASTCALL, None))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    # The function gets the type of arrays as its `self`, to check its arguments with.
    return prototype(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(definition), np.ndarray, None)
