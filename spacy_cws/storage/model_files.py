"""The files of a saved model, as bytes by name. docs/architecture.md describes the format."""

import dataclasses
import gzip
import hashlib
import json
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy

from spacy_cws.constraints.dictionary_file import read_entries
from spacy_cws.constraints.rules import Rules
from spacy_cws.constraints.user_dictionary import UserDictionary
from spacy_cws.errors import CWSError, ModelError
from spacy_cws.models.contents import Contents
from spacy_cws.settings import build
from spacy_cws.storage.tensors import put_together, take_apart

FORMAT_VERSION = 1
MANIFEST = "model.json"
_WEIGHTS, _RECIPE, _DICTIONARY = "weights.safetensors", "recipe.cfg", "user_dict.txt"
_LEXICONS = ("lexicon", "word_lexicon")
FILE_NAMES = (
    _WEIGHTS,
    _RECIPE,
    _DICTIONARY,
    *(f"{n}.tsv{ending}" for n in _LEXICONS for ending in ("", ".gz")),
)
_MAX_LEXICON_BYTES = 1 << 30
META_DEFAULTS = {"name": "", "version": "0.1.0", "description": "", "license": "", "credits": ""}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _description_digest(description: Any) -> str:
    return _digest(json.dumps(description, sort_keys=True).encode())


def write_files(contents: Contents, compress: bool = False) -> dict[str, bytes]:
    description, arrays, lexicons = take_apart(contents.model)
    files = {_WEIGHTS: safetensors.numpy.save(arrays), _RECIPE: contents.recipe.encode("utf-8", "replace")}
    for name, text in lexicons.items():
        files |= {f"{name}.tsv.gz": gzip.compress(text, mtime=0)} if compress else {f"{name}.tsv": text}
    if contents.dictionary:
        lines = contents.dictionary.entries.lines()
        files[_DICTIONARY] = "".join(f"{line}\n" for line in lines).encode("utf-8", "surrogatepass")
    manifest = {
        "format_version": FORMAT_VERSION,
        "meta": contents.meta,
        "rules": dataclasses.asdict(contents.rules),
        "model": description,
        "model_sha256": _description_digest(description),
        "files": {name: _digest(data) for name, data in files.items()},
    }
    readable = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    return {MANIFEST: readable.encode("utf-8", "replace"), **files}


def _manifest(data: bytes, name: str) -> dict[str, Any]:
    try:
        manifest = json.loads(data)
        version = manifest["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _damaged(name, f"{MANIFEST} is cut short or is not a model's description") from None
    if type(version) is not int or version < 1:
        raise _damaged(name, f"{version!r:.40} is not a format version")
    if version > FORMAT_VERSION:
        raise ModelError(
            f"The model {name} has format version {version}, which is newer than this spacy-cws reads "
            f"({FORMAT_VERSION}). Upgrade spacy-cws"
        )
    return manifest


def _damaged(name: str, cause: str) -> ModelError:
    return ModelError(f"The model {name} is damaged: {cause}. Copy, download or train it again")


def _checked_files(read: Callable[[str], bytes | None], digests: dict[str, str]) -> dict[str, bytes]:
    files = {}
    for name, digest in digests.items():
        if name not in FILE_NAMES:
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
    return files


def _lexicon_texts(files: dict[str, bytes]) -> dict[str, bytes]:
    texts = {name: files[f"{name}.tsv"] for name in _LEXICONS if f"{name}.tsv" in files}
    for name in _LEXICONS:
        if f"{name}.tsv.gz" in files:
            stream = zlib.decompressobj(wbits=31)
            texts[name] = stream.decompress(files[f"{name}.tsv.gz"], _MAX_LEXICON_BYTES)
            if not stream.eof:
                raise ValueError("its lexicon is cut short or too large")
    return texts


def _checked_meta(meta: Any) -> dict[str, Any]:
    meta = META_DEFAULTS | meta
    if not all(isinstance(meta[key], str) for key in META_DEFAULTS):
        raise ValueError("its name, version, description, licence and credits must be text")
    if not all(
        isinstance(s["data"], str) and isinstance(s["f"], int | float) for s in meta.get("scores", ())
    ):
        raise ValueError("each of its scores must have the name of the data, and a number")
    return meta


def read_files(read: Callable[[str], bytes | None], name: str) -> Contents:
    """`read` gives a file's bytes, or None if there is no such file. `name` is for messages."""
    data = read(MANIFEST)
    if data is None:
        raise _damaged(name, f"{MANIFEST} is missing")
    manifest = _manifest(data, name)
    try:
        files = _checked_files(read, manifest["files"])
        if _description_digest(manifest["model"]) != manifest["model_sha256"]:
            raise ValueError(f"the model's description in {MANIFEST} is altered, as its checksum shows")
        arrays = safetensors.numpy.load(files.pop(_WEIGHTS))
        lines = files.get(_DICTIONARY, b"").decode("utf-8", "surrogatepass").split("\n")[:-1]
        return Contents(
            model=put_together(manifest["model"], arrays, _lexicon_texts(files)),
            rules=build(Rules, manifest["rules"], "rules"),
            meta=_checked_meta(manifest["meta"]),
            recipe=files[_RECIPE].decode("utf-8"),
            dictionary=UserDictionary(read_entries(lines)) if lines else None,
        )
    except KeyError as error:
        raise _damaged(name, f"it lacks {error}") from None
    except (
        CWSError,
        ValueError,
        TypeError,
        AttributeError,
        zlib.error,
        safetensors.SafetensorError,
    ) as error:
        raise _damaged(name, str(error).rstrip(".")) from None


def to_bytes(contents: Contents) -> bytes:
    """All the files in one safetensors container."""
    return safetensors.numpy.save(
        {name: np.frombuffer(data, np.uint8) for name, data in write_files(contents).items()}
    )


def from_bytes(data: bytes) -> Contents:
    try:
        files = {name: array.tobytes() for name, array in safetensors.numpy.load(bytes(data)).items()}
    except (safetensors.SafetensorError, ValueError, TypeError, KeyError):
        raise _damaged("in these bytes", "they are cut short, or are not a model's") from None
    return read_files(files.get, "in these bytes")
