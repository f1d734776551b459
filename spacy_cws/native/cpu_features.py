"""Whether this x86-64 CPU has the level x86-64-v3, which includes AVX2.

The CPU itself is asked, since Windows reports only some features, and /proc/cpuinfo may be missing or
describe an emulator's host. The two small functions below suit the calling conventions of all systems.
"""

import ctypes

from spacy_cws.native.executable import place_code

_EAX, _ECX, _EBX = 0, 1, 3  # the registers' numbers in an instruction
_EXTENDED = 0x8000_0000

# Where the instruction CPUID reports each feature of x86-64-v3: a leaf, a register and a bit.
V3_FEATURES = {
    (1, _ECX): {
        **{"sse3": 0, "ssse3": 9, "fma": 12, "cx16": 13, "sse4.1": 19, "sse4.2": 20},
        **{"movbe": 22, "popcnt": 23, "xsave": 26, "osxsave": 27, "avx": 28, "f16c": 29},
    },
    (7, _EBX): {"bmi": 3, "avx2": 5, "bmi2": 8},
    (_EXTENDED + 1, _ECX): {"sahf": 0, "lzcnt": 5},
}
_SSE_AND_AVX_STATE = 0b110


def _run(code: bytes) -> int:
    return ctypes.CFUNCTYPE(ctypes.c_uint32)(place_code(len(code), lambda _: code))()


def _cpuid(leaf: int, register: int) -> int:
    instructions = [
        b"\x53",  # push rbx
        b"\xb8" + leaf.to_bytes(4, "little"),  # mov eax, leaf
        b"\x31\xc9",  # xor ecx, ecx
        b"\x0f\xa2",  # cpuid
        bytes([0x89, 0xC0 | register << 3]),  # mov eax, register
        b"\x5b\xc3",  # pop rbx; ret
    ]
    return _run(b"".join(instructions))


def _state_saved_by_system() -> int:
    """A bit for each set of registers that survives a switch of threads. It needs the feature osxsave."""
    return _run(b"\x31\xc9\x0f\x01\xd0\xc3")  # xor ecx, ecx; xgetbv; ret


def has_x86_v3() -> bool:
    for (leaf, register), bits in V3_FEATURES.items():
        highest_leaf, needed = _cpuid(leaf & _EXTENDED, _EAX), sum(1 << bit for bit in bits.values())
        if leaf > highest_leaf or _cpuid(leaf, register) & needed != needed:
            return False
    return _state_saved_by_system() & _SSE_AND_AVX_STATE == _SSE_AND_AVX_STATE
