"""Making the prepared kernels and the embedded models' tables ahead of time.

The package's build runs this module for the kernels, and `spacy-cws compile` calls it for both.
"""

import argparse
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path

from spacy_cws.errors import CWSError
from spacy_cws.native import cache
from spacy_cws.native.prepared import ALL_PREPARED, PreparedKernel
from spacy_cws.native.targets import TRIPLES, Target, own_platform, own_target, targets_of
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES, keep_tables, tables_name

_PACKAGE = Path(__file__).parent
_LARGEST = "spacy_cws.segmenting.single_call.compiled._cut_text"


def prepared_kernels() -> list[PreparedKernel]:
    """A module that has one may import only NumPy and safetensors, since a build has no more."""
    for file in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@prepared" in file.read_bytes():
            importlib.import_module(".".join(file.relative_to(_PACKAGE.parent).with_suffix("").parts))
    return [kernel for name, kernel in ALL_PREPARED.items() if name.startswith(f"{__package__}.")]


def wanted_targets(other_platforms: Sequence[str] = ()) -> list[Target]:
    """Those of this platform, if it loads machine code, and of the others."""
    platforms = dict.fromkeys([own_platform(), *other_platforms])
    return [target for platform in platforms if platform for target in targets_of(platform)]


def _prepare(kernel: PreparedKernel, targets: list[Target]) -> set[Path | None]:
    missing = []
    for target in targets:
        name = kernel.file_name(target)
        if cache.is_installed(name):
            continue
        if made_earlier := cache.read(name):
            cache.write(name, [made_earlier], prefers_installed=True)
        else:
            missing.append(target)
    if missing:
        for target, packed in zip(missing, kernel.emit(missing), strict=True):
            cache.write(kernel.file_name(target), [packed], prefers_installed=True)
    return {cache.folder_with(kernel.file_name(target)) for target in targets}


def prepare_kernels(other_platforms: Sequence[str] = (), backwards: bool = False) -> set[Path | None]:
    """For every CPU of this platform and the others. Return the folders that they are in, None for nowhere.

    Two processes share the work by starting from opposite ends, since each skips what the other has made.
    A kernel that fails does not stop the others, and the error at the end names them all.
    """
    targets = wanted_targets(other_platforms)
    folders: set[Path | None] = set()
    failures = []
    for kernel in sorted(prepared_kernels(), key=lambda k: (k.name == _LARGEST, k.name), reverse=backwards):
        try:
            folders |= _prepare(kernel, targets)
        except CWSError:  # it would be the same for every kernel
            raise
        except Exception as error:
            failures.append(kernel.failure(error))
    if failures:
        raise CWSError("\n".join(failures))
    return folders


def compile_plain_kernels() -> None:
    """Where no machine code is loaded, as in free-threaded Python, numba's own cache takes its place."""
    if not own_platform():
        for kernel in prepared_kernels():
            kernel.compile_plainly()


def state_of_kernels() -> str:
    """Whether this installation starts quickly, and what to do if it does not."""
    if not own_platform():
        return "compiled by numba on this platform; `spacy-cws compile` does that ahead of time"
    found = [cache.folder_with(kernel.file_name(own_target())) for kernel in prepared_kernels()]
    if all(found):
        return f"all {len(found)} prepared"
    return (
        f"{found.count(None)} of {len(found)} not prepared; `spacy-cws compile` prepares them or says why not"
    )


def prepare_tables() -> set[Path | None]:
    for name in EMBEDDED_NAMES:
        if not cache.is_installed(tables_name(name)):
            keep_tables(name, prefers_installed=True)
    return {cache.folder_with(tables_name(name)) for name in EMBEDDED_NAMES}


def main() -> None:
    parser = argparse.ArgumentParser(description="Prepare the kernels for this platform.")
    parser.add_argument(
        "--also",
        nargs="*",
        default=[],
        choices=["all", *TRIPLES],
        help="prepare them for these platforms too",
    )
    parser.add_argument("--backwards", action="store_true", help="start from the other end")
    parser.add_argument("--list", action="store_true", help="only print the names of their files")
    options = parser.parse_args()
    others = list(TRIPLES) if "all" in options.also else options.also
    if options.list:
        for kernel in prepared_kernels():
            print(*map(kernel.file_name, wanted_targets(others)))
        return
    try:
        prepare_kernels(others, options.backwards)
    except CWSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
