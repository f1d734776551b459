"""The files of a saved model, as bytes by name. docs/architecture.md describes the format."""

import dataclasses
import functools
import hashlib
import json
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy

from spacy_cws.constraints.entries import Entries, read_saved_entries
from spacy_cws.constraints.rules import LATER_RULES, Rules
from spacy_cws.constraints.soft_dictionary import SoftDictionary, Strength
from spacy_cws.constraints.user_dictionary import UserDictionary
from spacy_cws.errors import CWSError, ModelError
from spacy_cws.models.contents import Contents
from spacy_cws.models.dual import parts_of
from spacy_cws.settings import build
from spacy_cws.storage.tensors import TextReaders, put_together, take_apart

FORMAT_VERSION = 2
MANIFEST = "model.json"
_WEIGHTS, _RECIPE, _DICTIONARY = "weights.safetensors", "recipe.cfg", "user_dict.txt"
_SOFT_DICTIONARY, _FAMILIAR = "soft_dict.txt", "soft_dict_familiar.txt"
# The rest of an embedded model's lexicon, which the embedded models share. The path is from the manifest's
# folder.
SHARED_WORDS = "../../word_lists.tsv.gz"
_LEXICONS = ("lexicon", "word_lexicon")
FILE_NAMES = (
    _WEIGHTS,
    _RECIPE,
    _DICTIONARY,
    _SOFT_DICTIONARY,
    _FAMILIAR,
    *(f"{n}.tsv{ending}" for n in _LEXICONS for ending in ("", ".gz")),
)
_MAX_LEXICON_BYTES, _GZIP_PIECE = 1 << 30, 1 << 15
META_DEFAULTS = {"name": "", "version": "0.1.0", "description": "", "license": "", "credits": ""}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _description_digest(description: Any) -> str:
    return _digest(json.dumps(description, sort_keys=True).encode())


def _dictionary_file(entries: Entries) -> bytes:
    return "".join(f"{line}\n" for line in entries.lines()).encode("utf-8", "surrogatepass")


def _dictionary_entries(data: bytes) -> Entries:
    return read_saved_entries(data.decode("utf-8", "surrogatepass").split("\n")[:-1])


def write_files(contents: Contents, lexicon_files: dict[str, bytes] | None = None) -> dict[str, bytes]:
    """`lexicon_files` stand in for the plain lexicon, as an embedded model's two files do."""
    description, arrays, lexicons = take_apart(contents.model)
    files = {_WEIGHTS: safetensors.numpy.save(arrays), _RECIPE: contents.recipe.encode("utf-8", "replace")}
    files |= lexicon_files or {f"{name}.tsv": text for name, text in lexicons.items()}
    if contents.dictionary:
        files[_DICTIONARY] = _dictionary_file(contents.dictionary.entries)
    if contents.soft_dictionary:
        files[_SOFT_DICTIONARY] = _dictionary_file(contents.soft_dictionary.entries)
        files[_FAMILIAR] = _dictionary_file(
            Entries(dict.fromkeys(contents.soft_dictionary.familiar, ()), (), {})
        )
        description["soft_dict"] = dataclasses.asdict(contents.soft_dictionary.strength)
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
        if name not in (*FILE_NAMES, SHARED_WORDS):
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


def _gunzipped(data: bytes) -> Iterator[bytes]:
    stream, size = zlib.decompressobj(wbits=31), 0
    for start in range(0, len(data), _GZIP_PIECE):
        piece = stream.decompress(data[start : start + _GZIP_PIECE])
        if (size := size + len(piece)) > _MAX_LEXICON_BYTES:
            break
        yield piece
    if size > _MAX_LEXICON_BYTES or not stream.eof:
        raise ValueError("its lexicon is cut short or too large")


def _lexicon_text(files: dict[str, bytes]) -> Iterator[bytes]:
    """From a lexicon's files, in their order."""
    for name, data in files.items():
        yield from _gunzipped(data) if name.endswith(".gz") else [data]


def _lexicon_readers(files: dict[str, bytes]) -> TextReaders:
    readers: TextReaders = {}
    for lexicon in _LEXICONS:
        own = [name for name in (f"{lexicon}.tsv.gz", f"{lexicon}.tsv") if name in files][:1]
        if own:
            names = own + [SHARED_WORDS] * (lexicon == "lexicon" and SHARED_WORDS in files)
            readers[lexicon] = functools.partial(_lexicon_text, {name: files[name] for name in names})
    return readers


def _checked_meta(meta: Any) -> dict[str, Any]:
    meta = META_DEFAULTS | meta
    if not all(isinstance(meta[key], str) for key in META_DEFAULTS):
        raise ValueError("its name, version, description, licence and credits must be text")
    if not all(
        isinstance(s["data"], str) and isinstance(s["f"], int | float) for s in meta.get("scores", ())
    ):
        raise ValueError("each of its scores must have the name of the data, and a number")
    return meta


def read_files(read: Callable[[str], bytes | None], name: str, is_embedded: bool = False) -> Contents:
    """`read` gives a file's bytes, or None if there is no such file. `name` is for messages.

    A lexicon is checked by building its tables. For an embedded model that waits until they are needed.
    """
    data = read(MANIFEST)
    if data is None:
        raise _damaged(name, f"{MANIFEST} is missing")
    manifest = _manifest(data, name)
    try:
        files = _checked_files(read, manifest["files"])
        if _description_digest(manifest["model"]) != manifest["model_sha256"]:
            raise ValueError(f"the model's description in {MANIFEST} is altered, as its checksum shows")
        arrays = safetensors.numpy.load(files.pop(_WEIGHTS))
        model = put_together(manifest["model"], arrays, _lexicon_readers(files))
        for part in () if is_embedded else filter(None, parts_of(model)):
            _ = part.merged or part.lexicon.table
        user = soft = None
        if files.get(_DICTIONARY):
            user = UserDictionary(_dictionary_entries(files[_DICTIONARY]))
        if files.get(_SOFT_DICTIONARY):
            strength = build(Strength, manifest["model"]["soft_dict"], "soft_dict")
            entries, familiar = (_dictionary_entries(files[name]) for name in (_SOFT_DICTIONARY, _FAMILIAR))
            soft = SoftDictionary(entries, model.lexicon.alphabet.folds, strength, familiar.words)
        return Contents(
            model=model,
            rules=build(Rules, dict.fromkeys(LATER_RULES, False) | manifest["rules"], "rules"),
            meta=_checked_meta(manifest["meta"]),
            recipe=files[_RECIPE].decode("utf-8"),
            dictionary=user,
            soft_dictionary=soft,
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
