"""The README's picture of accuracy against speed, on the GSDSimp test set."""

import functools
from pathlib import Path

import jieba
import rjieba
from matplotlib.figure import Figure

import spacy_cws
from benchmarks import peers
from benchmarks.accuracy import TESTS, f_score
from benchmarks.measuring import fastest, forgetting, msr_lines
from benchmarks.speed import each
from training.experiment import Experiment
from training.tables import ROOT


def draw(data: Path, work: Path) -> None:
    lines, trained = msr_lines(data), Experiment("GSDSimp", "default")
    trained.result(data, work)
    panels = {
        ("Stock models, on GCDT", "GCDT"): {
            "spacy-cws": spacy_cws.load(),
            "jieba": jieba.lcut,
            "rjieba": rjieba.cut,
        },
        ("Trained on the same data, GSDSimp", "GSDSimp"): {
            "spacy-cws": spacy_cws.load(trained.folder(work) / "model"),
            "spacy-pkuseg": peers.pkuseg(data, work),
            "ltp-extension": peers.ltp("GSDSimp", data, work),
        },
    }
    figure = Figure(figsize=(8.4, 2.9), layout="constrained")
    for axes, ((title, test), systems) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        calls = {
            name: functools.partial(s.cut_batch, lines)
            if isinstance(s, spacy_cws.Segmenter)
            else each(s, lines)
            for name, s in systems.items()
        }
        quick = {name: calls.pop(name) for name in sorted(calls.keys() & {"spacy-cws", "rjieba"})}
        times = fastest(quick, 30, forgetting(data)) | fastest(calls, 1)
        for name, system in systems.items():
            is_ours, speed = isinstance(system, spacy_cws.Segmenter), sum(map(len, lines)) / times[name] / 1e6
            point = speed, 100 * f_score(getattr(system, "cut", system), data / TESTS[test])
            axes.scatter(*point, s=70, color="#c0392b" if is_ours else "#5d6d7e", zorder=3)
            axes.annotate(name, point, xytext=(0, 8), textcoords="offset points", ha="center")
        axes.set(title=title, xscale="log", xlim=(0.01, 60), xlabel="million characters a second, one thread")
        axes.set(ylabel="word F", xticks=[0.1, 1, 10], xticklabels=["0.1", "1", "10"])
        axes.margins(y=0.25)
        axes.grid(alpha=0.3)
    (ROOT / "docs" / "images").mkdir(exist_ok=True)
    figure.savefig(ROOT / "docs" / "images" / "accuracy-speed.png", dpi=100)
