"""The one way out for every file."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from typing import BinaryIO

from spacy_cws.errors import InputError

_OWN_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")


@contextlib.contextmanager
def atomic_output(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` only on success. Devices and pipes are written directly."""
    name = os.fspath(path)
    opened = False
    try:
        with _open_in_place(name) or _replacement(os.path.realpath(name)) as file:
            opened = True
            yield file
            opened = False
    except OSError as error:
        # Other errors inside the block may have nothing to do with this file.
        if isinstance(error, BrokenPipeError) or opened and error.errno not in (errno.ENOSPC, errno.EFBIG):
            raise
        reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror or error
        raise InputError(f"Cannot write {name}: {reason}.") from None


def atomic_or_standard_output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    return atomic_output(path) if path else contextlib.nullcontext(sys.stdout.buffer)


@contextlib.contextmanager
def _closing(file: io.BufferedWriter) -> Iterator[BinaryIO]:
    try:
        yield file
        if not file.closed:
            file.flush()
    except KeyboardInterrupt:  # what is buffered is dropped, since the pipe may be blocked
        file.raw.close()
        raise
    finally:
        if not file.closed:
            file.close()


def _open_in_place(name: str) -> contextlib.AbstractContextManager[BinaryIO] | None:
    if name.endswith(("/", os.sep)) or not name:
        raise IsADirectoryError(errno.EISDIR, "it is not the name of a file")
    # /dev/stdout may lead to a regular file that the shell has opened, perhaps to append.
    link = {"-": "/dev/fd/1", "/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}.get(name, name)
    if descriptor := _OWN_DESCRIPTOR.fullmatch(link):
        return _closing(open(os.dup(int(descriptor[1])), "wb"))
    try:
        return None if stat.S_ISREG(os.stat(name).st_mode) else _closing(open(name, "wb"))
    except FileNotFoundError:
        return None


@contextlib.contextmanager
def _replacement(target: str) -> Iterator[BinaryIO]:
    old = os.stat(target) if os.path.exists(target) else None
    if old and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    temporary = os.path.join(os.path.dirname(target), f".spacy-cws-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if old:
                with contextlib.suppress(OSError, AttributeError):
                    os.chown(temporary, old.st_uid, old.st_gid)
                os.chmod(temporary, stat.S_IMODE(old.st_mode))
            yield file
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
