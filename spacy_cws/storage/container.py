"""What every saved model is: named files, and a manifest with their checksums. This knows no kind of model.

docs/architecture.md describes the format.
"""

import contextlib
import hashlib
import json
import zlib
from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy

from spacy_cws.errors import ModelError

FORMAT_VERSION = 4
MANIFEST = "model.json"
META_DEFAULTS = {"name": "", "version": "0.1.0", "description": "", "license": "", "credits": ""}
# The kinds of model. A manifest that names none is a segmenter's.
SEGMENTER, TAGGER, NER = "segmenter", "tagger", "ner"
WHAT = {SEGMENTER: "a segmenter", TAGGER: "a tagger", NER: "an entity model"}  # for messages
IN_BYTES = "in these bytes"  # what messages call a model that has no folder
_MAX_UNZIPPED_BYTES, _GZIP_PIECE = 1 << 30, 1 << 15

Files = dict[str, bytes]
Arrays = dict[str, np.ndarray]
Reader = Callable[[str], bytes | None]  # gives a file's bytes, or None if there is no such file


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _description_digest(description: Any) -> str:
    return _digest(json.dumps(description, sort_keys=True).encode())


def with_manifest(files: Files, description: dict[str, Any], **editable: Any) -> Files:
    """`editable` are the manifest's entries that have no checksum."""
    manifest = {
        "format_version": FORMAT_VERSION,
        **editable,
        "model": description,
        "model_sha256": _description_digest(description),
        "files": {name: _digest(data) for name, data in files.items()},
    }
    readable = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    return {MANIFEST: readable.encode("utf-8", "replace"), **files}


def damaged(name: str, cause: str) -> ModelError:
    return ModelError(f"The model {name} is damaged: {cause}. Copy, download or train it again")


def read_manifest(read: Reader, name: str) -> dict[str, Any]:
    data = read(MANIFEST)
    if data is None:
        raise damaged(name, f"{MANIFEST} is missing")
    try:
        manifest = json.loads(data)
        version = manifest["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(name, f"{MANIFEST} is cut short or is not a model's description") from None
    if type(version) is not int or version < 1:
        raise damaged(name, f"{version!r:.40} is not a format version")
    if version > FORMAT_VERSION:
        raise ModelError(
            f"The model {name} has format version {version}, which is newer than this spacy-cws reads "
            f"({FORMAT_VERSION}). Upgrade spacy-cws"
        )
    return {"kind": SEGMENTER} | manifest


@contextlib.contextmanager
def checking(name: str) -> Iterator[None]:
    """Whatever goes wrong with a model's files in here is reported as damage to that model."""
    try:
        yield
    except KeyError as error:
        raise damaged(name, f"it lacks {error}") from None
    except (
        ModelError,
        ValueError,
        TypeError,
        AttributeError,
        zlib.error,
        safetensors.SafetensorError,
    ) as error:
        raise damaged(name, str(error).rstrip(".")) from None


def checked_files(read: Reader, manifest: dict[str, Any], allowed: Container[str]) -> Files:
    files = {}
    for name, digest in manifest["files"].items():
        if name not in allowed:
            raise ValueError(f"{name!r:.60} is not one of a model's files")
        data = read(name)
        if data is None:
            raise ValueError(f"{name} is missing")
        if data.startswith(b"version https://git-lfs"):
            raise ValueError(f"{name} is only a Git LFS pointer")
        if _digest(data) != digest:
            data = data.replace(b"\r\n", b"\n")  # git on Windows changes line ends
            if _digest(data) != digest:
                raise ValueError(f"{name} is truncated or altered, as its checksum shows")
        files[name] = data
    if _description_digest(manifest["model"]) != manifest["model_sha256"]:
        raise ValueError(f"the model's description in {MANIFEST} is altered, as its checksum shows")
    return files


def checked_meta(meta: Any) -> dict[str, Any]:
    meta = META_DEFAULTS | meta
    if not all(isinstance(meta[key], str) for key in META_DEFAULTS):
        raise ValueError("its name, version, description, licence and credits must be text")
    if not all(
        isinstance(s["data"], str) and isinstance(s["f"], int | float) for s in meta.get("scores", ())
    ):
        raise ValueError("each of its scores must have the name of the data, and a number")
    return meta


def checked_array(arrays: Arrays, name: str, dtype: type, shape: tuple[int | None, ...]) -> np.ndarray:
    """None in `shape` allows any size."""
    if name not in arrays:
        raise ValueError(f"the array {name} is missing")
    array = arrays[name]
    fits = array.ndim == len(shape) and all(
        n in (None, size) for n, size in zip(shape, array.shape, strict=True)
    )
    if array.dtype != dtype or not fits:
        raise ValueError(f"the array {name} has the wrong type or shape ({array.dtype}, {array.shape})")
    return np.require(array, requirements=["C", "A", "W"])


def line_file(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode("utf-8", "surrogatepass")


def lines_in(data: bytes) -> list[str]:
    return data.decode("utf-8", "surrogatepass").split("\n")[:-1]


def gunzipped(data: bytes, what: str) -> Iterator[bytes]:
    stream, size = zlib.decompressobj(wbits=31), 0
    for start in range(0, len(data), _GZIP_PIECE):
        piece = stream.decompress(data[start : start + _GZIP_PIECE])
        if (size := size + len(piece)) > _MAX_UNZIPPED_BYTES:
            break
        yield piece
    if size > _MAX_UNZIPPED_BYTES or not stream.eof:
        raise ValueError(f"{what} is cut short or too large")


def folder_reader(folder: Path) -> Reader:
    def read(file_name: str) -> bytes | None:
        try:
            return (folder / file_name).read_bytes() if (folder / file_name).is_file() else None
        except OSError as error:
            raise ModelError(f"Cannot read {folder / file_name}: {error.strerror}") from None

    return read


def packed(files: Files) -> bytes:
    """All the files in one safetensors container."""
    return safetensors.numpy.save({name: np.frombuffer(data, np.uint8) for name, data in files.items()})


def bytes_reader(data: bytes) -> Reader:
    """For what `packed` gives."""
    try:
        return {name: array.tobytes() for name, array in safetensors.numpy.load(bytes(data)).items()}.get
    except (safetensors.SafetensorError, ValueError, TypeError, KeyError):
        raise damaged(IN_BYTES, "they are cut short, or are not a model's") from None
