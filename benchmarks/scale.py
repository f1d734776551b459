"""A large corpus through the command line, `datasets` and Ray, beside rjieba. Unix only.

    python -m benchmarks.scale --data DATA

Each figure is the wall time of a whole process, from a file on disk to the words on disk. The same process on
a few lines gives its start-up time, which is left out when the time is scaled to a terabyte. Ray may probe
outside addresses, so it is measured only where there is no network but loopback (docs/contributing.md).
"""

import argparse
import contextlib
import importlib.metadata
import importlib.util
import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from spacy_cws.corpora.reading import read_corpus, sentence_text
from spacy_cws.errors import CWSError
from training.tables import ROOT, fill, table

SOURCES = ("sighan2005/*_training.utf8", "sighan2005/*_gold.utf8", "ud/*.conllu", "gcdt/*.txt")
ROWS_IN_A_GROUP = 10_000
QUIET = {"HF_HUB_OFFLINE": "1", "HF_DATASETS_DISABLE_PROGRESS_BARS": "1", "RAY_USAGE_STATS_ENABLED": "0"}
TERABYTE = 10**12
COPIES = 10

RJIEBA_FILE = """
import rjieba
with open("corpus.txt", encoding="utf-8") as lines, open("out/words.txt", "w", encoding="utf-8") as out:
    out.writelines(" ".join(rjieba.cut(line[:-1])) + "\\n" for line in lines)
"""
DATASETS_MAP = """
import datasets, {package}
rows = datasets.Dataset.from_file("corpus.arrow").with_format({format!r})
rows.map({function}, batched=True, num_proc={num_proc}, cache_file_name="out/words.arrow")
"""


class Route(NamedTuple):
    name: str
    tool: str
    cores: int
    arguments: list[str]  # of Python
    copies: int = 1  # of the corpus
    joins_cluster: bool = False  # which is started before the clock is


def routes(cores: int, with_ray: bool) -> list[Route]:
    def mapped(name: str, package: str, function: str, kind: str | None, n: int) -> Route:
        code = DATASETS_MAP.format(
            package=package, format=kind, function=function, num_proc=n if n > 1 else None
        )
        return Route(name, package.replace("_", "-"), n, ["-c", code])

    ours, theirs = "spacy_cws.segment_column()", "lambda rows: {'words': list(map(rjieba.cut, rows['text']))}"
    counts = sorted({1, cores})
    segment = ["-m", "spacy_cws", "segment", "corpus.txt", "-o", "out/words.txt", "--threads"]
    cluster = ["-m", "spacy_cws.cluster", "-o", "out", "--workers", str(cores)]
    on_ray = [
        Route("Ray", "spacy-cws", cores, [*cluster, "corpus.parquet"]),
        Route("Ray, already running", "spacy-cws", cores, [*cluster, "corpus.parquet"], joins_cluster=True),
        Route("Ray, ten times the text", "spacy-cws", cores, [*cluster, "copies"], copies=COPIES),
    ]
    return [
        Route("file to file", "rjieba", 1, ["-c", RJIEBA_FILE]),
        *(Route("command line", "spacy-cws", n, [*segment, str(n)]) for n in counts),
        mapped("datasets, Python format", "rjieba", theirs, None, 1),
        mapped("datasets, Python format", "spacy_cws", ours, None, 1),
        *(mapped("datasets, Arrow format", "spacy_cws", ours, "arrow", n) for n in counts),
        *on_ray * with_ray,
    ]


def write_corpus(sentences: list[str], characters: int, folder: Path) -> dict[str, int]:
    """Lines of one to three sentences drawn at random, as text, Arrow and Parquet."""
    folder.mkdir()
    draw, size = random.Random(0), {"characters": 0, "lines": 0}
    schema = pa.schema({"text": pa.string()})
    with (
        open(folder / "corpus.txt", "w", encoding="utf-8") as text,
        pa.ipc.new_stream(str(folder / "corpus.arrow"), schema) as arrow,
        pq.ParquetWriter(folder / "corpus.parquet", schema) as parquet,
    ):
        while size["characters"] < characters:
            lines: list[str] = []
            while size["characters"] < characters and len(lines) < ROWS_IN_A_GROUP:
                lines.append("".join(draw.choices(sentences, k=draw.randint(1, 3))))
                size["characters"] += len(lines[-1])
            size["lines"] += len(lines)
            text.writelines(f"{line}\n" for line in lines)
            for writer in arrow, parquet:
                writer.write_table(pa.table([lines], schema=schema))
    (folder / "copies").mkdir()
    for k in range(COPIES):
        (folder / "copies" / f"{k}.parquet").hardlink_to(folder / "corpus.parquet")
    return size | {"bytes": (folder / "corpus.txt").stat().st_size}


@contextlib.contextmanager
def ray_address(route: Route) -> Iterator[str]:
    if not route.joins_cluster:
        yield "local"
        return
    import ray

    with ray.init("local", num_cpus=route.cores, include_dashboard=False, log_to_driver=False) as started:
        yield started.address_info["gcs_address"]


def timed(route: Route, folder: Path, address: str) -> float:
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()
    command, settings = [sys.executable, *route.arguments], os.environ | {"RAY_ADDRESS": address}
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{route.tool} ({route.name}) failed:\n{done.stderr[-2000:]}")
    return time.perf_counter() - start


def count_output(folder: Path) -> tuple[int, int]:
    """Rows and words."""
    rows = words = 0
    for path in folder.iterdir():
        if path.suffix == ".txt":
            with open(path, "rb") as lines:
                for line in lines:
                    rows, words = rows + 1, words + len(line.split())
            continue
        is_arrow = path.suffix == ".arrow"
        for batch in pa.ipc.open_stream(str(path)) if is_arrow else pq.ParquetFile(path).iter_batches():
            rows, words = rows + len(batch), words + len(pc.list_flatten(batch["words"]))
    return rows, words


def measure(
    route: Route, scratch: Path, corpus: dict[str, int], repeats: int, price: float
) -> dict[str, Any]:
    with ray_address(route) as address:
        # The first run may compile, and the least of the runs leaves that out.
        startup = min(timed(route, scratch / "small", address) for _ in range(2))
        seconds = min(timed(route, scratch / "large", address) for _ in range(repeats))
    rows, words = count_output(scratch / "large" / "out")
    corpus = {name: size * route.copies for name, size in corpus.items()}
    if rows != corpus["lines"]:
        sys.exit(f"{route.tool} ({route.name}) wrote {rows:,} rows for {corpus['lines']:,} lines")
    terabyte = None
    if seconds > 1.2 * startup:  # otherwise the difference is mostly noise
        core_hours = (seconds - startup) * route.cores / 3600 * TERABYTE / corpus["bytes"]
        terabyte = {"core_hours": core_hours, "cost": core_hours * price}
    return {
        "route": route.name,
        "tool": route.tool,
        "cores": route.cores,
        "seconds": seconds,
        "startup_seconds": startup,
        "characters_per_second": corpus["characters"] / seconds,
        "words": words / route.copies,
        "terabyte": terabyte,
    }


def why_not_ray() -> str | None:
    if importlib.util.find_spec("ray") is None:
        return "Ray is not installed"
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        return "Ray is measured only in a network namespace with nothing but loopback"
    return None


def run(options: argparse.Namespace) -> list[dict[str, Any]]:
    paths = sorted(path for pattern in SOURCES for path in options.data.glob(pattern))
    if not paths:
        sys.exit(f"{options.data} has none of {', '.join(SOURCES)}")
    sentences = list(dict.fromkeys(map(sentence_text, read_corpus(paths))))
    skipped, results = why_not_ray(), []
    if skipped:
        print(skipped, file=sys.stderr)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_corpus(sentences, 1000, scratch / "small")
        corpus = write_corpus(sentences, options.characters, scratch / "large")
        for route in routes(options.cores, not skipped):
            results.append(measure(route, scratch, corpus, options.repeats, options.price))
            results[-1]["times_rjieba"] = route.copies * results[0]["seconds"] / results[-1]["seconds"]
            line = "{tool:<10}{route:<25}{cores:>3} cores{seconds:>8.1f} s{times_rjieba:>7.2f} times rjieba"
            print(line.format(**results[-1]), file=sys.stderr)
    if len({result["words"] for result in results if result["tool"] == "spacy-cws"}) != 1:
        sys.exit("The routes disagree on the number of words")
    return results


def write_table(results: list[dict[str, Any]]) -> None:
    rows = []
    for result in results:
        terabyte = [
            f"{value:.{digits}f}"
            for value, digits in zip((result["terabyte"] or {}).values(), (0, 2), strict=False)
        ]
        timing = (
            f"{result['seconds']:.1f}",
            f"{result['startup_seconds']:.1f}",
            f"{result['times_rjieba']:.2f}",
        )
        rows.append(
            [f"{result['tool']}, {result['route']}", result["cores"], *timing, *(terabyte or ["", ""])]
        )
    header = ["", "Cores", "Seconds", "Of which start-up", "Times rjieba", "Core hours a terabyte", "Cost"]
    fill(ROOT / "docs" / "benchmarks.md", "scale", table(header, rows))


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    data = os.environ.get("SPACY_CWS_DATA")
    parser.add_argument("--data", type=Path, default=data, required=not data, help="the folder of corpora")
    parser.add_argument("--characters", type=positive, default=100_000_000)
    parser.add_argument("--cores", type=positive, default=os.cpu_count())
    parser.add_argument("--repeats", type=positive, default=1, help="the fastest run counts")
    parser.add_argument("--price", type=float, default=0.05, help="assumed for one core for one hour")
    options = parser.parse_args()
    os.environ.update(QUIET)
    try:
        write_table(run(options))
    except CWSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
