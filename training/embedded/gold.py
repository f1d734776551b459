"""The text that people segmented, by standard: its training and its development sentences."""

import re
from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

from spacy_cws.corpora.reading import read_corpus
from spacy_cws.files.reading import read_lines
from training.embedded.script import simplified

Sentences = list[list[str]]

STANDARDS = ("treebank", "gsd", "cantonese")
CANTONESE = re.compile("[嘅咗喺唔佢啲冇嚟哋嘢咁噉乜嗰㗎睇搵]")
_LIGHT_VERBS = "有没无在令"
_BRACKETS = {"-LSB-": "[", "-RSB-": "]", "-LRB-": "(", "-RRB-": ")"}
_WIDE_PUNCTUATION = {",": "，", ".": "。", "?": "？", "!": "！"}


class Splits(NamedTuple):
    train: Sentences
    dev: Sentences


def with_verb_objects(path: Path, known: Container[str]) -> Sentences:
    """UD's HK and CFL cut verb-object words such as 下雨 and 开车 in two. Join those that are known."""
    sentences: Sentences = []
    previous: list[str] = []
    for row in (line.split("\t") for line in read_lines(path) if line.partition("\t")[0].isdigit()):
        is_object = row[7] in ("obj", "compound:vo")
        if row[0] == "1":
            sentences.append([])
        elif is_object and (previous[3], row[3], row[6]) == ("VERB", "NOUN", previous[0]):
            pair = simplified(previous[1] + row[1])
            if len(pair) == 2 and pair in known and pair[0] not in _LIGHT_VERBS:
                row[1] = sentences[-1].pop() + row[1]
        sentences[-1].append(row[1])
        previous = row
    return sentences


def _respelled(sentences: Sentences, spellings: dict[str, str]) -> Sentences:
    return [[spellings.get(word, word) for word in words] for words in sentences]


def cantonese_parts(data: Path) -> tuple[Sentences, Sentences, Sentences]:
    """HKCanCor has no official split. In the file's order: 85% to train on, 5% to tune on, 10% to test on."""
    lines = read_lines(data / "cantonese/hkcancor.txt.gz")
    tagged = filter(None, map(str.split, lines))
    sentences = _respelled(
        [[pair.rpartition("/")[0] for pair in pairs] for pairs in tagged], _WIDE_PUNCTUATION
    )
    dev, test = len(sentences) * 85 // 100, len(sentences) * 90 // 100
    return sentences[:dev], sentences[dev:test], sentences[test:]


def read_gold(data: Path, known: Container[str]) -> dict[str, Splits]:
    """HK and CFL are published as test sets only. No score of ours is measured on them."""
    train, dev = (_respelled(read_corpus(data / f"gcdt/{part}.txt"), _BRACKETS) for part in ("train", "dev"))
    for name in ("hk", "cfl"):
        train += with_verb_objects(data / f"ud/zh_{name}-ud-test.conllu", known)
    return {
        "treebank": Splits(train, dev),
        "gsd": Splits(*(read_corpus(data / f"ud/zh_gsdsimp-ud-{part}.conllu") for part in ("train", "dev"))),
        "cantonese": Splits(*cantonese_parts(data)[:2]),
    }
