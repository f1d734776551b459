"""`count` beside a script of rjieba and Counter, and `terms`: python -m benchmarks.counting DATA

The text is the open raw text, as many times over as the size needs. So that it is not easier than a real text
of that size, each copy after the first has two neighbouring characters swapped in every sentence, which
brings new sentences and new rare words.
"""

import argparse
import random
import re
from pathlib import Path

from benchmarks.measuring import run_python
from spacy_cws.files.reading import read_lines
from training.tables import ROOT, fill, table

CHARACTERS = 100_000_000
_SENTENCE = re.compile("[^。！？；\n]{4,}")
_TERMS = "人工智能 大数据 云计算 区块链 物联网 数字化 电子商务 新能源 环境保护 知识产权 创新 风险 可能"
_COMMANDS = (
    "count --threads 1",
    "count --threads 2",
    "count --only terms.txt --wide --threads 1",
    "count --negations --threads 1",
    "terms --threads 1",
    "terms --threads 2",
)
_RJIEBA_COUNTER = """
import collections, csv, rjieba, sys
counts = collections.Counter()
with open(sys.argv[1], encoding="utf-8") as lines:
    for line in lines:
        counts.update(rjieba.cut(line))
with open(sys.argv[2], "w", encoding="utf-8", newline="") as out:
    csv.writer(out).writerows(counts.most_common())
"""


def _write_text(data: Path, target: Path, n_characters: int) -> None:
    draw = random.Random(0)
    lines = [line + "\n" for path in sorted((data / "raw").glob("*.txt*")) for line in read_lines(path)]
    draw.shuffle(lines)

    def swapped(found: re.Match[str]) -> str:
        sentence, k = found[0], draw.randrange(len(found[0]) - 1)
        return sentence[:k] + sentence[k + 1] + sentence[k] + sentence[k + 2 :]

    whole = "".join(lines)
    with target.open("w", encoding="utf-8") as file:
        for start in range(0, n_characters, len(whole)):
            copy = whole[: n_characters - start]
            file.write(_SENTENCE.sub(swapped, copy) if start else copy)


def measure(data: Path, work: Path, n_characters: int, rounds: int) -> str:
    large, small, output = work / "counted-large.txt", work / "counted-small.txt", work / "counted.csv"
    terms = work / "counted-terms.txt"
    terms.write_text("\n".join(_TERMS.split()), "utf-8")
    _write_text(data, large, n_characters)
    _write_text(data, small, n_characters // 10)

    def run(name: str, source: Path) -> tuple[float, float]:
        if "rjieba" in name:
            return run_python("-c", _RJIEBA_COUNTER, source, output)
        arguments = [terms if part == "terms.txt" else part for part in name.strip("`").split()]
        return run_python("-m", "spacy_cws", *arguments, source, "-o", output)

    names = ["A script of rjieba and `Counter`", *(f"`{command}`" for command in _COMMANDS)]
    for name in names[1:]:  # which fills the cache
        run(name, small)
    runs = [
        {(name, size): run(name, size) for name in names for size in (large, small)} for _ in range(rounds)
    ]
    best = {key: min(one[key] for one in runs) for key in runs[0]}
    rows = []
    for name in names:
        seconds, megabytes = best[name, large]
        speeds = [seconds, n_characters / seconds / 1e6, best[names[0], large][0] / seconds]
        growth = seconds / best[name, small][0]
        rows.append([name, *(f"{value:.1f}" for value in speeds), f"{megabytes:.0f}", f"{growth:.1f}"])
    header = [f"{n_characters / 1e6:g} million characters", "Seconds", "Million characters a second"]
    return table([*header, "Times as fast", "Peak MB", "Time against a tenth of the text"], rows)


def counting(data: Path, work: Path) -> None:
    fill(ROOT / "docs" / "benchmarks.md", "counting", measure(data, work, CHARACTERS, rounds=2))


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the table for a text of any size.")
    parser.add_argument("data", type=Path)
    parser.add_argument("--characters", type=int, default=CHARACTERS)
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--work", type=Path, default=ROOT / "work", help="the texts are written here")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    print(measure(options.data, options.work, options.characters, options.rounds))


if __name__ == "__main__":
    main()
