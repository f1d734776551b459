"""The one step of the build that pyproject.toml cannot describe: preparing the kernels."""

import os
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent


class BuildWithKernels(build_py):
    def run(self) -> None:
        # They go into the source tree, so that an editable install has them too, as has Python run in a
        # clone. numba need not optimise each function, since each kernel is optimised as a whole afterwards.
        command, settings = [sys.executable, "-m", "spacy_cws.preparing"], {"NUMBA_OPT": "0"}
        parts = ["largest", "others"] if (os.cpu_count() or 1) > 1 else ["all"]
        started = [subprocess.Popen([*command, part], cwd=ROOT, env=os.environ | settings) for part in parts]
        failures = [process for process in started if process.wait()]
        if failures:
            self.warn("The kernels could not be prepared, so they will be compiled on first use.")
        self.__dict__.pop("data_files", None)  # listed before the kernels were there
        for stale in Path(self.build_lib).glob("spacy_cws/cached/*"):
            stale.unlink()
        super().run()


setup(cmdclass={"build_py": BuildWithKernels})
