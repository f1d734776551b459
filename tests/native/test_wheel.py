"""The package's own wheel, built from a copy of the source and used with an empty cache."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from spacy_cws import preparing
from spacy_cws.native import machine_code

ROOT = Path(__file__).parents[2]
BUILD = "import sys; from setuptools import build_meta; build_meta.build_wheel(sys.argv[1])"
USE = """
import sys
sys.modules["numba"] = None  # importing it now fails
import spacy_cws
from spacy_cws import preparing
assert spacy_cws.__file__.startswith(sys.argv[1])
assert all(kernel.ready for kernel in preparing.prepared_kernels())
print(preparing.state_of_kernels(), *spacy_cws.load().cut("我们喜欢音乐"), sep="|")
"""

pytestmark = pytest.mark.skipif(not machine_code.platform_name(), reason="no machine code is loaded here")


def python(*arguments, cwd, **variables):
    environment = os.environ | {"PYTHONPATH": str(cwd), "PYTHONUTF8": "1"} | variables
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


def test_the_wheel_has_its_notices_and_needs_no_numba_to_start(tmp_path):
    source, site, cache = tmp_path / "source", tmp_path / "site", str(tmp_path / "cache")
    preparing.prepare_kernels()
    # To save minutes, the build is given all the kernels but a small one.
    left_out = shutil.ignore_patterns("__pycache__", "*.tables", "spacy_cws.text.alphabet.*.kernel")
    shutil.copytree(ROOT / "spacy_cws", source / "spacy_cws", ignore=left_out)
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    python("-c", BUILD, tmp_path, cwd=source, SPACY_CWS_CACHE=cache, SPACY_CWS_STRICT_BUILD="1")
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert len(list(site.rglob("LICENSES_SOURCES"))) == 2  # beside the models, and among the metadata
    output = python("-W", "error", "-c", USE, site, cwd=site, SPACY_CWS_CACHE=cache)
    assert output == f"all {len(preparing.prepared_kernels())} prepared|我们|喜欢|音乐"
