"""Which of a folder's files a command reads. The user is told of any other, unless it is surely ours."""

import argparse
import os
import sys
import warnings

from spacy_cws.cli.paths import identity, outputs_of, word_lists_of
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import binary_kinds
from spacy_cws.files.folders import files_in
from spacy_cws.files.formats import ending_of, format_of, is_named_as_table
from spacy_cws.files.headers import matching_names
from spacy_cws.files.own_results import own_result
from spacy_cws.files.reading import read_any_chunks

_NAMES_SHOWN = 3


class FolderReader:
    def __init__(self, options: argparse.Namespace) -> None:
        self._column: str | None = options.column
        self._outputs = {identity(path, sys.stdout) for path in outputs_of(options)} - {None}
        self._word_lists = set(map(identity, word_lists_of(options))) - {None}
        self._writes_groups = any(vars(options).get(name) for name in ("wide", "by"))
        self._wanted = "text" if self._column is None else "a table"
        self._of_other_kinds: list[str] = []
        self._likely_results: list[str] = []
        self.users_files: list[str] = []  # read or not, no output may overwrite them

    def readable_files(self, folder: str) -> list[str]:
        found = [path for path in files_in(folder) if not self._is_ours(path)]
        files = list(filter(os.path.isfile, found))
        self.users_files += files
        if self._column is None:
            readable = list(filter(_may_hold_text, files))
        else:
            readable = list(filter(is_named_as_table, files))
            readable = readable or [path for path in files if binary_kinds.is_text(_head(path))]
        self._of_other_kinds += sorted(set(found).difference(readable))
        return readable

    def warn(self) -> None:
        """Of the files that were passed over in all the folders."""
        if paths := self._of_other_kinds:
            _warn_of(paths, f"is not {self._wanted}", f"are not {self._wanted}")
        if paths := self._likely_results:
            advice = " Name such a file to have it read."
            _warn_of(paths, "looks like an earlier result", "look like earlier results", advice)

    def nothing_found(self, folders: list[str]) -> InputError:
        message = f"There is no file in {' or '.join(folders)} that is {self._wanted}."
        if any(map(is_named_as_table, self._of_other_kinds)):
            message += " A table is read with --column NAME."
        return InputError(message)

    def _is_ours(self, path: str) -> bool:
        """A word list of the command, an empty output as the shell's `>` leaves it, or an earlier result."""
        if (file := identity(path)) is None:
            return False
        if file in self._word_lists or file in self._outputs and not os.path.getsize(path):
            return True
        if not (is_named_as_table(path) or format_of(path) == "html" or ending_of(path) == ".svg"):
            return False
        result = own_result(path, _head(path))
        if result is None or self._column is not None and matching_names(result.columns, self._column):
            return False
        if file in self._outputs:
            return self._writes_groups or not result.is_vague
        if not result.is_certain:
            self._likely_results.append(path)
        return True


def _warn_of(paths: list[str], of_one: str, of_many: str, advice: str = "") -> None:
    files = f"1 file that {of_one}" if len(paths) == 1 else f"{len(paths):,} files that {of_many}"
    shown = ", ".join(paths if len(paths) <= _NAMES_SHOWN else [*paths[:_NAMES_SHOWN], ".."])
    warnings.warn(f"Passed over {files}: {shown}.{advice}", CWSWarning, stacklevel=2)


def _head(path: str) -> bytes:
    """Empty if the file cannot be read, which is reported when its turn comes."""
    try:
        return next(read_any_chunks(path), b"")
    except InputError:
        return b""


def _may_hold_text(path: str) -> bool:
    head = _head(path)
    if (kind := binary_kinds.document_kind(head)) == binary_kinds.PDF:
        from spacy_cws.files.documents.pdf import check_library

        check_library(path)
    return bool(kind) or binary_kinds.is_text(head)
