"""What kernels are prepared for. A target is a platform, such as win32-x86_64, and a level of its CPUs."""

import functools
import os
import sys
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.native.cpu_features import has_x86_v3
from spacy_cws.native.jit import llvm

BASELINE, X86_V3 = "generic", "x86-64-v3"
# The platforms of the release wheel. Windows gets its own calling convention, but in an ELF file, so that
# linking.py can load it.
TRIPLES = {
    "linux-x86_64": "x86_64-unknown-linux-gnu",
    "linux-aarch64": "aarch64-unknown-linux-gnu",
    "win32-x86_64": "x86_64-pc-windows-msvc-elf",
    "darwin-arm64": "arm64-apple-macosx11.0.0",
    "darwin-x86_64": "x86_64-apple-macosx10.13.0",
}
# What a kernel may call, beside Python's own functions. LLVM adds such calls by itself, as for a loop that
# fills an array.
_C_FUNCTIONS = {"memcmp", "memcpy", "memmove", "memset"} | {
    name + precision
    for name in ("ceil", "exp", "exp2", "floor", "log", "log1p", "log2", "pow", "rint", "sqrt", "trunc")
    for precision in ("", "f")
}
_SYSTEM_FUNCTIONS = {
    "win32-x86_64": {"__chkstk"},
    "darwin-arm64": {"bzero", "memset_pattern16"},
    "darwin-x86_64": {"__bzero", "memset_pattern16"},
}


class Target(NamedTuple):
    platform: str
    cpu: str = BASELINE

    def __str__(self) -> str:
        return f"{self.platform}-v3" if self.cpu == X86_V3 else self.platform

    def on_linux(self) -> "Target":
        """The target with the same CPU on Linux."""
        machine = self.platform.partition("-")[2]
        return Target(f"linux-{machine.replace('arm64', 'aarch64')}", self.cpu)

    def has_function(self, name: str) -> bool:
        """Whether every Python process on this platform is sure to have it."""
        is_of_system = name in _C_FUNCTIONS or name in _SYSTEM_FUNCTIONS.get(self.platform, ())
        return is_of_system or name.startswith("Py")

    def machine(self) -> Any:
        """LLVM's code generator for it."""
        llvm.initialize_all_targets()
        llvm.initialize_all_asmprinters()
        target = llvm.Target.from_triple(TRIPLES.get(self.platform) or llvm.get_process_triple())
        # The large code model uses 64-bit addresses throughout, so code may lie anywhere in memory.
        relocation = "static" if self.platform.endswith("x86_64") else "default"
        return target.create_target_machine(self.cpu, opt=3, reloc=relocation, codemodel="large", jit=True)


def own_platform() -> str | None:
    """None where machine code is not loaded.

    It counts on the 64-bit layout of CPython's and NumPy 2's objects. Free-threaded Python has another.
    """
    has_layout = sys.implementation.name == "cpython" and object.__basicsize__ == 16 and sys.maxsize > 2**32
    if not has_layout or not np.__version__.startswith("2.") or sys.byteorder != "little":
        return None
    if sys.platform == "win32":  # what counts is how Python was built, since Windows on ARM runs both kinds
        return "win32-x86_64" if "amd64" in sys.version.lower() else None
    return f"{sys.platform}-{os.uname().machine}" if sys.platform in ("linux", "darwin") else None


def targets_of(platform: str) -> list[Target]:
    cpus = (X86_V3, BASELINE) if platform.endswith("x86_64") else (BASELINE,)
    return [Target(platform, cpu) for cpu in cpus]


@functools.cache
def own_target() -> Target:
    """The best one that this CPU can run, on a platform where machine code is loaded."""
    platform = own_platform()
    assert platform
    if platform.endswith("x86_64") and os.environ.get("NUMBA_CPU_NAME") != BASELINE and has_x86_v3():
        return Target(platform, X86_V3)
    return Target(platform)
