"""What threads share is built once, and waiting for it can hang nothing."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from spacy_cws import lazy


def all_at_once(job, n_threads=8):
    barrier = threading.Barrier(n_threads)

    def work(k):
        barrier.wait()
        return job(k)

    with ThreadPoolExecutor(n_threads) as pool:
        return list(pool.map(work, range(n_threads)))


def test_a_value_is_computed_once_for_each_argument_or_instance():
    calls = []

    def compute(given):
        calls.append(given)
        time.sleep(0.02)
        return object()

    class Holder:
        table = lazy.cached_property(compute)

    function, holders = lazy.cached(compute), [Holder(), Holder()]
    assert len(set(all_at_once(lambda k: (function(k % 2), holders[k % 2].table)))) == 2
    assert len(calls) == 4 and not lazy._underway


def test_a_failure_is_not_kept():
    answers = [7, None]
    function = lazy.cached(lambda: answers.pop() + 0)
    with pytest.raises(TypeError):
        function()
    assert function() == function() == 7


def test_a_thread_that_holds_what_the_first_one_needs_gives_up_waiting(monkeypatch):
    monkeypatch.setattr(lazy, "_LONGEST_WAIT", 0.05)
    compiler, has_begun = threading.RLock(), threading.Event()

    @lazy.cached
    def table():
        has_begun.set()
        with compiler:
            return object()

    with ThreadPoolExecutor(1) as pool, compiler:
        first = pool.submit(table)
        has_begun.wait()
        second = table()
    assert first.result() is second


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_does_not_wait_for_a_thread_that_it_lacks():
    code = """
import os, signal, threading
from spacy_cws import lazy
lazy._LONGEST_WAIT, has_begun, may_end, parent = 1000, threading.Event(), threading.Event(), os.getpid()
table = lazy.cached(lambda: has_begun.set() or os.getpid() != parent or may_end.wait())
threading.Thread(target=table).start()
has_begun.wait()
if not os.fork():
    signal.alarm(60)
    os._exit(not table())
may_end.set()
assert os.wait()[1] == 0
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True)


def test_cold_threads_read_each_embedded_model_once():
    code = """
import collections, sys, threading, spacy_cws
opened, barrier, results = collections.Counter(), threading.Barrier(8), []

def work():
    barrier.wait()
    text = "马云在杭州工作"
    words, tags = spacy_cws.load().cut(text), spacy_cws.load_tagger().tag(text)
    results.append((words, tags, spacy_cws.load_ner().find(text)))

def count(event, given):
    if event == "open" and ".safetensors" in str(given[0]):
        opened[str(given[0]), threading.get_ident()] += 1

sys.addaudithook(count)
threads = [threading.Thread(target=work) for _ in range(8)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
assert results == results[:1] * 8
readers = collections.Counter(file for file, _ in opened if "word_classes" not in file)
assert len(readers) >= 3 and set(readers.values()) == {1}, readers
"""
    subprocess.run([sys.executable, "-c", code], check=True)
