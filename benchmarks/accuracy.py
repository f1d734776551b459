"""Word F of stock models and of models trained on the same data, calibration, and fine-tuning."""

from pathlib import Path

import jieba
import rjieba

import spacy_cws
from benchmarks import peers
from spacy_cws import evaluation
from spacy_cws.corpora.reading import read_corpus, sentence_text
from training.experiment import CORPORA, Experiment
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


def f_score(cut: peers.Cut, gold: Path | list[list[str]]) -> float:
    sentences = read_corpus(gold)
    predicted = [" ".join(cut(sentence_text(words))).split() for words in sentences]
    return evaluation.score(sentences, predicted)["f"]


def stock_models(data: Path, work: Path) -> None:
    systems = {f"spacy-cws `{name}`": spacy_cws.load(name).cut for name in ("default", "gsd")}
    peers_too: dict[str, peers.Cut] = {**systems, "jieba": jieba.lcut, "rjieba": rjieba.cut}
    rows = [
        [name, *(percent(f_score(cut, data / path), 1) for path in TESTS.values())]
        for name, cut in peers_too.items()
    ]
    fill(PAGE, "stock", table(["", *TESTS], rows))


def same_data(data: Path, work: Path) -> None:
    rows = [
        [
            f"spacy-cws, recipe `{recipe}`",
            *(percent(Experiment(c, recipe).result(data, work)["f"], 1) for c in CORPORA),
        ]
        for recipe in ("default", "best")
    ]
    scores = [percent(f_score(peers.ltp(corpus, data, work), data / TESTS[corpus]), 1) for corpus in CORPORA]
    rows.append(["ltp-extension, 10 passes", *scores])
    rows.append(
        [
            "spacy-pkuseg, 20 passes",
            "",
            "",
            percent(f_score(peers.pkuseg(data, work), data / TESTS["GSDSimp"]), 1),
        ]
    )
    fill(PAGE, "same-data", table(["", *CORPORA], rows))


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
        for retention in (1, 0):
            tuned = spacy_cws.train(sentences, base=base, settings={"training.retention": retention})
            changes = [
                " → ".join(percent(f_score(model.cut, test), 1) for model in (base, tuned)) for test in tests
            ]
            rows.append([corpus, retention, *changes])
    fill(PAGE, "fine-tuning", table(["New domain", "`retention`", "F on its test set", "F on GCDT's"], rows))
