"""A digest of the source that a kernel is made from, by which compiled code is known to be current."""

import functools
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = "spacy_cws"

# Parsing the modules would take longer than all the rest of a start. These find too much, never too little.
_FROM_IMPORT = re.compile(r"from +(\.*)([\w.]*) +import +(\([^)]*\)|(?:.*\\\n)*.*)")
_FULL_NAME = re.compile(rf"{PACKAGE}(?:\.\w+)+")
_NAME = re.compile(r"\w+")


def _stem(root: Path, module: str) -> str:
    return os.path.join(root, *module.split("."))  # a Path for each name would cost more than the reading


def _file_of(root: Path, module: str) -> str | None:
    files = (_stem(root, module) + ".py", os.path.join(_stem(root, module), "__init__.py"))
    return next(filter(os.path.isfile, files), None)


def _named_modules(root: Path, package: str, source: str) -> Iterator[str]:
    yield from _FULL_NAME.findall(source)
    for dots, module, names in _FROM_IMPORT.findall(source):
        if dots:
            module = ".".join(filter(None, [package.rsplit(".", len(dots) - 1)[0], module]))
        if module.partition(".")[0] == PACKAGE:
            yield module
            if _is_folder(root, module):
                yield from (f"{module}.{name}" for name in _NAME.findall(names))


@functools.cache
def _read(root: Path, module: str) -> tuple[bytes, frozenset[str]] | None:
    """The digest of a module's own source, and the modules that it may import. None for no such module."""
    file = _file_of(root, module)
    if file is None:
        return None
    with open(file, "rb", buffering=0) as stream:
        data = stream.read().replace(b"\r\n", b"\n")
    # Modules have ASCII names, and Latin-1 is the fastest to decode.
    source, is_package = data.decode("latin-1"), file.endswith("__init__.py")
    named = set(_named_modules(root, module if is_package else module.rpartition(".")[0], source))
    # A name below a module that is no package is one of its functions, and looking for it would cost time.
    modules = (name for name in named if _is_folder(root, name.rpartition(".")[0]))
    return hashlib.sha256(data).digest(), frozenset(modules) - {PACKAGE}


@functools.cache
def _is_folder(root: Path, module: str) -> bool:
    return os.path.isdir(_stem(root, module))


@functools.cache
def source_digest(module: str, root: Path = ROOT) -> str:
    """Of a module and of all the package's modules that it imports, indirectly too, in any spelling."""
    digests: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in digests and (found := _read(root, name)):
            digests[name] = found[0]
            waiting += found[1]
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()
