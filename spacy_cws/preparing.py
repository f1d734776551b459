"""Making the prepared kernels and the embedded models' tables ahead of time.

The package's build runs this module for the kernels, and `spacy-cws compile` calls it for both.
"""

import importlib
import sys
from pathlib import Path

from spacy_cws.errors import CWSError
from spacy_cws.native import cache, machine_code
from spacy_cws.native.jit import require_executable_memory
from spacy_cws.native.prepared import ALL_PREPARED, PreparedKernel
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES, keep_tables, tables_name

_PACKAGE = Path(__file__).parent
_LARGEST = "spacy_cws.segmenting.single_call.compiled._cut_text"


def prepared_kernels() -> list[PreparedKernel]:
    """A module that has one may import only NumPy and safetensors, since a build has no more."""
    for file in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@prepared" in file.read_bytes():
            importlib.import_module(".".join(file.relative_to(_PACKAGE.parent).with_suffix("").parts))
    return [kernel for name, kernel in ALL_PREPARED.items() if name.startswith(f"{__package__}.")]


def _prepare(kernel: PreparedKernel) -> set[Path | None]:
    targets = machine_code.all_targets()
    missing = tuple(cpu for cpu in targets if not cache.is_installed(kernel.file_name(cpu)))
    for cpu, packed in zip(missing, kernel.emit(missing) if missing else (), strict=True):
        cache.write(kernel.file_name(cpu), [packed], prefers_installed=True)
    return {cache.folder_with(kernel.file_name(cpu)) for cpu in targets}


def prepare_kernels(backwards: bool = False) -> set[Path | None]:
    """For every CPU of this platform. Return the folders that they are in, with None for nowhere.

    Two processes share the work by starting from opposite ends, since each skips what the other has made.
    A kernel that fails does not stop the others, and the error at the end names them all.
    """
    if not machine_code.platform_name():
        return set()
    require_executable_memory()
    folders: set[Path | None] = set()
    failures = []
    for kernel in sorted(prepared_kernels(), key=lambda k: (k.name == _LARGEST, k.name), reverse=backwards):
        try:
            folders |= _prepare(kernel)
        except Exception as error:
            failures.append(kernel.failure(error))
    if failures:
        raise CWSError("\n".join(failures))
    return folders


def compile_plain_kernels() -> None:
    """Where no machine code is loaded, as on Windows, numba's own cache takes its place."""
    if not machine_code.platform_name():
        for kernel in prepared_kernels():
            kernel.compile_plainly()


def state_of_kernels() -> str:
    """Whether this installation starts quickly, and what to do if it does not."""
    if not machine_code.platform_name():
        return "compiled by numba on this platform; `spacy-cws compile` does that ahead of time"
    found = [cache.folder_with(kernel.file_name(machine_code.own_target())) for kernel in prepared_kernels()]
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


if __name__ == "__main__":
    try:
        prepare_kernels(backwards="--backwards" in sys.argv)
    except CWSError as error:
        sys.exit(str(error))
