import importlib
import os
import pkgutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import spacy_cws
from spacy_cws import preparing
from spacy_cws.native import cache, emitting, machine_code, prepared
from spacy_cws.native.arrays import Float64Rows, Int16s, Object
from spacy_cws.native.jit import kernel
from spacy_cws.native.prepared import ALL_PREPARED, PreparedKernel
from spacy_cws.native.python_api import substring
from spacy_cws.native.targets import own_platform, own_target
from spacy_cws.native.threads import map_on_threads

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(not own_platform(), reason="no machine code is loaded here")


class Pair(NamedTuple):
    numbers: Int16s
    rows: Float64Rows


def total(pair: Pair, k: int, factor: float) -> float:
    return (pair.numbers[k] + pair.rows[1, 0]) * factor


def head(text: Object) -> Object:
    return substring(text, 0, 2)


def raising(k: int) -> int:
    if k:
        raise ValueError("no")
    return k


PAIR = Pair(np.arange(5, dtype=np.int16), np.array([[1.0, 2, 3], [4, 5, 6]]))


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "INSTALLED", tmp_path / "installed")
    monkeypatch.setenv("SPACY_CWS_CACHE", str(tmp_path / "user"))


def comes_to_print_false(code):
    """A first run may have to prepare what a changed source made stale."""
    return any(subprocess.check_output([sys.executable, "-c", code]).strip() == b"False" for _ in range(2))


@pytest.fixture(scope="module")
def loaded():
    made = PreparedKernel(total, keeps_gil=False)
    return machine_code.load(made.emit([own_target()])[0])


def test_machine_code_and_the_plain_function_agree(loaded):
    assert loaded(PAIR, 3, 0.5) == PreparedKernel(total, keeps_gil=False).plain()(PAIR, 3, 0.5) == 3.5
    assert PreparedKernel(head, keeps_gil=True).plain()("我们好") == "我们"


@pytest.mark.skipif(sys.platform == "darwin", reason="LLVM links on macOS")
def test_segmenting_does_not_load_llvm():
    code = "import sys, spacy_cws; spacy_cws.load().cut_batch(['东门']); print('llvmlite' in sys.modules)"
    assert comes_to_print_false(code)


def test_a_process_may_end_while_a_daemon_thread_is_in_a_kernel():
    """Python ends such a thread by unwinding its stack, and that passes through the kernel."""
    code = """
import threading, spacy_cws
segmenter, started = spacy_cws.load(), threading.Event()
def work():
    while segmenter.cut("我们喜欢音乐" * 5000):
        started.set()
threading.Thread(target=work, daemon=True).start()
started.wait()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        (PAIR, 3),
        (PAIR, "3", 0.5),
        (PAIR[:1], 3, 0.5),
        (PAIR._replace(numbers=[1, 2, 3, 4]), 3, 0.5),
        (PAIR._replace(numbers=PAIR.numbers.astype(np.int8)), 3, 0.5),
        (PAIR._replace(numbers=PAIR.numbers.astype(np.uint16)), 3, 0.5),
        (PAIR._replace(numbers=PAIR.numbers.astype(">i2")), 3, 0.5),
        (PAIR._replace(numbers=PAIR.numbers[::-1]), 3, 0.5),
        (PAIR._replace(rows=PAIR.rows[0]), 3, 0.5),
    ],
)
def test_a_wrong_argument_is_refused_before_it_is_read(loaded, arguments):
    with pytest.raises(TypeError):
        loaded(*arguments)


def test_what_cannot_be_prepared_is_compiled_plainly(empty_cache):
    made = PreparedKernel(raising, keeps_gil=False)
    with pytest.raises(TypeError, match="may raise"):
        made.emit([own_target()])
    with pytest.warns(spacy_cws.CWSWarning, match="raising cannot be prepared .*may raise"):
        assert made(0) == 0
    with pytest.raises(ValueError, match="no"):
        made(1)


def test_a_failure_is_not_tried_again_until_the_compiler_changes(empty_cache, monkeypatch):
    tries = []
    monkeypatch.setattr(emitting, "emit", lambda *given: tries.append(given) or 1 / 0)
    monkeypatch.setattr(PreparedKernel, "plain", lambda self: "plain")
    with pytest.warns(spacy_cws.CWSWarning, match="cannot be prepared") as warned:
        assert [PreparedKernel(total, keeps_gil=False).ready for _ in range(3)] == ["plain"] * 3
        assert len(tries) == len(warned) == 1
        monkeypatch.setattr(emitting, "COMPILER_VERSIONS", "later")
        assert PreparedKernel(total, keeps_gil=False).ready == "plain" and len(tries) == 2


def test_code_that_cannot_be_loaded_gives_way_to_the_plain_function(empty_cache):
    made = PreparedKernel(total, keeps_gil=False)
    cache.write(
        made.file_name(own_target()), [made.emit([own_target()])[0].replace(b"PyTuple_Size", b"PyTuple_Gone")]
    )
    with pytest.warns(spacy_cws.CWSWarning, match="PyTuple_Gone"):
        assert made(PAIR, 3, 0.5) == 3.5


def test_llvms_objects_are_freed_in_order_and_never_by_the_collector():
    """Each is put into a cycle, which the collector would free in the order of their making."""
    code = """
import gc, llvmlite.binding as llvm
from spacy_cws.native import emitting
from spacy_cws.native.prepared import PreparedKernel
from spacy_cws.native.targets import own_target
from tests.native.test_prepared import raising, total

KINDS = "ContextRef ModuleRef TargetMachine TargetData PassBuilder ModulePassManager PipelineTuningOptions"
made, initialise, as_built_in = [], llvm.ffi.ObjectRef.__init__, emitting._as_built_in

def initialise_in_cycle(self, pointer):
    initialise(self, pointer)
    if type(self).__name__ in KINDS.split():
        gc.collect(0)
        self.cycle = self
        made.append(self)

def watch_from_here(*arguments):
    llvm.ffi.ObjectRef.__init__ = initialise  # numba looks after its own
    built_in = as_built_in(*arguments)
    built_in.inspect_llvm = lambda assembly=built_in.inspect_llvm(): assembly
    llvm.ffi.ObjectRef.__init__ = initialise_in_cycle
    return built_in

emitting._as_built_in = watch_from_here
for function in (total, raising):
    try:
        PreparedKernel(function, keeps_gil=False).emit([own_target()] * 2)
    except TypeError:
        assert function is raising
    kinds, unfreed = {type(one).__name__ for one in made}, [one for one in made if not one.closed]
    n_unfreed = len(unfreed)
    del made[:], unfreed
    gc.collect()
    assert kinds == set(KINDS.split()) and n_unfreed == 0, (kinds, n_unfreed)
"""
    environment = os.environ | {"MALLOC_PERTURB_": "165"}  # glibc then overwrites what is freed
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_a_failure_is_reported_and_does_not_stop_the_other_kernels(monkeypatch, empty_cache):
    kernels = [PreparedKernel(raising, keeps_gil=False), PreparedKernel(total, keeps_gil=False)]
    monkeypatch.setattr(preparing, "prepared_kernels", lambda: kernels)
    with pytest.raises(spacy_cws.CWSError, match="raising cannot be prepared .*may raise"):
        preparing.prepare_kernels()
    assert preparing.state_of_kernels().startswith("1 of 2 not prepared")


def test_compiling_ahead_serves_a_platform_without_machine_code(monkeypatch):
    made = PreparedKernel(total, keeps_gil=False)
    monkeypatch.setattr(preparing, "prepared_kernels", lambda: [made])
    for module in (prepared, preparing):
        monkeypatch.setattr(module, "own_platform", lambda: None)
    preparing.compile_plain_kernels()
    (signature,) = made._plain_dispatcher.signatures
    assert made(PAIR, 3, 0.5) == 3.5 and made._plain_dispatcher.signatures == [signature]


def test_plain_kernels_that_count_on_the_gil_run_one_at_a_time():
    """A function that sleeps lets go of the GIL, as if Python had none."""
    made, inside = PreparedKernel(raising, keeps_gil=True), []

    def count_those_inside(k):
        inside.append(k)
        time.sleep(0.002)
        count = len(inside)
        inside.remove(k)
        return count

    vars(made)["_plain_dispatcher"] = count_those_inside
    assert map_on_threads(made.plain(), list(range(20)), 4) == [1] * 20


@pytest.mark.skipif(own_platform() != "linux-x86_64", reason="it takes a prctl of Linux")
def test_a_system_that_forbids_executable_memory_gets_an_error():
    code = """
import ctypes, sys
PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0):
    sys.exit(77)
import spacy_cws
from spacy_cws.native.jit import kernel
for job in (lambda: spacy_cws.load().cut("我们"), spacy_cws.load_tagger, lambda: kernel(lambda: 1)()):
    try:
        job()
    except spacy_cws.CWSError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    if done.returncode == 77:
        pytest.skip("Linux has PR_SET_MDWE from version 6.3")
    assert (done.returncode, done.stdout.count("may not make memory executable")) == (0, 3), done.stderr
    assert "damaged" not in done.stdout


def test_a_change_in_numbas_cache_classes_costs_only_the_cache(monkeypatch):
    monkeypatch.delattr("numba.core.caching.FunctionCache")
    assert kernel(lambda n: n + 1)(1) == 2


def test_the_build_knows_every_prepared_kernel_and_each_stands_alone():
    for module in pkgutil.walk_packages(spacy_cws.__path__, "spacy_cws."):
        if module.name.split(".")[1] not in ("__main__", "__pyinstaller", "cluster", "jieba"):
            importlib.import_module(module.name)
    ours = {name: made for name, made in ALL_PREPARED.items() if name.startswith("spacy_cws.")}
    code = "from spacy_cws.preparing import *; print(*(made.name for made in prepared_kernels()))"
    assert set(subprocess.check_output([sys.executable, "-c", code], text=True).split()) == set(ours)
    for made in ours.values():
        assert made.ready.__self__ is np.ndarray and cache.read(made.file_name(own_target()))


def test_no_call_of_an_embedded_model_imports_numba():
    code = """
import sys, pyarrow, spacy_cws, spacy_cws.jieba
seg = spacy_cws.load(user_dict=["云杉苑", "re:a+"], soft_dict=["东门", "音乐 0"])
for call in (seg.cut, seg.spans, seg.confidence, seg.keywords, seg.cut_for_search, spacy_cws.jieba.lcut):
    call("云杉苑东门的音乐")
seg.nbest("东门", 2), seg.cut_for_search("东门", True), seg.discover(["雾棠镇"])
seg.cut_arrow(pyarrow.array(["东门"])), spacy_cws.evaluate(seg, [["东门", "很", "大"]])
print("numba" in sys.modules)
"""
    assert comes_to_print_false(code)


def test_a_kernel_outlives_the_module_that_loaded_it():
    """At exit Python empties its modules, and only then collects what is left."""
    code = """
import gc, spacy_cws
from spacy_cws.native import machine_code
segmenter = spacy_cws.load()
words = segmenter.cut("我们")
vars(machine_code).clear()
gc.collect()
assert segmenter.cut("我们") == words
"""
    assert (
        subprocess.run([sys.executable, "-X", "dev", "-c", code]).returncode == 0
    )  # overwrites freed memory
