"""Running a job's shares as Ray tasks.

Each task reads, works and writes by itself. Ray Data would add nothing to that, but importing it in every
process and starting its actors takes longer than most jobs' own work.
"""

import contextlib
import functools
import logging
import os
import pickle
import socket
from collections.abc import Generator, Iterator
from typing import Any
from urllib.parse import urlsplit

from pyarrow import fs

from spacy_cws.cluster.file_systems import InputFiles
from spacy_cws.cluster.readers import Reader
from spacy_cws.cluster.shares import Share, shares_of, tables_of
from spacy_cws.cluster.work import Work
from spacy_cws.errors import CWSError, InputError

_CONNECT_SECONDS = 10
_TRIES_AFTER_A_DEATH = 10


@functools.lru_cache(maxsize=1)
def _fetched(reference: Any) -> Any:
    """Once in each worker process. The bytes are the driver's own, from Ray's object store."""
    import ray

    return pickle.loads(ray.get(reference))


def _do_share(shipped: list[Any], share: Share, stem: str) -> Any:
    work, reader, system = _fetched(shipped[0])
    return work.do(tables_of(share, reader), system, stem)


def run(
    work: Work,
    inputs: InputFiles,
    reader: Reader,
    system: fs.FileSystem,
    folder: str,
    address: str | None,
    workers: int | None,
) -> int:
    """Returns the number of rows in the output."""
    with _connected(address, workers):
        try:
            with contextlib.closing(_results(work, inputs, reader, system, folder, workers)) as results:
                return work.finish(results, reader.schema, system, folder)
        except Exception as error:  # whatever a worker raised
            raise _explain(error) from error


def _results(
    work: Work, inputs: InputFiles, reader: Reader, system: fs.FileSystem, folder: str, workers: int | None
) -> Generator[Any, None, None]:
    """Of the tasks, as they end. Few are started ahead, since a share may hold rows."""
    import ray

    task = ray.remote(num_cpus=1, max_retries=_TRIES_AFTER_A_DEATH)(_do_share)
    shipped = [ray.put(pickle.dumps((work, reader, system)))]  # in a list, or each task would fetch it
    running: list[Any] = []

    def processors() -> int:
        return workers or int(ray.cluster_resources().get("CPU", 0)) or 1

    def next_result() -> Any:
        (done,), running[:] = ray.wait(running)
        return ray.get(done)

    try:
        for number, share in enumerate(shares_of(inputs, reader, processors())):
            while len(running) >= (workers or 2 * processors()):  # waiting tasks let a cluster grow
                yield next_result()
            running.append(task.remote(shipped, share, f"{folder}/part-{number:06}"))
        while running:
            yield next_result()
    finally:  # after a failure, no task may still write once the output is removed
        for reference in running:
            ray.cancel(reference, force=True)
        ray.wait(running, num_returns=len(running), timeout=_CONNECT_SECONDS)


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
    try:
        yield
    finally:
        ray.shutdown()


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
