"""A job's input files and output folder, each a path or a URI that pyarrow opens."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import pyarrow as pa
from pyarrow import fs

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.storage.directory import staged


class InputFiles(NamedTuple):
    system: fs.FileSystem
    paths: list[str]
    is_parquet: bool
    folders: list[str]  # as they were named


def _resolve(place: Any) -> tuple[fs.FileSystem, str]:
    if not isinstance(place, str | os.PathLike) or not os.fspath(place):
        raise InputTypeError(f"Expected a path or a URI, not {place!r:.40}")
    name = os.fspath(place)
    if "://" not in name:
        return fs.LocalFileSystem(), Path(name).expanduser().absolute().as_posix()
    try:
        return fs.FileSystem.from_uri(name)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"Cannot open {name}: {error}") from None


def _files_at(system: fs.FileSystem, path: str) -> list[str]:
    kind = system.get_file_info(path).type
    if kind == fs.FileType.File:
        return [path]
    if kind != fs.FileType.Directory:
        raise InputError(f"{path}: no such file or folder.")
    found = system.get_file_info(fs.FileSelector(path, recursive=True))
    visible = sorted(
        item.path
        for item in found
        if item.is_file
        and not any(part[0] in "._" for part in PurePosixPath(item.path).relative_to(path).parts)
    )
    if not visible:
        raise InputError(f"{path} holds no files.")
    return visible


def _is_parquet(system: fs.FileSystem, path: str) -> bool:
    if path.endswith(".parquet"):
        return True
    with system.open_input_file(path) as file:
        return file.read(5) == b"PAR1\x15"


def find_inputs(sources: Any) -> InputFiles:
    places = [_resolve(source) for source in (sources if isinstance(sources, list | tuple) else [sources])]
    if not places:
        raise InputError("There are no input files")
    system = places[0][0]
    if not all(other.equals(system) for other, _ in places):
        raise InputError("The inputs lie on different file systems. Run one job for each")
    try:
        paths = list(dict.fromkeys(path for _, place in places for path in _files_at(system, place)))
        examples = {_is_parquet(system, path): path for path in paths}
    except OSError as error:
        raise InputError(f"Cannot read the input: {error}") from None
    if len(examples) > 1:
        raise InputError(f"{examples[True]} is Parquet, and {examples[False]} is not. Name files of one kind")
    folders = [place.rstrip("/") for place in {place for _, place in places}.difference(paths)]
    return InputFiles(system, paths, True in examples, folders)


def find_output(place: Any) -> tuple[fs.FileSystem, str]:
    system, path = _resolve(place)
    try:
        kind = system.get_file_info(path).type
        is_taken = kind == fs.FileType.File or system.get_file_info(
            fs.FileSelector(path, allow_not_found=True)
        )
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error}") from None
    if is_taken:
        raise InputError(f"{path} exists and is not an empty folder. Choose a new one for the output")
    return system, path


@contextlib.contextmanager
def writing(system: fs.FileSystem, path: str) -> Iterator[str]:
    """The folder to write to. After a failure nothing is left of it."""
    if isinstance(system, fs.LocalFileSystem):
        with staged(Path(path)) as stage:
            yield stage.as_posix()
        return
    system.create_dir(path)  # object stores cannot rename, so the files are written in place
    try:
        yield path
    except BaseException:
        system.delete_dir_contents(path, missing_dir_ok=True)
        raise
