"""Making the prepared kernels and the embedded models' tables ahead of time.

The package's build runs this module for the kernels, and `spacy-cws compile` calls it for both.
"""

import importlib
import sys
from pathlib import Path

from spacy_cws.native import cache, machine_code
from spacy_cws.native.prepared import ALL_PREPARED, PreparedKernel
from spacy_cws.storage.embedded import EMBEDDED_NAMES, keep_tables, tables_name

_PACKAGE = Path(__file__).parent
_LARGEST = "spacy_cws.output.lines._cut_line"  # it takes as long to make as all the others


def prepared_kernels() -> list[PreparedKernel]:
    """A module that has one may import only NumPy and safetensors, since a build has no more."""
    for file in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@prepared" in file.read_bytes():
            importlib.import_module(".".join(file.relative_to(_PACKAGE.parent).with_suffix("").parts))
    return list(ALL_PREPARED.values())


def prepare_kernels(part: str = "all") -> set[Path | None]:
    """For every CPU of this platform. Return the folders that they are in, with None for nowhere.

    Two processes can share the work, by the parts "largest" and "others".
    """
    folders: set[Path | None] = set()
    for kernel in prepared_kernels() if machine_code.platform_name() else ():
        if part not in ("all", "largest" if kernel.name == _LARGEST else "others"):
            continue
        missing = tuple(
            cpu for cpu in machine_code.all_targets() if not cache.is_installed(kernel.file_name(cpu))
        )
        for cpu, packed in zip(missing, kernel.emit(missing) if missing else (), strict=True):
            cache.write(kernel.file_name(cpu), [packed], prefers_installed=True)
        folders |= {cache.folder_with(kernel.file_name(cpu)) for cpu in machine_code.all_targets()}
    return folders


def prepare_tables() -> set[Path | None]:
    for name in EMBEDDED_NAMES:
        if not cache.is_installed(tables_name(name)):
            keep_tables(name, prefers_installed=True)
    return {cache.folder_with(tables_name(name)) for name in EMBEDDED_NAMES}


if __name__ == "__main__":
    prepare_kernels(*sys.argv[1:])
