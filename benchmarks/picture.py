"""The README's picture of accuracy against speed. It shows the very speeds of the table."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.accuracy import TESTS, scores_of
from benchmarks.peers import Cut
from training.tables import ROOT

_OURS = "`cut_batch`"


def draw(systems: Mapping[str, tuple[float, Cut]], data: Path) -> None:
    """Each system has its millions of characters a second, and the function that cuts."""
    figure = Figure(figsize=(8.4, 2.9), layout="constrained")
    for axes, test in zip(figure.subplots(1, 2), ("GCDT", "PKU"), strict=True):
        for name, (speed, cut) in systems.items():
            point = speed, 100 * scores_of(cut, data / TESTS[test])["f"]
            label = f"spacy-cws {name}" if name == _OURS else name
            axes.scatter(*point, s=70, color="#c0392b" if name == _OURS else "#5d6d7e", zorder=3)
            axes.annotate(
                label.replace("`", ""), point, xytext=(0, 8), textcoords="offset points", ha="center"
            )
        axes.set(title=f"Stock models on {test}", xscale="log", xlim=(0.08, 90), ylabel="word F")
        axes.set(
            xlabel="million characters a second, one thread",
            xticks=[0.1, 1, 10],
            xticklabels=["0.1", "1", "10"],
        )
        axes.margins(y=0.25)
        axes.grid(alpha=0.3)
    figure.savefig(ROOT / "docs" / "images" / "accuracy-speed.png", dpi=100)
