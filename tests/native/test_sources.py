"""Compiled code is known to be stale whenever a callee has changed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spacy_cws
from spacy_cws.native.sources import source_digest

SPELLINGS = [
    "from spacy_cws.inner.callee import step",
    "from spacy_cws.inner import callee",
    "from spacy_cws.inner import callee as other",
    "from spacy_cws.inner import (\n    sibling,  # noqa\n    callee,\n)",
    "from spacy_cws.inner import sibling, \\\n    callee",
    "import spacy_cws.inner.callee",
    "import os, spacy_cws.inner.callee as other",
    "from . import callee",
    "from .callee import step",
    "from ..inner.callee import step",
    "def later():\n    from spacy_cws.inner.callee import step",
    "from spacy_cws.inner.between import step",
    "from spacy_cws.inner import step",
]


def digest_with(root, spelling, **changed):
    (root / "spacy_cws/inner").mkdir(parents=True)
    files = {"caller": spelling, "callee": "step = 1", "unrelated": "", "sibling": "from . import caller"}
    files |= {
        "between": "from .callee import step",
        "__init__": "from .callee import step" * spelling.endswith("r import step"),
    }
    for name, source in (files | changed).items():
        (root / f"spacy_cws/inner/{name}.py").write_text(source)
    return source_digest("spacy_cws.inner.caller", root)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_digest_follows_any_import_and_nothing_else(spelling, tmp_path):
    before = digest_with(tmp_path / "a", spelling)
    assert digest_with(tmp_path / "b", spelling, callee="step = 2") != before
    assert digest_with(tmp_path / "c", spelling, unrelated="step = 2") == before


CALLER = """
from spacy_cws import callee
from spacy_cws.native.jit import kernel
from spacy_cws.native.prepared import prepared

step = callee.step

@kernel
def lazily(n):
    return step(n)

@prepared
def ahead(n: int) -> int:
    return step(n)
"""
CALLEE = "from spacy_cws.native.jit import inline\n\n@inline\ndef step(n):\n    return n + {}\n"


def test_both_caches_notice_a_changed_callee_and_compiling_is_announced_once(tmp_path):
    package = tmp_path / "spacy_cws"
    shutil.copytree(
        Path(spacy_cws.__file__).with_name("native"),
        package / "native",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for name in ("dependencies.py", "errors.py", "forking.py", "lazy.py"):
        shutil.copy(Path(spacy_cws.__file__).with_name(name), package)
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)
    caches = {"NUMBA_CACHE_DIR": str(tmp_path / "numba"), "SPACY_CWS_CACHE": str(tmp_path / "cache")}

    def run(addend):
        (package / "callee.py").write_text(CALLEE.format(addend))
        command = [sys.executable, "-B", "-c", "from spacy_cws.caller import *; print(lazily(1), ahead(1))"]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | caches, capture_output=True, text=True)
        return done.stdout.strip(), done.stderr.count("seconds")

    assert [run(1), run(1), run(5)] == [("2 2", 1), ("2 2", 0), ("6 6", 1)]
