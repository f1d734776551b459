"""Word F of stock models and of models trained on the same data, calibration, and fine-tuning."""

from pathlib import Path
from typing import Any

import jieba
import rjieba

import spacy_cws
from benchmarks import peers
from spacy_cws import evaluation
from spacy_cws.corpora.reading import read_corpus, sentence_text
from spacy_cws.files.reading import read_lines
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.text.entries import escaped
from training.embedded.gold import cantonese_parts
from training.experiment import CORPORA
from training.tables import ROOT, fill, percent, table

PAGE = ROOT / "docs" / "benchmarks.md"
TESTS = {
    "GCDT": "gcdt/test.txt",
    "PKU": "sighan2005/pku_test_gold.utf8",
    "MSR": "sighan2005/msr_test_gold.utf8",
    "CityU": "sighan2005/cityu_test_gold.utf8",
    "GSDSimp": "ud/zh_gsdsimp-ud-test.conllu",
    "GSD": "ud/zh_gsd-ud-test.conllu",
}


def scores_of(cut: peers.Cut, gold: Path | list[list[str]]) -> dict[str, Any]:
    sentences = read_corpus(gold)
    predicted = [" ".join(cut(sentence_text(words))).split() for words in sentences]
    return evaluation.score(sentences, predicted)


def f_score(cut: peers.Cut, gold: Path | list[list[str]]) -> float:
    return scores_of(cut, gold)["f"]


def stock_models(data: Path, work: Path) -> None:
    systems: dict[str, peers.Cut] = {f"`{name}`": spacy_cws.load(name).cut for name in EMBEDDED_NAMES}
    systems |= {"jieba": jieba.lcut, "rjieba": rjieba.cut, "wapic": peers.wapic()}
    tests: dict[str, Any] = {name: data / path for name, path in TESTS.items()} | {
        "HKCanCor": cantonese_parts(data)[2]
    }
    scores = {name: [scores_of(cut, gold) for gold in tests.values()] for name, cut in systems.items()}
    rows = [[name, *(percent(score["f"], 1) for score in row)] for name, row in scores.items()]
    fill(PAGE, "stock", table(["Word F", *tests], rows))
    rows = [[name, *(f"{score['crossings']:.1f}" for score in row)] for name, row in scores.items()]
    fill(PAGE, "crossings", table(["Crossings", *tests], rows))


def dictionaries(data: Path, work: Path) -> None:
    """A corpus's training words as the dictionary, on its test set."""
    plain, rows = spacy_cws.load(), []
    for corpus in ("PKU", "MSR", "CityU"):
        listed = read_lines(data / f"sighan2005/{corpus.lower()}_training_words.utf8")
        words = [f"{escaped(word.strip())}\t" for word in listed if word.strip()]
        segmenters = plain, plain.with_user_dict(words), plain.with_soft_dict(words)
        scores = [scores_of(segmenter.cut, data / TESTS[corpus]) for segmenter in segmenters]
        rows.append(
            [corpus, *(percent(s["f"], 1) for s in scores), *(f"{s['crossings']:.1f}" for s in scores)]
        )
    kinds = ("none", "`user_dict`", "`soft_dict`")
    fill(
        PAGE,
        "dictionaries",
        table(["", *(f"F, {k}" for k in kinds), *(f"Crossings, {k}" for k in kinds)], rows),
    )


def same_data(data: Path, work: Path) -> None:
    """The baselines. training/papers.py writes the table of our recipes."""
    scores = [percent(f_score(peers.ltp(corpus, data, work), data / TESTS[corpus]), 1) for corpus in CORPORA]
    rows = [["ltp-extension, 10 passes", *scores]]
    rows.append(
        [
            "spacy-pkuseg, 20 passes",
            "",
            "",
            percent(f_score(peers.pkuseg(data, work), data / TESTS["GSDSimp"]), 1),
        ]
    )
    fill(PAGE, "same-data", table(["Baseline", *(f"{corpus} F" for corpus in CORPORA)], rows))


def calibration(data: Path, work: Path) -> None:
    bands = [(0.0, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1.01)]
    rows = []
    for name, test in (("default", "GCDT"), ("gsd", "GSDSimp"), ("default", "PKU")):
        segmenter, outcomes = spacy_cws.load(name), []
        for words in read_corpus(data / TESTS[test]):
            rated = segmenter.confidence(sentence_text(words))
            gold = set(_spans(words))
            outcomes += [
                (p, span in gold) for (_, p), span in zip(rated, _spans([w for w, _ in rated]), strict=True)
            ]
        groups = [[outcome for outcome in outcomes if low <= outcome[0] < high] for low, high in bands]
        means = [[sum(column) / len(group) for column in zip(*group, strict=True)] for group in groups]
        rows.append(
            [f"`{name}` on {test}", *(f"{percent(said, 1)} → {percent(right, 1)}" for said, right in means)]
        )
    fill(
        PAGE,
        "calibration",
        table(["Probability", *(f"{low} to {min(high, 1)}" for low, high in bands)], rows),
    )


def _spans(words: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for word in words:
        spans.append((end, end := end + len("".join(word.split()))))
    return spans


def fine_tuning(data: Path, work: Path) -> None:
    base, rows = spacy_cws.load(), []
    for corpus in ("PKU", "MSR"):
        sentences, tests = (
            read_corpus(data / CORPORA[corpus][0])[:500],
            [data / TESTS[n] for n in (corpus, "GCDT")],
        )
        for option in ("--base default", "--base default --pretrained"):
            tuned = spacy_cws.train(sentences, base=base, pretrained="--pretrained" in option)
            changes = [
                " → ".join(percent(f_score(model.cut, test), 1) for model in (base, tuned)) for test in tests
            ]
            rows.append([corpus, f"`{option}`", *changes])
    fill(PAGE, "fine-tuning", table(["New domain", "Options", "F on its test set", "F on GCDT's"], rows))


def pretrained(data: Path, work: Path) -> None:
    scores = []
    for training, test in CORPORA.values():
        model = spacy_cws.train(data / training, pretrained=True)
        scores.append(percent(f_score(model.cut, data / test), 1))
    fill(PAGE, "pretrained", table(["Word F", *CORPORA], [["`spacy-cws train --pretrained`", *scores]]))
