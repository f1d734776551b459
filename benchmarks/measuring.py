"""Timing calls in turn, and timing whole processes. The second works only on Unix."""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import spacy_cws
from spacy_cws.files.reading import read_lines
from spacy_cws.output.strings import READY_STRINGS
from spacy_cws.tagging.pairs import READY_PAIRS


def msr_lines(data: Path) -> list[str]:
    return list(read_lines(data / "sighan2005" / "msr_test.utf8"))


def forgetting(data: Path, *taggers: spacy_cws.Tagger) -> Callable[[], None]:
    """What to do before a timed call, so that the kept strings and pairs are those of another text."""
    other = list(read_lines(data / "sighan2005" / "pku_test.utf8"))

    def forget() -> None:
        READY_STRINGS[::2] = READY_PAIRS[::4] = 0
        spacy_cws.load().cut_batch(other)
        for tagger in taggers:
            tagger.tag_batch(other)

    return forget


def fastest(
    calls: Mapping[str, Callable[[], object]], rounds: int, before: Callable[[], object] = list
) -> dict[str, float]:
    """Each call's least time, after a round to warm up. They take turns, so that noise hits all alike."""
    gc.collect()
    gc.freeze()  # or each collection would also search all that the other peers have loaded
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds + 1):
        for name, call in calls.items():
            before()
            start = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - start)
    return {name: min(seconds[1:]) for name, seconds in times.items()}


def run_python(*arguments: object, **environment: str) -> tuple[float, float]:
    """A process's seconds, and its peak resident megabytes."""
    # A child's peak starts from its parent's size, so a small process stands between.
    between = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run([sys.executable, *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL); "
        "usage = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)"
    )
    command = [sys.executable, "-c", between, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes
