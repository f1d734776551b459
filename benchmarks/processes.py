"""Whole processes beside their peers: starting, and the command line from file to file."""

import tempfile
from pathlib import Path

from benchmarks.accuracy import PAGE
from benchmarks.measuring import msr_lines, run_python
from spacy_cws.corpora.reading import read_corpus, sentence_text
from training.experiment import CORPORA
from training.tables import fill, table

_OURS = "import spacy_cws; s = spacy_cws.load(); s.cut(text); s.cut_batch([text]); s.spans(text)"
_PEERS = {"jieba": "import jieba; jieba.lcut(text)", "rjieba": "import rjieba; rjieba.cut(text)"}
_LABELLING = {
    "`tag`": "import spacy_cws; spacy_cws.load_tagger().tag(text)",
    "`find`": "import spacy_cws; spacy_cws.load_ner().find(text)",
}
_TAGGING_PEERS = {"`jieba.posseg`": "import jieba.posseg; jieba.posseg.lcut(text)"}
_RJIEBA_FILE = """
import rjieba, sys
with open(sys.argv[1], encoding="utf-8") as lines, open(sys.argv[2], "w", encoding="utf-8") as out:
    out.writelines(" ".join(rjieba.cut(line[:-1])) + "\\n" for line in lines)
"""
_CHARACTERS = 20_000_000


def _start_table(data: Path, ours: dict[str, str], peers: dict[str, str]) -> str:
    """Against the first peer. A first run needs an installation without the tables of `compile`."""

    def run(code: str, **environment: str) -> tuple[float, float]:
        return run_python("-c", f"text = {msr_lines(data)[0]!r}; {code}", **environment)

    def both_runs(code: str) -> list[tuple[float, float]]:
        with tempfile.TemporaryDirectory() as empty:
            return [run(code, SPACY_CWS_CACHE=empty, NUMBA_CACHE_DIR=empty), run(code)]

    names = [f"{name}, {when}" for name in ours for when in ("the first run", "later runs")]
    names += [f"{peer}, later runs" for peer in peers]
    rounds = [
        [*(r for code in ours.values() for r in both_runs(code)), *map(run, peers.values())] for _ in range(6)
    ]
    best = dict(zip(names, map(min, zip(*rounds[1:], strict=True)), strict=True))
    seconds, megabytes = best[names[2 * len(ours)]]
    rows = [
        [name, f"{s:.2f}", f"{s / seconds:.2f}", f"{mb:.0f}", f"{mb / megabytes:.2f}"]
        for name, (s, mb) in best.items()
    ]
    return table(["", "Seconds", "Against jieba's", "Peak MB", "Against jieba's"], rows)


def start_and_memory(data: Path, work: Path) -> None:
    fill(PAGE, "start", _start_table(data, {"spacy-cws": _OURS}, _PEERS))
    fill(PAGE, "labelling start", _start_table(data, _LABELLING, _TAGGING_PEERS))


def command_line(data: Path, work: Path) -> None:
    sentences = read_corpus([data / CORPORA[name][0] for name in ("PKU", "MSR")])
    text = "".join(sentence_text(words) + "\n" for words in sentences)
    source, target = work / "large-input.txt", work / "large-output.txt"
    source.write_text((text * (_CHARACTERS // len(text) + 1))[:_CHARACTERS] + "\n", "utf-8")
    segment = ["-m", "spacy_cws", "segment", source, "-o", target, "--threads"]
    commands: dict[str, list] = {
        "A plain rjieba script": ["-c", _RJIEBA_FILE, source, target],
        "`spacy-cws segment`": [*segment, 1],
        "`spacy-cws segment --threads 2`": [*segment, 2],
    }
    rounds = [[run_python(*command)[0] for command in commands.values()] for _ in range(3)]
    times = list(map(min, zip(*rounds, strict=True)))
    rows = [[name, f"{s:.2f}", f"{times[0] / s:.2f}"] for name, s in zip(commands, times, strict=True)]
    fill(
        PAGE, "command-line", table(["20 million characters, file to file", "Seconds", "Times as fast"], rows)
    )
