"""A reader as a Ray data source."""

import functools
import heapq
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from ray.data import Datasource, ReadTask
from ray.data.block import BlockMetadata

from spacy_cws.cluster.file_systems import Inputs
from spacy_cws.cluster.readers import ParquetReader, Piece, TextReader

_LARGE_FILE = 64 << 20
_FEW_FILES = 200  # dividing a file means reading its footer, one after another


def _read(reader: TextReader | ParquetReader, pieces: list[Piece]) -> Iterator[pa.Table]:
    for piece in pieces:
        yield from reader.read(piece)


class FileSource(Datasource):
    def __init__(self, inputs: Inputs, reader: TextReader | ParquetReader) -> None:
        super().__init__()
        files = inputs.system.get_file_info(inputs.paths)
        self._reader = reader
        self._pieces = [
            piece
            for file in files
            for piece in reader.pieces(file, len(files) < _FEW_FILES or file.size > _LARGE_FILE)
        ]

    def estimate_inmemory_data_size(self) -> int:
        return sum(piece.size for piece in self._pieces)

    def get_read_tasks(self, parallelism: int, *_: Any, **__: Any) -> list[ReadTask]:
        """Tasks of about equal size: each piece, the largest first, joins the smallest task."""
        n_tasks = max(1, min(parallelism, len(self._pieces)))
        shares: list[tuple[int, int, list[Piece]]] = [(0, k, []) for k in range(n_tasks)]
        for piece in sorted(self._pieces, key=lambda piece: -piece.size):
            size, k, pieces = shares[0]
            pieces.append(piece)
            heapq.heapreplace(shares, (size + piece.size + 1, k, pieces))
        return [
            ReadTask(
                functools.partial(_read, self._reader, pieces),
                BlockMetadata(num_rows=None, size_bytes=size, input_files=None, exec_stats=None),
            )
            for size, _, pieces in shares
        ]
