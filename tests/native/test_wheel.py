"""The package's own wheel, built from a copy of the source and used with an empty cache."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from spacy_cws import preparing
from spacy_cws.native import cache
from spacy_cws.native.targets import own_platform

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

pytestmark = pytest.mark.skipif(not own_platform(), reason="no machine code is loaded here")


def python(*arguments, cwd, **variables):
    environment = os.environ | {"PYTHONPATH": str(cwd), "PYTHONUTF8": "1"} | variables
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


def test_the_wheel_has_its_notices_and_needs_no_numba_to_start(tmp_path):
    source, site, empty = tmp_path / "source", tmp_path / "site", str(tmp_path / "cache")
    preparing.prepare_kernels()
    # To save minutes, the build is given all the kernels but a small one, and a stale one besides.
    left_out = shutil.ignore_patterns("__pycache__", "*.tables", "alphabet.*.kernel")
    shutil.copytree(ROOT / "spacy_cws", source / "spacy_cws", ignore=left_out)
    (source / "spacy_cws" / cache.INSTALLED.name / "stale.kernel").touch()
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    settings = {"SPACY_CWS_STRICT_BUILD": "1", "SPACY_CWS_OTHER_PLATFORMS": ""}
    python("-c", BUILD, tmp_path, cwd=source, SPACY_CWS_CACHE=empty, **settings)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert len(list(site.rglob("LICENSES_SOURCES"))) == 2  # beside the models, and among the metadata
    n_files = len(preparing.prepared_kernels()) * len(preparing.wanted_targets())
    assert len(list(site.rglob("*.kernel"))) == n_files  # none that is stale, or for another platform
    output = python("-W", "error", "-c", USE, site, cwd=site, SPACY_CWS_CACHE=empty)
    assert output == f"all {len(preparing.prepared_kernels())} prepared|我们|喜欢|音乐"
