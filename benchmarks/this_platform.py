"""The start, and the speed of `cut` beside rjieba, on any platform and in a small installation.

If SPACY_CWS_DATA names a data folder, the text and the method are those of benchmarks/speed.py. Otherwise the
text is the sample, cut over and over, which flatters this package. The start is given in CPU time, which an
emulator distorts least.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_ROUNDS = 15
_START = """
import time, spacy_cws
spacy_cws.load().cut("我们喜欢音乐")
seconds = time.process_time()
from benchmarks.this_platform import peak_megabytes
print(f"{seconds:.2f} s, {peak_megabytes()} MB")
"""


def peak_megabytes() -> int:
    if sys.platform == "win32":
        counters = (ctypes.c_size_t * 9)()  # PROCESS_MEMORY_COUNTERS, with the peak working set at 1
        this_process = ctypes.c_void_p(-1)
        ctypes.WinDLL("kernel32").K32GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
        return counters[1] >> 20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def compare_starts() -> None:
    command = [sys.executable, "-c", _START]
    with tempfile.TemporaryDirectory() as cache:
        for name in ("First start", "Later starts"):
            environment = os.environ | {"SPACY_CWS_CACHE": cache}
            print(
                f"{name}: {subprocess.check_output(command, cwd=_ROOT, env=environment, text=True).strip()}"
            )


def compare_speeds() -> None:
    import rjieba

    import spacy_cws
    from benchmarks.measuring import fastest, forgetting, msr_lines

    data, cut = os.environ.get("SPACY_CWS_DATA"), spacy_cws.load().cut
    if data:
        lines = msr_lines(Path(data))
    else:
        lines = (_ROOT / "assets" / "sample_train.txt").read_text("utf-8").replace(" ", "").splitlines()
    calls = {"ours": lambda: list(map(cut, lines)), "theirs": lambda: list(map(rjieba.cut, lines))}
    ours, theirs = fastest(calls, _ROUNDS, forgetting(Path(data)) if data else list).values()
    print(f"cut, line by line: {theirs / ours:.2f} times as fast as rjieba ({ours:.4f} s and {theirs:.4f} s)")


if __name__ == "__main__":
    compare_starts()
    compare_speeds()
