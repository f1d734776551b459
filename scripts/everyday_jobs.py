"""Print a digest of each everyday job's results, which must be the same on every platform.

It fails if a job imports more than NumPy and safetensors. The text is the sample's, and the test sets of PKU
and CityU too if SPACY_CWS_DATA names a data folder.
"""

import hashlib
import os
import sys
import tempfile
import warnings
from pathlib import Path

import spacy_cws
import spacy_cws.jieba as jieba
import spacy_cws.jieba.analyse
import spacy_cws.jieba.posseg
from spacy_cws.cli import main

ASSETS = Path(__file__).parents[1] / "assets"
ODD_LINES = [
    "𠮷野家😀 ＡＩ https://a.b/c?d=1 3.14% e\u0301 x",
    "",
    "马云2024年5月1日在杭州投资了10亿美元。" * 400,
]
HEAVY_MODULES = {"numba", "scipy", "spacy", "pyarrow", "datasets", "huggingface_hub"}
if sys.platform != "darwin":  # where it loads the kernels
    HEAVY_MODULES.add("llvmlite")
FEW = 300  # lines, for the slower jobs


def read_lines() -> list[str]:
    files = [ASSETS / "sample_train.txt", ASSETS / "sample_dev.txt"]
    if data := os.environ.get("SPACY_CWS_DATA"):
        files += [Path(data, "sighan2005", name) for name in ("pku_test.utf8", "cityu_test.utf8")]
    lines = [line for file in files for line in file.read_text("utf-8-sig").split("\n")]
    return ODD_LINES + [line.replace(" ", "") for line in lines]


def command_output(command: str, lines: list[str], ending: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        text, output = Path(folder, "文本.txt"), Path(folder, f"结果{ending}")
        text.write_bytes("\n".join(lines).encode())
        assert main([command, str(text), "--output", str(output)]) == 0
        return output.read_bytes()


def results(lines: list[str]) -> dict[str, object]:
    segmenter, tagger, finder = spacy_cws.load(), spacy_cws.load_tagger(), spacy_cws.load_ner()
    with_lists = spacy_cws.load("coarse", soft_dict=["云杉苑", "新世纪"], user_dict=["中国人民"])
    return {
        "cut": [segmenter.cut(line) for line in [*lines, "\ud800"]],
        "cut_batch": segmenter.cut_batch(lines, n_threads=2),
        "dictionaries": with_lists.cut_batch(lines),
        "search": [segmenter.cut_for_search(line) for line in lines],
        # The systems' exp and log may differ in the last bit.
        "confidence": [
            [(word, round(p, 2)) for word, p in segmenter.confidence(line)] for line in lines[:FEW]
        ],
        "tag": [tagger.tag(line) for line in lines],
        "find": [[tuple(entity) for entity in found] for found in finder.find_batch(lines)],
        "count_words": list(spacy_cws.count_words(lines).items()),
        "jieba": [(jieba.lcut(line), jieba.lcut_for_search(line)) for line in lines],
        "jieba.posseg": [[tuple(pair) for pair in jieba.posseg.lcut(line)] for line in lines],
        "jieba.analyse": [jieba.analyse.extract_tags(line) for line in lines[:FEW]],
        "spacy-cws segment": command_output("segment", lines, ".txt"),
        "spacy-cws count": command_output("count", lines, ".csv"),
    }


def print_digests() -> None:
    warnings.simplefilter("error", spacy_cws.CWSWarning)
    for job, result in results(read_lines()).items():
        print(hashlib.sha256(ascii(result).encode()).hexdigest()[:16], job)


if __name__ == "__main__":
    print_digests()
    if heavy := HEAVY_MODULES & sys.modules.keys():
        sys.exit(f"The everyday jobs imported {', '.join(sorted(heavy))}")
