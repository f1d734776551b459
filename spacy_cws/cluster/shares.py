"""Dividing the input into shares, each of which is one task's work."""

from collections.abc import Iterable, Iterator

import pyarrow as pa

from spacy_cws.cluster.file_systems import InputFiles
from spacy_cws.cluster.readers import Piece, Reader

Share = list[Piece] | list[pa.Table]  # what a worker is to read, or rows that were read for it

_LARGE_FILE = 64 << 20
_FEW_FILES = 200  # dividing a file means reading its footer, one after another
_SHARES_FOR_A_PROCESSOR = 6  # so that none waits long for the others at the end
_MOST_BYTES, _MOST_BYTES_SENT = 256 << 20, 16 << 20
_LEAST_BYTES_TO_DIVIDE = 1 << 20
_WORKERS_ONE_READER_FEEDS = 8


def shares_of(inputs: InputFiles, reader: Reader, processors: int) -> Iterator[Share]:
    """In the order of the input. A piece that would keep the others waiting is read here, and dealt out."""
    files = inputs.system.get_file_info(inputs.paths)
    pieces = [
        piece
        for file in files
        for piece in reader.pieces(file, len(files) < _FEW_FILES or file.size > _LARGE_FILE)
    ]
    total = sum(piece.size for piece in pieces)
    size = min(total // (_SHARES_FOR_A_PROCESSOR * processors), _MOST_BYTES)
    too_large = max(total // min(processors, _WORKERS_ONE_READER_FEEDS), _LEAST_BYTES_TO_DIVIDE)
    share: list[Piece] = []
    held = 0
    for piece in pieces:
        if share and (held >= size or piece.size > too_large):
            yield share
            share, held = [], 0
        if piece.size > too_large:
            yield from in_bundles(reader.read(piece), min(size, _MOST_BYTES_SENT))
        else:
            share.append(piece)
            held += piece.size
    if share:
        yield share


def in_bundles(tables: Iterable[pa.Table], n_bytes: int) -> Iterator[list[pa.Table]]:
    bundle, held = [], 0
    for table in tables:
        bundle.append(table)
        if (held := held + table.nbytes) >= n_bytes:
            yield bundle
            bundle, held = [], 0
    if bundle:
        yield bundle


def tables_of(share: Share, reader: Reader) -> Iterator[pa.Table]:
    for part in share:
        yield from reader.read(part) if isinstance(part, Piece) else [part]
