"""Files that only save time: machine code and finished tables. Any of them may be missing or damaged.

A file is named after all that it was made from, so it cannot be stale. It ends with a checksum, so a damaged
one is passed over. It is written under another name and then renamed, so processes may write it side by side.
"""

import contextlib
import hashlib
import mmap
import os
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

# It is filled when the package is built, and by `spacy-cws compile`.
INSTALLED = Path(__file__).parents[1] / "cached"
_CHECKSUM_BYTES, _READ_BYTES = 4, 1 << 18
_VERSIONS_KEPT = 4  # several installations may share one cache


def user_folder() -> Path:
    if own := os.environ.get("SPACY_CWS_CACHE"):
        return Path(os.path.expanduser(own))
    base = os.path.expanduser(
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    )
    return Path(base, "spacy-cws") if os.path.isabs(base) else INSTALLED


def file_name(name: str, made_from: Iterable[object], suffix: str) -> str:
    return f"{name}-{hashlib.sha256(repr(list(made_from)).encode()).hexdigest()[:24]}{suffix}"


def _is_whole(file: BinaryIO, name: str) -> bool:
    """Read through a small buffer, since reading the map would make all of it resident."""
    left, checksum = os.fstat(file.fileno()).st_size - _CHECKSUM_BYTES, zlib.crc32(name.encode())
    while left > 0 and (piece := file.read(min(left, _READ_BYTES))):
        left, checksum = left - len(piece), zlib.crc32(piece, checksum)
    return file.read() == checksum.to_bytes(_CHECKSUM_BYTES, "little")


def _read_in(folder: Path, name: str) -> memoryview | None:
    with contextlib.suppress(OSError, ValueError), open(folder / name, "rb") as file:
        if _is_whole(file, name):
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))[:-_CHECKSUM_BYTES]
    return None


def read(name: str) -> memoryview | None:
    """The file's content, mapped into memory that processes share, or None."""
    return _read_in(INSTALLED, name) or _read_in(user_folder(), name)


def folder_with(name: str) -> Path | None:
    return next((folder for folder in (INSTALLED, user_folder()) if _read_in(folder, name)), None)


def is_installed(name: str) -> bool:
    return _read_in(INSTALLED, name) is not None


def write(name: str, pieces: list[Any], prefers_installed: bool = False) -> None:
    """Where no folder is writable, nothing happens."""
    folders = (INSTALLED, user_folder()) if prefers_installed else (user_folder(), INSTALLED)
    for folder in folders:
        temporary = folder / f".{os.urandom(6).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with open(temporary, "xb") as file:
                checksum = zlib.crc32(name.encode())
                for piece in pieces:
                    file.write(piece)
                    checksum = zlib.crc32(piece, checksum)
                file.write(checksum.to_bytes(_CHECKSUM_BYTES, "little"))
            os.replace(temporary, folder / name)
        except OSError:
            # Windows cannot replace a file that is open or mapped. Its name says that it has this content.
            if _read_in(folder, name) is None:
                continue
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()
        _remove_old_versions(folder / name, 1 if folder == INSTALLED else _VERSIONS_KEPT)
        return


def _remove_old_versions(newest: Path, kept: int) -> None:
    with contextlib.suppress(OSError):
        versions = newest.parent.glob(f"{newest.name.rpartition('-')[0]}-{'?' * 24}{newest.suffix}")
        for old in sorted(set(versions) - {newest}, key=os.path.getmtime, reverse=True)[kept - 1 :]:
            with contextlib.suppress(OSError):  # on Windows, one that is still mapped stays until next time
                old.unlink()
