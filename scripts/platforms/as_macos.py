"""The everyday jobs on Linux, with the release wheel's kernels for the Macs that have the same processor."""

import sys

from scripts import everyday_jobs
from spacy_cws.native import prepared
from spacy_cws.native.targets import own_target
from tests.native.test_targets import MACOS_FOR, load_as_on_macos

if __name__ == "__main__":
    target = own_target()._replace(platform=MACOS_FOR[own_target().platform])
    prepared.own_target = lambda: target
    load_as_on_macos()
    everyday_jobs.print_digests()
    if "numba" in sys.modules:
        sys.exit(f"Some kernels for {target} were missing")
