"""The accuracy of tags: the embedded taggers beside stock peers, and training beside LTP's perceptron."""

import functools
from collections.abc import Callable, Iterable
from pathlib import Path

import spacy_cws
from benchmarks import labelling_peers as peers
from benchmarks.accuracy import PAGE
from benchmarks.labelled_sets import (
    Gold,
    peoples_daily,
    precision_recall_f,
    spans_of,
    tagged_set,
    word_class,
)
from benchmarks.measuring import run_python
from spacy_cws.corpora.reading import read_tagged_corpus
from training.tables import fill, percent, table

GSD_TRAINING = "tuning/zh_gsdsimp-train.conllu"


def _ours(name: str, universal: bool) -> peers.Label:
    return lambda texts: list(
        map(spans_of, spacy_cws.load_tagger(name).tag_batch(texts, universal=universal))
    )


def _as_classes(label: peers.Label) -> peers.Label:
    return lambda texts: [{(a, b, word_class(tag or "x")) for a, b, tag in spans} for spans in label(texts)]


def stock_taggers(data: Path, work: Path) -> None:
    by_spacy = functools.partial(peers.tags_by_spacy, universal=False)
    own: dict[str, peers.Label] = {"`default`": _ours("default", False), "`zh_core_web_md`": by_spacy}
    universal = {f"`{name}`": _ours(name, True) for name in ("default", "coarse")}
    universal["`zh_core_web_md`"] = functools.partial(peers.tags_by_spacy, universal=True)
    classes = {"`coarse`": _ours("coarse", False), "jieba": peers.by_jieba, "LAC": peers.by_lac}
    trials: dict[str, tuple[list[Gold], dict[str, peers.Label]]] = {
        "A novel, the treebank's tags": (tagged_set(data / "tuning/novel_dev.wordpos"), own),
        "HK, universal": (tagged_set(data / "ud/zh_hk-ud-test.conllu", "upos"), universal),
        "CFL, universal": (tagged_set(data / "ud/zh_cfl-ud-test.conllu", "upos"), universal),
        "People's Daily, classes": (peoples_daily(), {name: _as_classes(f) for name, f in classes.items()}),
    }
    for name in ("HK", "CFL"):
        trials[f"{name}, held-out 20%"] = trials[f"{name}, universal"][0][4::5], universal
    systems = ["`default`", "`coarse`", "jieba", "LAC", "`zh_core_web_md`"]
    rows = []
    for trial, (golds, labels) in trials.items():
        texts = [gold.text for gold in golds]
        scores = {name: precision_recall_f(golds, label(texts))[2] for name, label in labels.items()}
        rows.append([trial, *(percent(scores[name], 1) if name in scores else "" for name in systems)])
    fill(PAGE, "tags", table(["Word and tag F", *systems], rows))


def _accuracy(tag: Callable[[list[str]], Iterable[str]], test: Path) -> str:
    pairs = [
        pair
        for words in read_tagged_corpus(test, tags="upos")
        for pair in zip(tag([word.word for word in words]), (word.tag for word in words), strict=True)
    ]
    return percent(sum(found == gold for found, gold in pairs) / len(pairs), 1)


def trained_beside_ltp(data: Path, work: Path) -> None:
    from ltp_extension.perceptron import POSModel

    source = data / GSD_TRAINING if (data / GSD_TRAINING).exists() else data / "ud/zh_gsdsimp-ud-train.conllu"
    sentences = [
        words for words in read_tagged_corpus(source, tags="upos") if all(word.tag for word in words)
    ]
    corpus, test = work / "gsdsimp-tagged.txt", data / "ud/zh_gsdsimp-ud-test.conllu"
    corpus.write_text(
        "".join(" ".join(f"{w}/{tag}" for w, tag, _ in words) + "\n" for words in sentences), "utf-8"
    )

    def ours(*options: str) -> list[str]:
        command = [
            "-m",
            "spacy_cws",
            "train-tagger",
            corpus,
            "--output",
            work / "tagger",
            "--quiet",
            *options,
        ]
        seconds = min(run_python(*command)[0] for _ in range(2))  # the first run may compile
        tagger = spacy_cws.load_tagger(work / "tagger")
        return [_accuracy(lambda words: (tag for _, tag in tagger.tag_words(words)), test), f"{seconds:.1f}"]

    tags, saved = sorted({word.tag for words in sentences for word in words}), str(work / "ltp-tagger.bin")
    seconds, _ = run_python("-c", peers.LTP_TRAINING.format(tags=tags, corpus=str(corpus), model=saved))
    rows = [
        ["`train-tagger`", *ours()],
        ["`train-tagger`, without word classes", *ours("--set", "training.word_classes=false")],
        ["ltp-extension, 10 passes", _accuracy(POSModel.load(saved).predict, test), f"{seconds:.1f}"],
    ]
    fill(PAGE, "same-data tags", table(["Trained on GSDSimp", "Accuracy on gold words", "Seconds"], rows))
