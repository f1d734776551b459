"""The files in a folder."""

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


def _visible_entries(folder: str) -> list[tuple[str, bool]]:
    try:
        with os.scandir(folder) as entries:
            return [(entry.path, os.path.isdir(entry)) for entry in entries if not _is_hidden(entry)]
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror or error}.") from None


def _is_hidden(entry: os.DirEntry[str]) -> bool:
    if entry.name.startswith(_HIDDEN_STARTS) or entry.name.lower() in _HIDDEN_NAMES:
        return True
    attributes = getattr(entry.stat(follow_symlinks=False), "st_file_attributes", 0) if os.name == "nt" else 0
    return bool(attributes & stat.FILE_ATTRIBUTE_HIDDEN)
