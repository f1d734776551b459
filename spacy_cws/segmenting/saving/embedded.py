"""The embedded models, whose finished tables are kept in the cache and shared between processes."""

import dataclasses
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from spacy_cws.native import cache
from spacy_cws.native.arrays import CACHE_LINE
from spacy_cws.native.sources import source_digest
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.models.character import CharacterModel
from spacy_cws.segmenting.models.compiled.tables import Merged
from spacy_cws.segmenting.saving.folders import read_folder
from spacy_cws.storage.container import MANIFEST
from spacy_cws.storage.directory import TOKENIZER
from spacy_cws.text.kinds import KINDS_FILE

EMBEDDED = Path(__file__).parents[2] / "data" / "models"
EMBEDDED_NAMES = ("default", "coarse", "gsd")
_HEADER_BYTES = 4096


def _packed(merged: Merged) -> list[Any]:
    """A header in JSON with each array's type, shape and offset, then the arrays, each on a cache line."""
    pieces: list[Any] = []

    def described(value: Any) -> Any:
        if isinstance(value, tuple):
            return {"fields": list(map(described, value))}
        if not isinstance(value, np.ndarray):
            return value
        offset = _HEADER_BYTES + sum(map(len, pieces))
        pieces.extend([value.data.cast("B"), bytes(-value.nbytes % CACHE_LINE)])
        return [value.dtype.str, value.shape, offset]

    header = json.dumps(described(merged)).encode()
    return [header.ljust(_HEADER_BYTES), *pieces]


def _unpacked(data: memoryview) -> Merged:
    def restored(kind: Any, value: Any) -> Any:
        if isinstance(value, dict):
            return kind(*map(restored, kind.__annotations__.values(), value["fields"]))
        if not isinstance(value, list):
            return value
        dtype, shape, offset = value
        return np.ndarray(shape, dtype, data, offset)

    return restored(Merged, json.loads(bytes(data[:_HEADER_BYTES])))


def tables_name(name: str) -> str:
    manifest = (EMBEDDED / name / TOKENIZER / MANIFEST).read_bytes()  # it has the other files' checksums
    return cache.file_name(
        name, [manifest, source_digest(__name__), KINDS_FILE.read_bytes(), sys.byteorder], ".tables"
    )


def _read_plainly(name: str) -> WordEngine:
    return read_folder(EMBEDDED / name / TOKENIZER, name, is_embedded=True)


def keep_tables(name: str, prefers_installed: bool = False) -> Merged:
    merged = _read_plainly(name).model.merged
    assert merged
    cache.write(tables_name(name), _packed(merged), prefers_installed)
    return merged


def read_embedded(name: str) -> WordEngine:
    engine, cached = _read_plainly(name), cache.read(tables_name(name))
    assert isinstance(engine.model, CharacterModel)
    merged = _unpacked(cached) if cached else keep_tables(name)
    return dataclasses.replace(engine, model=engine.model.with_tables(merged))
