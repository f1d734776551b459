"""Rebuild the two embedded models from open data: python -m training.build_embedded DATA

Each learns one standard, with the other as an auxiliary one, and jieba's word list as features. The
settings were chosen with the development sets held out; the final models learn from those too.
"""

import argparse
import dataclasses
import importlib.util
from pathlib import Path
from typing import Any

import spacy_cws
from spacy_cws.corpora.reading import read_corpus
from spacy_cws.files.reading import read_lines
from spacy_cws.pipeline.language import save_pipeline
from spacy_cws.segmenter import contents_of
from spacy_cws.storage.directory import EMBEDDED
from spacy_cws.text.alphabet import standard_folds
from training.tables import fill, percent, table

# HK and CFL are published as test sets only. No score of ours is measured on them.
TREEBANK = ["gcdt/train.txt", "gcdt/dev.txt", "ud/zh_hk-ud-test.conllu", "ud/zh_cfl-ud-test.conllu"]
GSD = ["ud/zh_gsdsimp-ud-train.conllu", "ud/zh_gsdsimp-ud-dev.conllu"]
LIGHT_VERBS = "有没无在令"
CREDITS = """\
GCDT, without its wikiHow documents: Peng, Liu and Zeldes 2022; Apache-2.0
UD Chinese-HK: Gerdes, Lee, Leung and Wong; CC BY-SA 4.0
UD Chinese-CFL: Lee, Leung and Li; CC BY-SA 4.0
UD Chinese-GSDSimp: Qi and Yasuoka, after GSD by Shen, McDonald, Zeman and Qi; CC BY-SA 4.0
jieba's word list, which merges Sogou's open 2006 lexicon: Copyright 2013 Sun Junyi; MIT
OpenCC's character tables: Carbo Kuo and contributors; Apache-2.0"""


@dataclasses.dataclass(frozen=True)
class Plan:
    description: str
    corpus: list[str]
    auxiliary: list[str]
    settings: dict[str, Any]
    tests: dict[str, str]


PLANS = {
    "default": Plan(
        "Modern Chinese in both scripts, by the Penn Chinese Treebank's guidelines",
        TREEBANK,
        GSD,
        {"trainer.damping": 20.0, "trainer.margin": 8.0, "trainer.dropout": 0.2},
        {
            "GCDT test": "gcdt/test.txt",
            "PKU test": "sighan2005/pku_test_gold.utf8",
            "CityU test": "sighan2005/cityu_test_gold.utf8",
        },
    ),
    "gsd": Plan(
        "Modern Chinese in both scripts, by the Universal Dependencies GSD standard",
        GSD,
        TREEBANK,
        {"trainer.damping": 10.0, "trainer.margin": 4.0, "trainer.dropout": 0.1},
        {"GSDSimp test": "ud/zh_gsdsimp-ud-test.conllu", "GSD test": "ud/zh_gsd-ud-test.conllu"},
    ),
}


def jieba_words() -> Path:
    spec = importlib.util.find_spec("jieba")
    if not spec or not spec.origin:
        raise SystemExit('The word list comes with jieba: pip install ".[bench]"')
    return Path(spec.origin).with_name("dict.txt")


def with_verb_objects(path: Path) -> list[list[str]]:
    """HK and CFL cut verb-object words such as 下雨 and 开车 in two. Join those that jieba lists."""
    simplified = dict(standard_folds().tolist())
    known = {line.split()[0] for line in read_lines(jieba_words())}
    sentences: list[list[str]] = []
    previous: list[str] = []
    for row in (line.split("\t") for line in read_lines(path) if line.partition("\t")[0].isdigit()):
        if row[0] == "1":
            sentences.append([])
        elif (previous[3], row[3], row[6]) == ("VERB", "NOUN", previous[0]) and row[7] in (
            "obj",
            "compound:vo",
        ):
            pair = (previous[1] + row[1]).translate(simplified)
            if len(pair) == 2 and pair in known and pair[0] not in LIGHT_VERBS:
                row[1] = sentences[-1].pop() + row[1]
        sentences[-1].append(row[1])
        previous = row
    return sentences


def sentences_of(data: Path, paths: list[str]) -> list[list[str]]:
    readers = [with_verb_objects if "_hk-" in path or "_cfl-" in path else read_corpus for path in paths]
    return [words for read, path in zip(readers, paths, strict=True) for words in read(data / path)]


def build(name: str, plan: Plan, data: Path) -> list[dict[str, Any]]:
    settings = {"trainer.passes": 10, "trainer.patience": 10, "training.prune": 0.1, **plan.settings}
    settings |= {"meta.name": f"cws_{name}", "meta.description": plan.description, "rules.dashes": True}
    settings |= {"meta.license": "CC-BY-SA-4.0", "meta.credits": CREDITS}
    trained = spacy_cws.train(
        sentences_of(data, plan.corpus),
        auxiliary=sentences_of(data, plan.auxiliary),
        lexicon=jieba_words(),
        settings=settings,
        progress=True,
    )
    scores = [
        {"data": label, "f": round(spacy_cws.evaluate(trained, data / path)["f"], 4)}
        for label, path in plan.tests.items()
        if (data / path).exists()
    ]
    contents = dataclasses.replace(contents_of(trained), meta=contents_of(trained).meta | {"scores": scores})
    save_pipeline(spacy_cws.Segmenter(contents), EMBEDDED / name, compress=True)
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with gcdt/ and ud/")
    data = parser.parse_args().data
    rows = [
        (f"`{name}`", s["data"], percent(s["f"]))
        for name, plan in PLANS.items()
        for s in build(name, plan, data)
    ]
    fill(EMBEDDED.parent / "README.md", "scores", table(["Model", "Test set", "Word F"], rows))


if __name__ == "__main__":
    main()
