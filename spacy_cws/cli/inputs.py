"""The one way in which commands get text: from files, folders and standard input."""

import argparse
import contextlib
import itertools
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy_cws.cli.options import add_encoding_option, check_files
from spacy_cws.errors import CWSWarning, InputError
from spacy_cws.files import binary_kinds
from spacy_cws.files.folders import files_in
from spacy_cws.files.reading import decode_text_blocks, is_live, lines_of, read_any_chunks, source_name

_TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".ndjson", ".json", ".parquet", ".pq", ".xlsx", ".xlsm")
_PAGE_SUFFIXES = (".html", ".htm")
_NAMES_SHOWN = 3
_CHARACTERS_REPAIRED_AT_ONCE = 1 << 20


class Block(NamedTuple):
    file: str  # its path as the user would write it, or "-" for standard input
    text: str  # whole lines, each with a line feed after it


def add_input_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="INPUT", nargs="*", help="files or folders; without one, standard input is read"
    )
    add_encoding_option(parser)
    parser.add_argument(
        "--repair",
        action=argparse.BooleanOptionalAction,
        help="join wrapped lines and remove stray spaces; by default, only in PDFs",
    )


class Inputs:
    """The files that a command was given, with each folder replaced by the files in it that can be read.

    Making one checks that they exist, and that no output would overwrite one of them or a dictionary.
    """

    def __init__(self, options: argparse.Namespace) -> None:
        self.encoding: str | None = options.encoding
        self.repair: bool | None = options.repair
        self.column: str | None = getattr(options, "column", None)
        self.paths: list[str] = []
        self._from_folders: set[str] = set()
        self._has_warned_of_table = False
        given = vars(options)
        word_lists = [*given.get("user_dict", ()), *given.get("soft_dict", ()), *given.get("names", ())]
        word_lists += filter(_is_file, given.get("stop_words") or ())
        outputs = [options.output, *filter(None, [given.get("report")])]
        self._expand(options.files or ["-"], outputs, word_lists)
        for output in outputs:
            check_files([*self.paths, *word_lists], output)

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
        name, rest = source_name(path), read_any_chunks(path)
        head = next(rest, b"")
        chunks = itertools.chain([head], rest) if head else rest
        if kind := binary_kinds.document_kind(head):
            blocks = self._document_blocks(kind, b"".join(chunks), path)
        else:
            binary_kinds.refuse_binary(head, name)
            blocks = self._checked(decode_text_blocks(chunks, name, self.encoding, is_live(path)), path)
        wants_repair = kind == binary_kinds.PDF if self.repair is None else self.repair
        yield from _repaired(blocks) if wants_repair else blocks

    def cell(self, text: str) -> str:
        """The text of a table's cell, repaired if that was asked for."""
        if not self.repair:
            return text
        from spacy_cws.text.repair import repair_text

        return repair_text(text)[0]

    def _document_blocks(self, kind: str, data: bytes, path: str) -> Iterator[str]:
        from spacy_cws.files.documents import UnreadableDocumentError, document_text

        try:
            if text := document_text(kind, data, source_name(path)):
                yield text
        except UnreadableDocumentError as error:
            if path not in self._from_folders or len(self.paths) == 1:
                raise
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

    def _expand(self, named: list[str], outputs: list[str | None], word_lists: list[str]) -> None:
        passed_over: list[str] = []
        for path in named:
            if path == "-" or not os.path.isdir(path):
                self.paths.append(path)
                continue
            found = _without(files_in(path), outputs, word_lists)
            readable = self._readable(found)
            self.paths += readable
            self._from_folders.update(readable)
            passed_over += sorted(set(found).difference(readable))
        wanted = "text" if self.column is None else "a table"
        if passed_over:
            n, shown = len(passed_over), ", ".join(passed_over[:_NAMES_SHOWN])
            files = "1 file that is" if n == 1 else f"{n:,} files, none of which is"
            _warn(f"Passed over {files}{' not' * (n == 1)} {wanted}: {shown}{', ...' * (n > _NAMES_SHOWN)}")
        if not self.paths:
            advice = " A table is read with --column NAME." * any(map(_is_named_as_table, passed_over))
            raise InputError(f"There is no file in {' or '.join(named)} that is {wanted}.{advice}")

    def _readable(self, paths: list[str]) -> list[str]:
        paths = list(filter(os.path.isfile, paths))
        if self.column is None:
            return list(filter(_holds_text, paths))
        return list(filter(_is_named_as_table, paths)) or [p for p in paths if binary_kinds.is_text(_head(p))]


def shown_path(path: str) -> str:
    """A path that can be written as UTF-8, though its bytes may be in another encoding."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def _warn(message: str) -> None:
    warnings.warn(message, CWSWarning, stacklevel=2)


def _is_file(path: object) -> bool:
    return isinstance(path, str) and os.path.isfile(path)


def _is_named_as_table(path: str) -> bool:
    return path.lower().removesuffix(".gz").endswith(_TABLE_SUFFIXES)


def _head(path: str) -> bytes:
    return next(read_any_chunks(path), b"")


def _holds_text(path: str) -> bool:
    head = _head(path)
    if kind := binary_kinds.document_kind(head):
        from spacy_cws.files.documents import check_library

        check_library(kind, path)
    return bool(kind) or binary_kinds.is_text(head)


def _without(paths: Iterable[str], outputs: list[str | None], word_lists: list[str]) -> list[str]:
    """Less earlier results, the command's word lists, and an empty output, as the shell's `>` leaves it.

    Any other output stays, so that it is refused as an input that would be overwritten.
    """
    from spacy_cws.files.results import is_binary_result, is_result

    own = []
    for path in [*outputs, *word_lists]:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            status = os.fstat(sys.stdout.fileno()) if path in (None, "-") else os.stat(path or "")
            if path not in outputs or not status.st_size:
                own.append(status)

    def is_own(path: str) -> bool:
        if any(os.path.samestat(os.stat(path), status) for status in own):
            return True
        if not (_is_named_as_table(path) or path.lower().endswith(_PAGE_SUFFIXES)):
            return False
        return is_result(head := _head(path)) or is_binary_result(path, head)

    return [path for path in paths if not (os.path.isfile(path) and is_own(path))]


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
