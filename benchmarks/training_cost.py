"""The time and memory of training, as whole processes."""

import random
import tempfile
from pathlib import Path

from benchmarks import peers
from benchmarks.accuracy import PAGE
from benchmarks.measuring import run_python
from spacy_cws.corpora.reading import read_corpus
from training.experiment import CORPORA
from training.tables import ROOT, fill, table


def _train(corpus: Path, *options: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as output:
        return run_python("-m", "spacy_cws", "train", corpus, "--output", output, *options)


def beside_ltp(data: Path, work: Path) -> None:
    corpus = peers.plain_copy(data / CORPORA["PKU"][0], work)
    _train(ROOT / "assets" / "sample_train.txt", "--dev", str(ROOT / "assets" / "sample_dev.txt"))  # compiles
    theirs = run_python("-c", peers.LTP_TRAINING.format(corpus=str(corpus)))
    runs = {"`spacy-cws train`": _train(corpus), "ltp-extension, 10 passes": theirs}
    rows = [[name, f"{s:.1f}", f"{theirs[0] / s:.1f}", f"{mb:,.0f}"] for name, (s, mb) in runs.items()]
    fill(PAGE, "training", table(["Training on PKU", "Seconds", "Times as fast", "Peak MB"], rows))


def growth(data: Path, work: Path) -> None:
    """Copies of PKU, each with a twentieth of its characters swapped, so that the vocabulary grows."""
    text = "".join(" ".join(words) + "\n" for words in read_corpus(data / CORPORA["PKU"][0]))
    han, draw, rows = sorted(sign for sign in set(text) if "一" <= sign <= "鿿"), random.Random(0), []
    for copies in (1, 3, 10):
        swaps = [draw.sample(han, len(han) // 20) for _ in range(copies)]
        changed = (text.translate(dict(zip(map(ord, swap), swap[::-1], strict=True))) for swap in swaps)
        (work / "large.txt").write_text("".join(changed), "utf-8")
        seconds, megabytes = _train(work / "large.txt", "--set", "training.holdout=0")
        rows.append(
            [
                copies,
                f"{copies * len(''.join(text.split())) / 1e6:.1f}",
                f"{seconds:.0f}",
                f"{megabytes:,.0f}",
            ]
        )
    fill(PAGE, "growth", table(["Times PKU", "Million characters", "Seconds for 10 passes", "Peak MB"], rows))
