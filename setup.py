"""The one step of the build that pyproject.toml cannot describe: preparing the kernels.

They are prepared for this platform, and for those in SPACY_CWS_OTHER_PLATFORMS, which may be `all`.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent
KERNELS = Path("spacy_cws", "cached")
OTHER_PLATFORMS = os.environ.get("SPACY_CWS_OTHER_PLATFORMS", "").split()
PREPARE = [sys.executable, "-m", "spacy_cws.preparing", "--also", *OTHER_PLATFORMS]
FAILURE = "Some kernels could not be prepared, for the reasons above."


def prepare_kernels() -> bool:
    """Into the source tree, so that an editable install has them too, as has Python run in a clone."""
    # numba need not optimise each function, since each kernel is optimised as a whole afterwards.
    environment = os.environ | {"NUMBA_OPT": "0"}
    commands = [PREPARE, [*PREPARE, "--backwards"]][: os.cpu_count() or 1]
    started = [subprocess.Popen(command, cwd=ROOT, env=environment) for command in commands]
    statuses = [process.wait() for process in started]
    return not any(statuses)


def current_kernels() -> list[Path]:
    """The source tree may also hold those of earlier sources, and of other platforms."""
    names = subprocess.run([*PREPARE, "--list"], cwd=ROOT, stdout=subprocess.PIPE, text=True).stdout.split()
    return [ROOT / KERNELS / name for name in names]


class BuildWithKernels(build_py):
    def run(self) -> None:
        is_prepared, kernels = prepare_kernels(), current_kernels()
        found = [file for file in kernels if file.exists()]
        if not is_prepared or found != kernels:
            if os.environ.get("SPACY_CWS_STRICT_BUILD"):
                raise SystemExit(FAILURE)
            self.warn(f"{FAILURE} The package works without them, but starts slowly.")
        super().run()
        built = Path(self.build_lib, KERNELS)
        shutil.rmtree(built, ignore_errors=True)
        built.mkdir(parents=True)
        for file in found:
            shutil.copy(file, built)


setup(cmdclass={"build_py": BuildWithKernels})
