"""Memory for machine code. It is first writable and then executable, and never both at once."""

import ctypes
import mmap
import sys
from collections.abc import Callable

from spacy_cws.errors import CWSError


class NoExecutableMemoryError(CWSError):
    def __str__(self) -> str:
        return (
            "This process may not make memory executable, and spacy-cws needs that to load its kernels. "
            "Allow it for this program: look for systemd's MemoryDenyWriteExecute, prctl's PR_SET_MDWE, "
            "SELinux's execmem or Windows' arbitrary code guard"
        )


if sys.platform == "win32":
    _COMMIT_AND_RESERVE, _READ_WRITE, _EXECUTE_READ, _THIS_PROCESS = 0x3000, 0x04, 0x20, -1
    _system = ctypes.WinDLL("kernel32")
    _system.VirtualAlloc.restype = ctypes.c_void_p

    def _allocate(size: int) -> int:
        address = _system.VirtualAlloc(None, ctypes.c_size_t(size), _COMMIT_AND_RESERVE, _READ_WRITE)
        if not address:
            raise MemoryError
        return address

    def _protect(address: int, size: int) -> bool:
        region = ctypes.c_void_p(address), ctypes.c_size_t(size)
        is_done = _system.VirtualProtect(*region, _EXECUTE_READ, ctypes.byref(ctypes.c_ulong()))
        _system.FlushInstructionCache(ctypes.c_void_p(_THIS_PROCESS), *region)
        return bool(is_done)

else:

    def _allocate(size: int) -> int:
        memory = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(memory))  # so that not even Python's exit unmaps it
        return ctypes.addressof(ctypes.c_char.from_buffer(memory))

    def _protect(address: int, size: int) -> bool:
        """On ARM, Linux brings the instruction cache up to date when a page first becomes executable."""
        prototype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
        mprotect = prototype(("mprotect", ctypes.pythonapi))
        return mprotect(address, size, mmap.PROT_READ | mmap.PROT_EXEC) == 0


def place_code(size: int, code_for: Callable[[int], bytes]) -> int:
    """The address of new executable memory, which holds code_for(that address) until the process ends."""
    address = _allocate(size)
    ctypes.memmove(address, code_for(address), size)
    if not _protect(address, size):
        raise NoExecutableMemoryError
    return address
