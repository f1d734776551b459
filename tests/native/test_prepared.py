import importlib
import pkgutil
import subprocess
import sys
import time
from typing import NamedTuple

import numpy as np
import pytest

import spacy_cws
from spacy_cws import preparing
from spacy_cws.native import cache, linking, machine_code
from spacy_cws.native.arrays import Float64Rows, Int16s, Object
from spacy_cws.native.jit import kernel
from spacy_cws.native.prepared import ALL_PREPARED, PreparedKernel
from spacy_cws.native.python_api import substring
from spacy_cws.native.threads import map_on_threads

pytestmark = pytest.mark.skipif(not machine_code.platform_name(), reason="no machine code is loaded here")
on_linux_x86 = pytest.mark.skipif(machine_code.platform_name() != "linux-x86_64", reason="LLVM links here")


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


def comes_to_print_false(code):
    """A first run may have to prepare what a changed source made stale."""
    return any(subprocess.check_output([sys.executable, "-c", code]).strip() == b"False" for _ in range(2))


@pytest.fixture(scope="module")
def loaded():
    made = PreparedKernel(total, keeps_gil=False)
    return machine_code.load(made.emit((machine_code.BASELINE,))[0])


def test_machine_code_and_the_plain_function_agree(loaded):
    assert loaded(PAIR, 3, 0.5) == PreparedKernel(total, keeps_gil=False).plain()(PAIR, 3, 0.5) == 3.5
    assert PreparedKernel(head, keeps_gil=True).plain()("我们好") == "我们"


def test_llvm_links_what_our_linker_refuses(monkeypatch):
    packed = PreparedKernel(total, keeps_gil=False).emit((machine_code.BASELINE,))[0]
    monkeypatch.setattr(linking, "_ABSOLUTE_64", -1)
    with pytest.raises(linking.NotLinkableError):
        linking.link(packed.partition(b"\n")[2], "total", lambda name: 0)
    assert machine_code.load(packed)(PAIR, 3, 0.5) == 3.5


@on_linux_x86
def test_linux_and_llvm_agree_on_what_the_cpu_can_do():
    known = machine_code.llvm.get_host_cpu_features()
    for feature in [*machine_code._X86_V3_FEATURES.split(), "avx512f", "xop"]:
        assert machine_code._has_features([feature]) == known[feature], feature


@on_linux_x86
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


def test_what_cannot_be_prepared_is_compiled_plainly():
    made = PreparedKernel(raising, keeps_gil=False)
    with pytest.raises(TypeError, match="may raise"):
        made.emit((machine_code.BASELINE,))
    with pytest.warns(spacy_cws.CWSWarning, match="raising cannot be prepared .*may raise"):
        assert made(0) == 0
    with pytest.raises(ValueError, match="no"):
        made(1)


def test_a_failure_is_reported_and_does_not_stop_the_other_kernels(monkeypatch, tmp_path):
    kernels = [PreparedKernel(raising, keeps_gil=False), PreparedKernel(total, keeps_gil=False)]
    monkeypatch.setattr(preparing, "prepared_kernels", lambda: kernels)
    monkeypatch.setattr(cache, "INSTALLED", tmp_path)
    monkeypatch.setenv("SPACY_CWS_CACHE", str(tmp_path))
    with pytest.raises(spacy_cws.CWSError, match="raising cannot be prepared .*may raise"):
        preparing.prepare_kernels()
    assert preparing.state_of_kernels().startswith("1 of 2 not prepared")


def test_compiling_ahead_serves_a_platform_without_machine_code(monkeypatch):
    made = PreparedKernel(total, keeps_gil=False)
    monkeypatch.setattr(preparing, "prepared_kernels", lambda: [made])
    monkeypatch.setattr(machine_code, "platform_name", lambda: None)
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


@on_linux_x86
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


def test_code_for_another_cpu_or_platform_is_not_taken(monkeypatch):
    made = PreparedKernel(total, keeps_gil=False)
    names = {made.file_name(machine_code.BASELINE), made.file_name(machine_code.X86_V3)}
    monkeypatch.setattr(machine_code, "platform_name", lambda: "linux-riscv64")
    assert len(names | {made.file_name(machine_code.BASELINE)}) == 3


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
        assert made.ready.__self__ is np.ndarray and cache.read(made.file_name(machine_code.own_target()))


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
