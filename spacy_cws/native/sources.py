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


def _named_modules(package: str, source: str) -> Iterator[str]:
    yield from _FULL_NAME.findall(source)
    for dots, module, names in _FROM_IMPORT.findall(source):
        if dots:
            module = ".".join(filter(None, [package.rsplit(".", len(dots) - 1)[0], module]))
        if module.partition(".")[0] == PACKAGE:
            yield module
            yield from (f"{module}.{name}" for name in _NAME.findall(names))


@functools.cache
def _read(root: Path, module: str) -> tuple[str, frozenset[str]] | None:
    """A module's source, and the modules that it may import. None if there is no such module."""
    file = _file_of(root, module)
    if file is None:
        return None
    with open(file, encoding="utf-8") as stream:
        source, is_package = stream.read(), os.path.basename(file) == "__init__.py"
    named = set(_named_modules(module if is_package else module.rpartition(".")[0], source))
    # A name below a module that is no package is one of its functions, and looking for it would cost time.
    modules = (name for name in named if _is_folder(root, name.rpartition(".")[0]))
    return source, frozenset(modules) - {PACKAGE}


@functools.cache
def _is_folder(root: Path, module: str) -> bool:
    return os.path.isdir(_stem(root, module))


@functools.cache
def source_digest(module: str, root: Path = ROOT) -> str:
    """Of a module and of all the package's modules that it imports, indirectly too, in any spelling."""
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (found := _read(root, name)):
            sources[name] = found[0]
            waiting += found[1]
    return hashlib.sha256("\0".join(sources[name] for name in sorted(sources)).encode()).hexdigest()
