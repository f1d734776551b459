"""The one way out for every file."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import IO, Any, BinaryIO

from spacy_cws.errors import InputError

_OWN_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")
_STANDARD_STREAMS = {"-": "/dev/fd/1", "/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}
_NO_SPACE = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
_BYTES_IN_MEMORY = 1 << 24
_IS_WINDOWS = os.name == "nt"
_SHARING_VIOLATION = 32
_IN_USE = "it is open in another program, such as Excel"


@contextlib.contextmanager
def atomic_output(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` only on success. Devices and pipes are written directly."""
    name = os.fspath(path)
    check_output(name)
    with contextlib.ExitStack() as stack:
        with _blamed_on(name):
            file = stack.enter_context(_open_in_place(name) or _replacement(name))
        yield file  # an error in the block may have nothing to do with this file, which names its own
        with _blamed_on(name):
            stack.close()


def atomic_or_standard_output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    return atomic_output(path) if path else _standard_output()


def check_output(name: str) -> None:
    """Refuse an output that could not be written, so that no work is done for it."""
    if name in _STANDARD_STREAMS or _OWN_DESCRIPTOR.fullmatch(name):
        return
    if os.path.isdir(name):
        raise InputError(f"Cannot write {name}: it is a directory. Name a file in it.")
    if not name or name.endswith(("/", os.sep)):
        raise InputError(f"Cannot write {name}: it is not the name of a file.")
    if not os.path.exists(os.path.dirname(name) or os.curdir):
        raise InputError(f"Cannot write {name}: its folder does not exist.")
    if _IS_WINDOWS and re.search(r'[<>:"|?*]', os.path.basename(name)):
        raise InputError(f'Cannot write {name}: Windows allows none of < > : " | ? * in the name of a file.')
    if os.path.isfile(name) and not os.access(name, os.W_OK):
        raise InputError(f"Cannot write {name}: it is read-only.")
    if _is_in_use(name):
        raise InputError(f"Cannot write {name}: {_IN_USE}. Close it there, or name another file.")


def _is_in_use(name: str) -> bool:
    """Windows can neither replace nor rename a file that a program holds open."""
    if not _IS_WINDOWS or not os.path.isfile(name):
        return False
    try:
        os.rename(name, name)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False


@contextlib.contextmanager
def temporary_copy(chunks: Iterable[bytes], name: str) -> Iterator[IO[bytes]]:
    """What a pipe or gzip gave, as a file that can be read in any order."""
    import tempfile

    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY) as copy:
        try:
            for chunk in chunks:
                copy.write(chunk)
            copy.seek(0)
        except OSError as error:
            with contextlib.suppress(OSError):  # closing tries to write once more
                copy.close()
            raise InputError(
                f"Cannot copy {name} to the temporary folder: {error.strerror or error}. "
                "Name a file that is not compressed, or set TMPDIR to another folder."
            ) from None
        yield copy


@contextlib.contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror or error
        raise InputError(f"Cannot write {name}: {reason}.") from None


class _NamedFile(io.FileIO):
    """Its errors name the output, so that a full disk is not blamed on another that is open too."""

    def __init__(self, file: str | int, mode: str, output_name: str) -> None:
        super().__init__(file, mode)
        self._output_name = output_name

    def write(self, data: Any) -> int:
        with _blamed_on(self._output_name):
            return super().write(data)


@contextlib.contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    if sys.stdout is None:
        raise InputError("Standard output is closed. Name a file with --output.")
    try:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except OSError as error:
        if error.errno not in _NO_SPACE:
            raise
        raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


@contextlib.contextmanager
def _buffered(raw: _NamedFile) -> Iterator[BinaryIO]:
    file = io.BufferedWriter(raw)
    try:
        yield file
        file.close()
    except Exception:
        with contextlib.suppress(OSError, InputError):  # the first error is the one to report
            file.close()
        raise
    finally:
        raw.close()  # after Ctrl-C, what is buffered is dropped, since the pipe may be blocked


def _open_in_place(name: str) -> contextlib.AbstractContextManager[BinaryIO] | None:
    # /dev/stdout may lead to a regular file that the shell has opened, perhaps to append.
    if descriptor := _OWN_DESCRIPTOR.fullmatch(_STANDARD_STREAMS.get(name, name)):
        return _buffered(_NamedFile(os.dup(int(descriptor[1])), "wb", name))
    try:
        return None if stat.S_ISREG(os.stat(name).st_mode) else _buffered(_NamedFile(name, "wb", name))
    except FileNotFoundError:
        return None


@contextlib.contextmanager
def _replacement(name: str) -> Iterator[BinaryIO]:
    target = os.path.realpath(name)
    old = os.stat(target) if os.path.exists(target) else None
    temporary = os.path.join(os.path.dirname(target), f".spacy-cws-{os.urandom(6).hex()}.tmp")
    try:
        with _buffered(_NamedFile(temporary, "xb", name)) as file:
            if old:
                with contextlib.suppress(OSError, AttributeError):
                    os.chown(temporary, old.st_uid, old.st_gid)
                os.chmod(temporary, stat.S_IMODE(old.st_mode))
            yield file
        if _is_in_use(target):  # it was opened during the work, which is not to be lost
            os.replace(temporary, other := _free_name(target))
            raise InputError(f"Cannot write {name}: {_IN_USE}. The result is in {other} instead.")
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)


def _free_name(path: str) -> str:
    """Such as `counts (2).xlsx`."""
    stem, ending = os.path.splitext(path)
    number = 2
    while os.path.lexists(name := f"{stem} ({number}){ending}"):
        number += 1
    return name
