"""The start, and the speed of `cut` beside rjieba, on any platform and in a small installation.

The text is MSR's training set, cut once, if SPACY_CWS_DATA names a data folder. Otherwise it is the sample,
cut over and over, which flatters this package. All times are CPU times, which an emulator distorts least.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_CHARACTERS, _TURNS = 4_000_000, 4  # long turns, since the CPU clock of Windows ticks only every 16 ms


def peak_megabytes() -> int:
    if sys.platform == "win32":
        counters = (ctypes.c_size_t * 9)()  # PROCESS_MEMORY_COUNTERS, with the peak working set at 1
        this_process = ctypes.c_void_p(-1)
        ctypes.WinDLL("kernel32").K32GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
        return counters[1] >> 20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def report_start() -> None:
    import spacy_cws

    spacy_cws.load().cut("我们喜欢音乐")
    print(f"{time.process_time():.2f} s, {peak_megabytes()} MB")


def compare_starts() -> None:
    command = [sys.executable, "-c", "from benchmarks.this_platform import report_start; report_start()"]
    with tempfile.TemporaryDirectory() as cache:
        for name in ("First start", "Later starts"):
            environment = os.environ | {"SPACY_CWS_CACHE": cache}
            print(
                f"{name}: {subprocess.check_output(command, cwd=_ROOT, env=environment, text=True).strip()}"
            )


def read_lines() -> list[str]:
    data = os.environ.get("SPACY_CWS_DATA")
    file = Path(data, "sighan2005", "msr_training.utf8") if data else _ROOT / "assets" / "sample_train.txt"
    text = file.read_text("utf-8").replace(" ", "")
    return text.splitlines() * max(1, _CHARACTERS // len(text))


def seconds(cut: Callable[[str], object], lines: list[str]) -> float:
    start = time.process_time()
    for line in lines:
        cut(line)
    return time.process_time() - start


def compare_speeds() -> None:
    import rjieba

    import spacy_cws

    cut, lines = spacy_cws.load().cut, read_lines()
    cut(lines[0])
    rjieba.cut(lines[0])
    portions = [lines[k::_TURNS] for k in range(_TURNS)]
    turns = [(seconds(cut, portion), seconds(rjieba.cut, portion)) for portion in portions]
    ours, theirs = map(sum, zip(*turns, strict=True))
    print(f"cut, line by line: {theirs / ours:.2f} times as fast as rjieba ({ours:.3f} s and {theirs:.3f} s)")


if __name__ == "__main__":
    compare_starts()
    compare_speeds()
