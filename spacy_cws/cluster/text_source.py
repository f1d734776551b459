"""Text files as a Ray data source. Ray's own reads UTF-8 only, holds a whole file, and splits at form feeds."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import fs
from ray.data import Datasource, ReadTask
from ray.data.block import BlockMetadata

from spacy_cws.cluster.places import Inputs
from spacy_cws.text import files


def _tables(system: fs.FileSystem, paths: list[str], column: str, encoding: str | None) -> Iterator[pa.Table]:
    for path in paths:
        with system.open_input_stream(path, compression=None) as stream:
            chunks = files.read_chunks(_Named(stream, path))  # type: ignore[arg-type]
            first = 1
            for lines in files.decode_line_blocks(chunks, path, encoding):
                numbers = np.arange(first, first + len(lines), dtype=np.int64)
                yield pa.table({"file": pa.repeat(path, len(lines)), "line": numbers, column: lines})
                first += len(lines)


class _Named:
    """A stream with a name for messages."""

    def __init__(self, stream: Any, name: str) -> None:
        self.read, self.name = stream.read, name


class TextSource(Datasource):
    """A row for each line. A file is read by one task, since its encoding and line numbers depend on its start."""

    def __init__(self, inputs: Inputs, column: str, encoding: str | None) -> None:
        super().__init__()
        self._read = functools.partial(_tables, inputs.system, column=column, encoding=encoding)
        self._sizes = {item.path: item.size for item in inputs.system.get_file_info(inputs.paths)}

    def estimate_inmemory_data_size(self) -> int:
        return sum(self._sizes.values())

    def get_read_tasks(self, parallelism: int, *_: Any, **__: Any) -> list[ReadTask]:
        paths, tasks = list(self._sizes), []
        for first in range(min(parallelism, len(paths))):
            group = paths[first::parallelism]
            size = sum(self._sizes[path] for path in group)
            about = BlockMetadata(num_rows=None, size_bytes=size, input_files=tuple(group), exec_stats=None)
            tasks.append(ReadTask(functools.partial(self._read, group), about))
        return tasks
