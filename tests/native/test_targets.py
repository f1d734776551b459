"""Kernels for other platforms, as far as they can be checked on this one."""

import ctypes
import subprocess
import sys

import llvmlite.binding as llvm
import numpy as np
import pytest

from spacy_cws import preparing
from spacy_cws.native import cpu_features, linking, machine_code, targets
from spacy_cws.native.arrays import Float64s, Int16s
from spacy_cws.native.object_files import ELF, MACH_O, needed_functions
from spacy_cws.native.prepared import PreparedKernel
from spacy_cws.native.targets import TRIPLES, Target, own_platform, own_target

pytestmark = pytest.mark.skipif(not own_platform(), reason="no machine code is loaded here")
on_x86 = pytest.mark.skipif(not str(own_platform()).endswith("x86_64"), reason="it asks an x86-64 CPU")

RELEASED = [target for platform in TRIPLES for target in targets.targets_of(platform)]


def fill(pattern: Float64s, zeros: Int16s, x: float) -> float:
    """LLVM turns these loops into calls of functions, which differ between the systems."""
    for k in range(len(pattern)):
        pattern[k] = 1.5
    for k in range(len(zeros)):
        zeros[k] = 0
    return np.exp(x) + 0.25


def sine(x: float) -> float:
    return np.sin(x)


def works(function):
    pattern, zeros = np.zeros(99), np.ones(99, np.int16)
    return function(pattern, zeros, 0.0) == 1.25 and (pattern == 1.5).all() and not zeros.any()


@pytest.fixture(scope="module")
def emitted():
    return dict(zip(RELEASED, PreparedKernel(fill, keeps_gil=False).emit(RELEASED), strict=True))


@pytest.mark.parametrize("target", RELEASED, ids=str)
def test_each_target_gets_a_file_that_its_linker_takes(emitted, target):
    symbol, code = machine_code.unpack(emitted[target])
    assert {"exp", "PyFloat_AsDouble"} < needed_functions(code)
    if target.platform.startswith("darwin"):
        assert code.startswith(MACH_O)
    else:
        image, address = linking.Image(code), 0x1122_3344_5566_7788
        assert code.startswith(ELF) and image.offset_of(symbol) < len(image)
        assert address.to_bytes(8, "little") in image.placed_at(1 << 40, lambda name: address)


def test_no_two_targets_get_the_same_code(emitted):
    assert len(set(emitted.values())) == len(RELEASED) == 8


def test_every_kernel_for_this_platform_is_linked_without_llvm():
    if sys.platform == "darwin":
        pytest.skip("LLVM links on macOS")
    for kernel in preparing.prepared_kernels():
        _, code = machine_code.unpack(kernel._machine_code(own_target()))
        assert linking.Image(code).placed_at(0, lambda name: 0)


def test_a_function_that_a_system_may_lack_is_refused():
    with pytest.raises(TypeError, match="on darwin-arm64, since it needs sin"):
        PreparedKernel(sine, keeps_gil=False).emit([Target("darwin-arm64")])


def test_this_system_has_the_functions_that_its_kernels_may_call():
    for name in targets._C_FUNCTIONS | targets._SYSTEM_FUNCTIONS.get(own_platform(), set()):
        assert machine_code._address_of(name)


def test_llvm_links_what_our_linker_refuses(emitted, monkeypatch):
    monkeypatch.setattr(linking, "_PROGRAM", -1)
    with pytest.raises(linking.NotLinkableError):
        linking.Image(machine_code.unpack(emitted[own_target()])[1])
    assert works(machine_code.load(emitted[own_target()]))


def load_as_on_macos():
    """From now on, this Linux process loads Mach-O files. Both systems call C's functions alike."""

    @ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t)
    def memset_pattern16(start, pattern, size):
        ctypes.memmove(start, ctypes.string_at(pattern, 16) * (size // 16 + 1), size)

    address_of, add_symbol = machine_code._address_of, llvm.add_symbol
    of_macos = {"memset_pattern16": memset_pattern16, "__bzero": ctypes.pythonapi.bzero}
    machine_code._address_of = lambda name: (
        ctypes.cast(of_macos[name], ctypes.c_void_p).value if name in of_macos else address_of(name)
    )
    # Only an LLVM that was built for macOS takes the underscore off a name.
    llvm.add_symbol = lambda name, address: add_symbol(f"_{name}", address)
    machine_code.own_target = lambda: Target(MACOS_FOR[own_platform()])


MACOS_FOR = {"linux-x86_64": "darwin-x86_64", "linux-aarch64": "darwin-arm64"}


@pytest.mark.skipif(own_platform() not in MACOS_FOR, reason="Linux stands in for macOS")
def test_the_code_for_macos_loads_and_runs(emitted, request):
    code = """
import sys
from tests.native.test_targets import load_as_on_macos, machine_code, works
load_as_on_macos()
assert works(machine_code.load(sys.stdin.buffer.read()))
"""
    packed = emitted[Target(MACOS_FOR[own_platform()])]
    subprocess.run([sys.executable, "-c", code], input=packed, cwd=request.config.rootpath, check=True)


def test_the_files_have_names_of_their_own_that_are_short_enough_for_windows():
    """Only one version of each name is kept. The Microsoft Store's Python has a path of 160 characters."""
    names = [kernel.file_name(target) for kernel in preparing.prepared_kernels() for target in RELEASED]
    assert len({name.rpartition("-")[0] for name in names}) == len(names)
    assert max(map(len, names)) < 95


@on_x86
def test_the_cpu_and_llvm_agree_on_its_features():
    known = llvm.get_host_cpu_features()
    found = {
        name: bool(cpu_features._cpuid(leaf, register) >> bit & 1)
        for (leaf, register), bits in cpu_features.V3_FEATURES.items()
        for name, bit in bits.items()
        if name != "osxsave"  # LLVM does not list it
    }
    assert found == {name: known[name] for name in found}
    assert cpu_features.has_x86_v3() == all(found.values())


def test_a_cpu_that_lacks_any_one_feature_gets_the_baseline(monkeypatch):
    def has_v3(lacking=(None, 0), highest_leaf=0xFFFF_FFFF, state=0b111):
        def cpuid(leaf, register):
            if leaf in (0, 0x8000_0000):
                return highest_leaf
            return 0xFFFF_FFFF ^ (1 << lacking[1] if (leaf, register) == lacking[0] else 0)

        monkeypatch.setattr(cpu_features, "_cpuid", cpuid)
        monkeypatch.setattr(cpu_features, "_state_saved_by_system", lambda: state)
        return cpu_features.has_x86_v3()

    assert has_v3() and not has_v3(highest_leaf=6) and not has_v3(state=0b011)
    for place, bits in cpu_features.V3_FEATURES.items():
        assert not any(has_v3(lacking=(place, bit)) for bit in bits.values())
