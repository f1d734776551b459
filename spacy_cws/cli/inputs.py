"""The one way in which commands get text: from files, folders and standard input."""

import argparse
import os
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy_cws.cli.paths import check_files, outputs_of, word_lists_of
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import binary_kinds
from spacy_cws.files.encodings import named_codec
from spacy_cws.files.reading import (
    decode_text_blocks,
    is_live,
    lines_of,
    read_any_chunks,
    source_name,
    with_head,
)

_CHARACTERS_REPAIRED_AT_ONCE = 1 << 20
_CHARACTERS_HELD = 1 << 22


class Block(NamedTuple):
    file: str  # its path as the user would write it, or "-" for standard input
    text: str  # whole lines, each with a line feed after it


class Inputs:
    """The files that a command was given, with each folder replaced by the files in it that can be read.

    Making one checks that they exist, and that the outputs can be written and would overwrite none of the
    user's files. A file of a folder that turns out to be damaged gives no text at all, gets a warning, and
    joins `passed_over`. For a file that the user named, that is an error.
    """

    def __init__(self, options: argparse.Namespace) -> None:
        self.encoding: str | None = options.encoding
        self.repair: bool | None = options.repair
        self.column: str | None = options.column
        self.paths: list[str] = options.files or ["-"]
        self.passed_over: set[str] = set()
        self._from_folders: set[str] = set()
        self._has_warned_of_table = False
        named_codec(self.encoding)  # an unknown encoding is no fault of any one file
        in_folders = self._open_folders(options) if any(map(_is_folder, self.paths)) else []
        check_files([*self.paths, *in_folders, *word_lists_of(options)], *outputs_of(options))
        if self.column is not None:  # tables are read in many ways, so they are checked before any of those
            self.paths = [
                path for path in self.paths if path not in self._from_folders or self._decodes(path)
            ]

    @property
    def are_several(self) -> bool:
        """Whether records need to name their file: there are several, or they come from a folder."""
        return len(self.paths) > 1 or bool(self._from_folders)

    def blocks(self) -> Iterator[Block]:
        """The text of all the files, for a command that was given no --column."""
        for path in self.paths:
            for text in self.blocks_of(path):
                yield Block(shown_path(path), text)

    def blocks_of(self, path: str) -> Iterator[str]:
        if path in self.passed_over:
            return
        kind, blocks = self._whole_or_nothing(path) if path in self._from_folders else self._read(path)
        if kind is None:
            blocks = self._checked(blocks, path)
        wants_repair = kind == binary_kinds.PDF if self.repair is None else self.repair
        yield from _repaired(blocks) if wants_repair else blocks

    def cell(self, text: str) -> str:
        """The text of a table's cell, repaired if that was asked for."""
        if not self.repair:
            return text
        from spacy_cws.text.repair import repair_text

        return repair_text(text)[0]

    def _open_folders(self, options: argparse.Namespace) -> list[str]:
        """Put each folder's readable files in its place. Returns all the user's files in the folders."""
        from spacy_cws.cli.folders import FolderReader

        reader, named, self.paths = FolderReader(options), self.paths, []
        for path in named:
            self.paths += reader.readable_files(path) if _is_folder(path) else [path]
        self._from_folders = set(self.paths).difference(named)
        reader.warn()
        if not self.paths:
            raise reader.nothing_found(named)
        return reader.users_files

    def _read(self, path: str) -> tuple[str | None, Iterator[str]]:
        """The kind of document, which is None for plain text, and the blocks."""
        name, (head, chunks) = source_name(path), with_head(read_any_chunks(path))
        if kind := binary_kinds.document_kind(head):
            from spacy_cws.files.documents.reading import document_blocks

            return kind, document_blocks(kind, chunks, name)
        binary_kinds.refuse_binary(head, name)
        return None, decode_text_blocks(chunks, name, self.encoding, is_live(path))

    def _whole_or_nothing(self, path: str) -> tuple[str | None, Iterator[str]]:
        """`_read`, once the file has been read to its end without a fault. A long one is read twice."""
        held, size = [], 0
        try:
            kind, blocks = self._read(path)
            for block in blocks:
                if (size := size + len(block)) <= _CHARACTERS_HELD or kind:
                    held.append(block)
        except InputError as error:
            self._pass_over(path, error)
            return None, iter(())
        return (kind, iter(held)) if size <= _CHARACTERS_HELD or kind else self._read(path)

    def _decodes(self, path: str) -> bool:
        try:
            head, chunks = with_head(read_any_chunks(path))
            if binary_kinds.is_text(head):
                for _ in decode_text_blocks(chunks, path, self.encoding, live=False):
                    pass
        except InputError as error:
            self._pass_over(path, error)
        return path not in self.passed_over

    def _pass_over(self, path: str, error: InputError) -> None:
        self.passed_over.add(path)
        if self.passed_over.issuperset(self.paths):  # an empty result must not pass for a success
            raise error
        _warn(f"{error} It is passed over.")

    def _checked(self, blocks: Iterator[str], path: str) -> Iterator[str]:
        """With a warning if they look like a table. A folder of tables gets just one."""
        from spacy_cws.files.tables.appearance import apparent_table

        if (first := next(blocks, None)) is None:
            return
        if first.isascii() and not is_live(path):  # a header in ASCII is a block of its own
            try:
                first += next(blocks, "")
            except InputError:
                yield first
                raise
        name, is_warned = source_name(path), self._has_warned_of_table and path in self._from_folders
        if not is_warned and (kind := apparent_table(lines_of(first), name)):
            self._has_warned_of_table = True
            _warn(
                f"{name} looks like a table ({kind}), but each whole line is taken as text. "
                "Name the column of text with --column NAME."
            )
        yield first
        yield from blocks


def shown_path(path: str) -> str:
    """A path that can be written as UTF-8, though its bytes may be in another encoding."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def _warn(message: str) -> None:
    warnings.warn(message, CWSWarning, stacklevel=2)


def _is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def _repaired(blocks: Iterable[str]) -> Iterator[str]:
    """Much text is repaired at once, to show its width. The last paragraph waits, as it may go on."""
    from spacy_cws.text.repair import repair_text

    held: list[str] = []
    n_new = 0
    for block in blocks:
        if n_new >= _CHARACTERS_REPAIRED_AT_ONCE:
            whole = "".join(held)
            text, offsets = repair_text(whole)
            end = text.rstrip("\n").rfind("\n") + 1
            if end:
                yield text[:end]
                held = [whole[offsets[end - 1] + 1 :]]
            n_new = 0 if end else -len(whole)  # an endless paragraph is tried ever more rarely
        held.append(block)
        n_new += len(block)
    if text := repair_text("".join(held))[0]:
        yield text if text.endswith("\n") else text + "\n"
