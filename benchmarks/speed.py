"""Speed and memory in use, each beside a peer in the same run."""

import collections
import functools
import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jieba
import pyarrow as pa
import rjieba
import spacy

import spacy_cws
from benchmarks import labelling_peers, peers, picture
from benchmarks.accuracy import PAGE
from benchmarks.measuring import fastest, forgetting, msr_lines
from spacy_cws.learn.segmenting.recipe import recipe_names
from training.embedded.word_lists import counted_words, jieba_file
from training.experiment import Experiment
from training.tables import fill, table


def each(function: Callable[[str], Any], lines: list[str]) -> Callable[[], object]:
    return lambda: list(map(function, lines))


def _rate(lines: list[str], seconds: float) -> str:
    return f"{sum(map(len, lines)) / seconds / 1e6:.2f}"


def throughput(data: Path, work: Path) -> None:
    lines, segmenter = msr_lines(data), spacy_cws.load()
    column = pa.array(lines)
    theirs = {
        f"`rjieba.{name}`": each(getattr(rjieba, name), lines)
        for name in ("cut", "tokenize", "cut_for_search")
    }
    ours = {
        "`cut_arrow`": (lambda: segmenter.cut_arrow(column), "`rjieba.cut`"),
        "`cut_batch`": (lambda: segmenter.cut_batch(lines), "`rjieba.cut`"),
        "`cut`": (each(segmenter.cut, lines), "`rjieba.cut`"),
        "`spans`": (each(segmenter.spans, lines), "`rjieba.tokenize`"),
        "`cut_for_search`": (each(segmenter.cut_for_search, lines), "`rjieba.cut_for_search`"),
        "`cut_for_search`, overlapping": (
            each(functools.partial(segmenter.cut_for_search, overlapping=True), lines),
            "`rjieba.cut_for_search`",
        ),
        "`confidence`": (each(segmenter.confidence, lines), "`rjieba.cut`"),
    }
    times = fastest(theirs | {name: call for name, (call, _) in ours.items()}, 40, forgetting(data))
    slow = {"`jieba.lcut`": each(jieba.lcut, lines), "wapic": each(peers.wapic(), lines)}
    times |= fastest(slow, 2)
    beside = {name: peer for name, (_, peer) in ours.items()} | dict.fromkeys(
        ["`rjieba.cut`", *slow], "`rjieba.cut`"
    )
    rows = [
        [name, _rate(lines, times[name]), f"{times[peer] / times[name]:.2f}", peer]
        for name, peer in beside.items()
    ]
    fill(PAGE, "speed", table(["Call", "Million characters a second", "Times as fast", "Baseline"], rows))
    points = {
        "`cut_batch`": segmenter.cut,
        "`rjieba.cut`": rjieba.cut,
        "`jieba.lcut`": jieba.lcut,
        "wapic": peers.wapic(),
    }
    picture.draw({name: (float(_rate(lines, times[name])), cut) for name, cut in points.items()}, data)


def labelling(data: Path, work: Path) -> None:
    lines, finder = msr_lines(data), spacy_cws.load_ner()
    taggers, column = {name: spacy_cws.load_tagger(name) for name in ("default", "coarse")}, pa.array(lines)
    calls: dict[str, Callable[[], object]] = {}
    for name, tagger in taggers.items():
        calls[f"`tag` of `{name}`"] = each(tagger.tag, lines)
        calls[f"`tag_batch` of `{name}`"] = functools.partial(tagger.tag_batch, lines)
    calls["`tag_arrow` of `default`"] = functools.partial(taggers["default"].tag_arrow, column)
    calls |= {"`find`": each(finder.find, lines), "`find_batch`": functools.partial(finder.find_batch, lines)}
    calls["`rjieba.tag`"] = each(rjieba.tag, lines)
    times, few = fastest(calls, 40, forgetting(data, *taggers.values())), lines[::10]
    slow = {
        "`jieba.posseg`": labelling_peers.by_jieba,
        "`zh_core_web_md`, entities": labelling_peers.entities_by_spacy,
    }
    for name, seconds in fastest({name: functools.partial(f, few) for name, f in slow.items()}, 1).items():
        times[name] = seconds * sum(map(len, lines)) / sum(map(len, few))
    rows = [[name, _rate(lines, s), f"{times['`rjieba.tag`'] / s:.3g}"] for name, s in times.items()]
    fill(PAGE, "labelling speed", table(["Call", "Million characters a second", "Times `rjieba.tag`"], rows))


def threads(data: Path, work: Path) -> None:
    lines, segmenter = msr_lines(data), spacy_cws.load()
    rows = []
    for copies in (1, 20):
        longer = pa.array(lines * copies)
        times = fastest({str(n): functools.partial(segmenter.cut_arrow, longer, n) for n in (1, 2)}, 15)
        rows.append([f"{copies * sum(map(len, lines)):,}", f"{times['1'] / times['2']:.2f}"])
    fill(PAGE, "threads", table(["Characters in the column", "`cut_arrow`, two threads against one"], rows))


def _consume(nlp: spacy.Language, lines: list[str]) -> None:
    collections.deque(map(nlp, lines), maxlen=0)


def in_spacy(data: Path, work: Path) -> None:
    lines, config = msr_lines(data), {"nlp": {"tokenizer": {"segmenter": "jieba"}}}
    makers = {"ours": spacy_cws.blank, "theirs": lambda: spacy.blank("zh", config=config)}
    warm = fastest({name: functools.partial(_consume, make(), lines) for name, make in makers.items()}, 15)
    unused = {name: [make() for _ in range(3)] for name, make in makers.items()}
    new = fastest({name: lambda name=name: _consume(unused[name].pop(), lines) for name in makers}, 2)  # type: ignore[misc]
    rows = [
        [
            label,
            _rate(lines, times["ours"]),
            _rate(lines, times["theirs"]),
            f"{times['theirs'] / times['ours']:.1f}",
        ]
        for label, times in (("Has seen the words", warm), ("Is new", new))
    ]
    fill(
        PAGE,
        "spacy",
        table(["The vocabulary", "spacy-cws", "spaCy's jieba tokenizer", "Times as fast"], rows),
    )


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
    header = [
        "Drawn",
        "Seconds to load",
        "Text matched",
        "`cut_batch`, time against none",
        "`cut`, time against none",
    ]
    fill(PAGE, "dictionary", table(header, rows))


def soft_dictionary(data: Path, work: Path) -> None:
    lines, plain = msr_lines(data), spacy_cws.load()
    listed = [word for word, _ in sorted(counted_words(jieba_file()), key=lambda pair: -pair[1])]
    choices = {
        "Drawn at random": random.Random(0).sample(listed, 100_000),
        "The most frequent": listed[:100_000],
    }
    segmenters = {"none": plain} | {label: plain.with_soft_dict(words) for label, words in choices.items()}
    times = fastest(
        {k: functools.partial(s.cut_batch, lines) for k, s in segmenters.items()}, 40, forgetting(data)
    )
    rows = [[label, f"{times[label] / times['none']:.2f}"] for label in choices]
    fill(PAGE, "soft-speed", table(["100,000 of jieba's words", "`cut_batch`, time against none"], rows))


def recipes(data: Path, work: Path) -> None:
    lines, rows = msr_lines(data), []
    for experiment in (Experiment("PKU", recipe) for recipe in recipe_names()):
        experiment.result(data, work)
        model = spacy_cws.load(experiment.folder(work) / "model")
        calls: dict[str, Any] = {
            "batch": functools.partial(model.cut_batch, lines),
            "cut": each(model.cut, lines),
        }
        times = fastest({**calls, "rjieba": each(rjieba.cut, lines)}, 15)
        ratios = [*(times["rjieba"] / times[name] for name in calls), times["batch"] / times["cut"]]
        rows.append([f"`{experiment.recipe}`", *(f"{ratio:.2f}" for ratio in ratios)])
    rows.sort(key=lambda row: -float(row[1]))
    fill(
        PAGE,
        "recipes",
        table(
            [
                "Recipe, trained on PKU",
                "`cut_batch`, times rjieba",
                "`cut`, times rjieba",
                "`cut`, times `cut_batch`",
            ],
            rows,
        ),
    )
