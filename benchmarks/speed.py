"""Speed and memory in use, each beside a peer in the same run."""

import collections
import functools
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jieba
import pyarrow as pa
import rjieba
import spacy

import spacy_cws
from benchmarks import peers
from benchmarks.accuracy import PAGE
from benchmarks.measuring import fastest, forgetting, msr_lines, run_python
from spacy_cws.learn.recipe import recipe_names
from training.experiment import Experiment
from training.tables import fill, table


def each(function: Callable[[str], Any], lines: list[str]) -> Callable[[], object]:
    return lambda: list(map(function, lines))


def _rate(lines: list[str], seconds: float) -> str:
    return f"{sum(map(len, lines)) / seconds / 1e6:.2f}"


def throughput(data: Path, work: Path) -> None:
    lines, segmenter = msr_lines(data), spacy_cws.load()
    column = pa.array(lines)
    calls = {
        "`cut_arrow`": lambda: segmenter.cut_arrow(column),
        "`cut_batch`": lambda: segmenter.cut_batch(lines),
        "`cut`, line by line": each(segmenter.cut, lines),
        "rjieba": each(rjieba.cut, lines),
    }
    times = fastest(calls, 40, forgetting(data))
    slow = {"jieba": each(jieba.lcut, lines), "spacy-pkuseg": each(peers.pkuseg(data, work), lines)}
    times |= fastest(slow | {"ltp-extension": each(peers.ltp("GSDSimp", data, work), lines)}, 2)
    rows = [
        [name, _rate(lines, seconds), f"{times['rjieba'] / seconds:.2f}"] for name, seconds in times.items()
    ]
    fill(PAGE, "speed", table(["", "Million characters a second", "Times rjieba"], rows))

    rows = []
    for copies in (1, 20):
        longer = pa.array(lines * copies)
        times = fastest({str(n): functools.partial(segmenter.cut_arrow, longer, n) for n in (1, 2)}, 15)
        rows.append([f"{copies * sum(map(len, lines)):,}", f"{times['1'] / times['2']:.2f}"])
    fill(PAGE, "threads", table(["Characters in the column", "`cut_arrow`, two threads against one"], rows))

    with_jieba = spacy.blank("zh", config={"nlp": {"tokenizer": {"segmenter": "jieba"}}})
    pipelines = {"spacy-cws": spacy_cws.blank(), "spaCy's jieba tokenizer": with_jieba}
    times = fastest({name: functools.partial(_consume, nlp, lines) for name, nlp in pipelines.items()}, 7)
    rows = [
        [name, _rate(lines, seconds), f"{max(times.values()) / seconds:.1f}"]
        for name, seconds in times.items()
    ]
    fill(PAGE, "spacy", table(["`nlp(text)`, warm vocabulary", "Million characters a second", "Ratio"], rows))


def _consume(nlp: spacy.Language, lines: list[str]) -> None:
    collections.deque(map(nlp, lines), maxlen=0)


def start_and_memory(data: Path, work: Path) -> None:
    programs = {
        "spacy-cws": "import spacy_cws; spacy_cws.load().cut('我们喜欢音乐')",
        "jieba": "import jieba; jieba.lcut('我们喜欢音乐')",
    }
    runs = [[run_python("-c", code) for code in programs.values()] for _ in range(8)]
    best = dict(zip(programs, map(min, zip(*runs[1:], strict=True)), strict=True))
    with tempfile.TemporaryDirectory() as empty:
        best["spacy-cws, the first run, which compiles"] = run_python(
            "-c", programs["spacy-cws"], NUMBA_CACHE_DIR=empty
        )
    rows = [[name, f"{s:.2f}", f"{s / best['jieba'][0]:.2f}", f"{mb:.0f}"] for name, (s, mb) in best.items()]
    fill(PAGE, "start", table(["A process that cuts one line", "Seconds", "Times jieba's", "Peak MB"], rows))


def large_dictionary(data: Path, work: Path) -> None:
    """A million entries of two to six of the test text's characters."""
    lines, plain, draw, rows = msr_lines(data), spacy_cws.load(), random.Random(0), []
    running = [sign for line in lines for sign in line if sign.isalpha()]
    plain.with_user_dict(["热身"]).cut_batch(lines)
    for label, characters in (("Uniformly", sorted(set(running))), ("By frequency", running)):
        entries = set[str]()
        while len(entries) < 1_000_000:
            entries.add("".join(draw.choices(characters, k=draw.randint(2, 6))))
        (work / "million.txt").write_text("\n".join(sorted(entries)), "utf-8")
        start = time.perf_counter()
        loaded = plain.with_user_dict(work / "million.txt")
        row = [label, f"{time.perf_counter() - start:.1f}"]
        words = [word for line in loaded.cut_batch(lines) for word in line]
        row.append(f"{sum(len(word) for word in words if word in entries) / sum(map(len, words)):.0%}")
        for call in (lambda s: s.cut_batch(lines), lambda s: list(map(s.cut, lines))):
            times = fastest(
                {"plain": functools.partial(call, plain), "loaded": functools.partial(call, loaded)}, 20
            )
            row.append(f"{times['loaded'] / times['plain']:.2f}")
        rows.append(row)
    header = ["Drawn", "Seconds to load", "Text matched", "`cut_batch`, time against none", "`cut`, likewise"]
    fill(PAGE, "dictionary", table(header, rows))


def recipes(data: Path, work: Path) -> None:
    lines, rows = msr_lines(data), []
    for experiment in (Experiment("PKU", recipe) for recipe in recipe_names()):
        experiment.result(data, work)
        model = spacy_cws.load(experiment.folder(work) / "model")
        calls: dict[str, Any] = {
            "batch": functools.partial(model.cut_batch, lines),
            "cut": each(model.cut, lines),
        }
        times = fastest({**calls, "jieba": each(jieba.lcut, lines)}, 2)
        rows.append([f"`{experiment.recipe}`", *(f"{times['jieba'] / times[name]:.1f}" for name in calls)])
    rows.sort(key=lambda row: -float(row[1]))
    fill(
        PAGE,
        "recipes",
        table(["Recipe, trained on PKU", "`cut_batch`, times jieba", "`cut`, times jieba"], rows),
    )
