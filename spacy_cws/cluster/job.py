"""Parquet or text in, Parquet with a column of words out."""

import contextlib
import functools
import importlib.util
import logging
import os
import pickle
import socket
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet
from pyarrow import fs

from spacy_cws.cluster import file_systems
from spacy_cws.cluster.readers import ParquetReader, TextReader
from spacy_cws.columns import ColumnSegmenter, segment_column
from spacy_cws.errors import CWSError, InputError
from spacy_cws.files.encodings import codec_name
from spacy_cws.text.arguments import checked_count

_CONNECT_SECONDS = 10
_BLOCK_BYTES = 32 << 20


@functools.lru_cache(maxsize=1)
def _fetched(reference: Any) -> Any:
    """Once in each worker process. The bytes are the driver's own, from Ray's object store."""
    import ray

    return pickle.loads(ray.get(reference))


def _add_words(table: pa.Table, shipped: list[Any]) -> pa.Table:
    return _fetched(shipped[0])(table) if table.num_columns else table


def _check_reachable(address: str) -> None:
    """Ray would try for many minutes."""
    try:
        place = urlsplit(f"//{address}")
        if place.port is None:
            raise ValueError
    except ValueError:
        raise InputError(f"{address!r} is not a Ray cluster's address. Write HOST:PORT, or auto") from None
    try:
        socket.create_connection((place.hostname, place.port), _CONNECT_SECONDS).close()
    except OSError as error:
        raise InputError(f"No Ray cluster answers at {address}: {error.strerror or error}") from None


@contextlib.contextmanager
def _connected(address: str | None, workers: int | None) -> Iterator[None]:
    import ray

    if ray.is_initialized():
        if address:
            raise InputError("Ray is connected already. Leave the address out, or call ray.shutdown() first")
        yield
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    if address not in ("local", "auto"):
        _check_reachable(address)
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    own = {"include_dashboard": False, "num_cpus": workers} if address == "local" else {}
    try:
        ray.init(address, logging_level=logging.WARNING, log_to_driver=False, **own)  # type: ignore[arg-type]
    except (OSError, RuntimeError, ValueError) as error:
        raise CWSError(f"Cannot start or join Ray ({address}): {_last_line(error)}") from error
    consoles = [h for h in logging.getLogger("ray.data").handlers if "console" in (h.name or "")]
    try:
        for console in consoles:
            console.addFilter(_is_no_error)
        yield
    finally:
        ray.shutdown()
        for console in consoles:
            console.removeFilter(_is_no_error)


def _is_no_error(record: logging.LogRecord) -> bool:
    """Ray prints a failure's traceback several times. It is raised here anyway, and kept in Ray's log."""
    return record.levelno < logging.ERROR


def _last_line(error: BaseException) -> str:
    return (str(error).strip().splitlines() or [type(error).__name__])[-1]


def _explain(error: BaseException) -> CWSError:
    """A worker's own error, out of Ray's wrappers."""
    while inner := getattr(error, "cause", None) or error.__cause__:
        if isinstance(error, CWSError) and not hasattr(error, "cause"):
            break
        error = inner
    if isinstance(error, CWSError):
        return type(error)(*error.args)
    advice = (
        " Every node must see the input and output at the same paths."
        if isinstance(error, FileNotFoundError)
        else ""
    )
    return CWSError(
        f"The Ray job failed, and wrote nothing: {type(error).__name__}: {_last_line(error)}{advice}"
    )


def _has_ray() -> bool:
    return importlib.util.find_spec("ray") is not None


def _run(
    function: ColumnSegmenter,
    inputs: file_systems.Inputs,
    reader: TextReader | ParquetReader,
    system: fs.FileSystem,
    folder: str,
    address: str | None,
    workers: int | None,
) -> None:
    import ray.data

    from spacy_cws.cluster.sources import FileSource

    source = FileSource(inputs, reader)
    with _connected(address, workers):
        try:
            # Left to itself, Ray makes 200 blocks, too small to pay for a task and a file each.
            processors = workers or int(ray.cluster_resources().get("CPU", 0)) or 1
            n_blocks = max(4 * processors, source.estimate_inmemory_data_size() // _BLOCK_BYTES)
            # Tasks, not actors: Ray runs a lost one again, and no pool keeps the readers waiting.
            rows = ray.data.read_datasource(source, override_num_blocks=n_blocks).map_batches(
                _add_words,  # type: ignore[arg-type]
                fn_kwargs={"shipped": [ray.put(pickle.dumps(function))]},
                batch_format="pyarrow",
                batch_size=None,
                compute=ray.data.TaskPoolStrategy(workers),
            )
            # A node that cannot see the folder must fail, and not make one of its own.
            rows.write_parquet(folder, filesystem=system, try_create_dir=False)
        except Exception as error:  # whatever a worker raised
            raise _explain(error) from error


def segment_files(
    inputs: Any,
    output: str | os.PathLike[str],
    *,
    model: Any = "default",
    user_dict: Any = None,
    soft_dict: Any = None,
    column: str = "text",
    output_column: str = "words",
    encoding: str | None = None,
    address: str | None = None,
    workers: int | None = None,
) -> int:
    """Segment Parquet or text files into a folder of Parquet, with Ray. Returns the number of rows."""
    if not _has_ray():
        raise CWSError('This needs Ray, which is an optional extra. Run: pip install "ray[data]"')
    workers = None if workers is None else checked_count(workers, "workers", 1_000_000)
    encoding = None if encoding is None else codec_name(encoding)
    sources, (system, target) = file_systems.find_inputs(inputs), file_systems.find_output(output)
    function = segment_column(column, output_column, model=model, user_dict=user_dict, soft_dict=soft_dict)
    reader = ParquetReader(sources) if sources.is_parquet else TextReader(sources, column, encoding)
    if output_column in reader.schema.names:
        raise InputError(f"The input has a column {output_column!r} already. Choose another for the words")
    empty = function(reader.schema.empty_table())  # a wrong column is refused before Ray starts
    with file_systems.writing(system, target) as folder:
        _run(function, sources, reader, system, folder, address, workers)
        if not system.get_file_info(fs.FileSelector(folder)):
            pyarrow.parquet.write_table(empty, f"{folder}/empty.parquet", filesystem=system)
        return pyarrow.dataset.dataset(folder, filesystem=system).count_rows()
