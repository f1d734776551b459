"""The one step of the build that pyproject.toml cannot describe: preparing the kernels."""

import os
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent
FAILURE = "Some kernels could not be prepared, for the reasons above."


class BuildWithKernels(build_py):
    def run(self) -> None:
        # They go into the source tree, so that an editable install has them too, as has Python run in a
        # clone. numba need not optimise each function, since each kernel is optimised as a whole afterwards.
        command, settings = [sys.executable, "-m", "spacy_cws.preparing"], {"NUMBA_OPT": "0"}
        ways = [command, [*command, "--backwards"]][: os.cpu_count() or 1]
        started = [subprocess.Popen(way, cwd=ROOT, env=os.environ | settings) for way in ways]
        statuses = [process.wait() for process in started]
        if any(statuses):
            if os.environ.get("SPACY_CWS_STRICT_BUILD"):
                raise SystemExit(FAILURE)
            self.warn(f"{FAILURE} The package works without them, but starts slowly.")
        self.__dict__.pop("data_files", None)  # listed before the kernels were there
        for stale in Path(self.build_lib).glob("spacy_cws/cached/*"):
            stale.unlink()
        super().run()


setup(cmdclass={"build_py": BuildWithKernels})
