"""A child must work even though another thread was in the middle of a first use when it was forked."""

import gc
import os
import subprocess
import sys

import pytest

from spacy_cws import forking

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")

# The first time that `dawdle` is called, the main thread forks, and its child does the same work.
PROGRAM = """
import os, signal, sys, threading, time
import spacy_cws.forking
reached = threading.Event()

def dawdle():
    if not reached.is_set():
        reached.set()
        time.sleep(0.3)

def work():
    assert spacy_cws.load().cut("我们喜欢音乐") == ["我们", "喜欢", "音乐"]

{arrangement}
thread = threading.Thread(target=work)
thread.start()
assert reached.wait(600)
if not os.fork():
    signal.alarm(60)
    work()
    os._exit(0)
thread.join()
assert os.wait()[1] == 0
"""
IMPORTING = """
sys.addaudithook(lambda event, given: event == "import" and given[0] == "{}" and dawdle())
"""
ARRANGEMENTS = {
    "importing our module": IMPORTING.format("spacy_cws.segmenting.single_call.compiled"),
    "importing a library": IMPORTING.format("numpy.linalg"),
    "making the first cut": """
from spacy_cws import segmenter
single_call = segmenter.single_call
segmenter.single_call = lambda contents: dawdle() or single_call(contents)
""",
    "adding a word to jieba": """
import spacy_cws.jieba as jieba
jieba.initialize()
put = jieba.dt._put
jieba.dt._put = lambda *entry: dawdle() or put(*entry)

def work():
    jieba.add_word("喜欢音乐")
    assert jieba.lcut("喜欢音乐") == ["喜欢音乐"]
""",
    "compiling": """
from spacy_cws.native.jit import intrinsic, kernel, types

@intrinsic
def slow_to_compile(_):
    return types.void(), lambda *_: dawdle()

@kernel
def seven():
    slow_to_compile()
    return 7

def work():
    assert seven() == 7
""",
}


@pytest.mark.parametrize("moment", ARRANGEMENTS)
def test_a_fork_during_a_first_use_leaves_a_working_child(moment):
    code = PROGRAM.format(arrangement=ARRANGEMENTS[moment])
    done = subprocess.run([sys.executable, "-W", "ignore", "-c", code], capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr


def test_no_collection_runs_while_a_fork_lists_the_threads(monkeypatch):
    seen, current_frames = [], sys._current_frames
    monkeypatch.setattr(sys, "_current_frames", lambda: seen.append(gc.isenabled()) or current_frames())
    forking._before_fork()
    forking._after_fork()
    assert seen == [False] and gc.isenabled()
