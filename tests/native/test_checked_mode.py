import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PLANTED = """
import numpy as np
from spacy_cws.native.jit import bare_kernel
from spacy_cws.native.vector import load, peek, poke, store

@bare_kernel
def touch(array, way, i):
    if way == 0:
        peek(array, i)
    elif way == 1:
        poke(array, i, 1)
    elif way == 2:
        load(array, i - 7)
    elif way == 3:
        store(array, i - 7, load(array, 0))
    else:
        array[i] = 1

for way in range(5):
    for i in (15, 16, -17):
        try:
            touch(np.zeros(16, np.int16), way, i)
            print("ok")
        except IndexError:
            print("caught")
"""


def run_checked(*arguments):
    # Unoptimised code checks the same bounds, and is compiled sooner.
    environment = os.environ | {"SPACY_CWS_CHECKED": "1", "NUMBA_OPT": "0"}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_planted_overrun_is_caught():
    assert run_checked("-c", PLANTED).split() == ["ok", "caught", "caught"] * 5


def test_random_texts_dictionaries_and_trainings_stay_within_their_arrays():
    assert "16 models stayed" in run_checked("-m", "tests.native.checked_runs", "100")
