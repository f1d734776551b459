"""The files in a folder, and those that match a pattern."""

import os
import stat
from collections.abc import Iterator

from spacy_cws.errors import InputError

# Besides the dot: Office's lock files, and what Windows and macOS keep about a folder.
_HIDDEN_STARTS = (".", "~$")
_HIDDEN_NAMES = ("__macosx", "desktop.ini", "thumbs.db")


def files_in(folder: str) -> Iterator[str]:
    """At any depth, in the order of the names' code points, without hidden files and folders.

    Links are followed, but no folder is entered twice.
    """
    entered: set[str] = set()
    waiting = [(folder, True)]
    while waiting:
        path, is_folder = waiting.pop()
        if not is_folder:
            yield path
        elif (real_path := os.path.realpath(path)) not in entered:
            entered.add(real_path)
            waiting += sorted(_visible_entries(path), reverse=True)


def is_pattern(path: str) -> bool:
    return "*" in path or "?" in path.removeprefix("\\\\?\\")  # with which Windows starts a long path


def paths_matching(pattern: str) -> list[str]:
    """In order, and without hidden files. `**` stands for any folders. Brackets stand for themselves."""
    import glob

    found = glob.glob(pattern.replace("[", "[[]"), recursive=True)
    if "**" in pattern:  # it gives both a folder and the files in it, which would be read twice
        found = [path for path in found if not os.path.isdir(path)]
    return sorted({path for path in found if not _has_hidden_name(os.path.basename(path), pattern)})


def _has_hidden_name(name: str, pattern: str = "") -> bool:
    """Unless the pattern asks for such names."""
    if os.path.basename(pattern).startswith(_HIDDEN_STARTS):
        return False
    return name.startswith(_HIDDEN_STARTS) or name.lower() in _HIDDEN_NAMES


def _visible_entries(folder: str) -> list[tuple[str, bool]]:
    try:
        with os.scandir(folder) as entries:
            return [(entry.path, os.path.isdir(entry)) for entry in entries if not _is_hidden(entry)]
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror or error}.") from None


def _is_hidden(entry: os.DirEntry[str]) -> bool:
    if _has_hidden_name(entry.name):
        return True
    attributes = getattr(entry.stat(follow_symlinks=False), "st_file_attributes", 0) if os.name == "nt" else 0
    return bool(attributes & stat.FILE_ATTRIBUTE_HIDDEN)
