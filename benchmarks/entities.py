"""The accuracy of entities: the embedded model beside stock peers, and training on a corpus."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import spacy_cws
from benchmarks import labelling_peers as peers
from benchmarks.accuracy import PAGE
from benchmarks.labelled_sets import Span, entity_set, precision_recall_f
from training.tables import fill, percent, table

SETS = {
    "News": "tuning/news_ner_dev.bio",
    "Weibo": "tuning/weibo_ner_dev.conll",
    "GSDSimp": "ner/zh_gsdsimp-ud-test.iob2",
}
_NAMES = {"nr": "PERSON", "nrt": "PERSON", "nrfg": "PERSON", "PER": "PERSON", "PERSON": "PERSON"}
_NAMES |= {"ns": "LOC", "LOC": "LOC", "GPE": "LOC", "FAC": "LOC", "nt": "ORG", "ORG": "ORG"}
_DATES = {"DATE": "DATE", "TIME": "DATE"}


def _by(finder: spacy_cws.EntityFinder) -> peers.Label:
    return lambda texts: [{(e.start, e.end, e.label) for e in found} for found in finder.find_batch(texts)]


def _only(labels: Mapping[str, str], found: Iterable[set[Span]]) -> list[set[Span]]:
    return [{(a, b, labels[label]) for a, b, label in spans if label in labels} for spans in found]


def _date_agreement(ours: Sequence[set[Span]], lac: Sequence[set[Span]], spacy: Sequence[set[Span]]) -> None:
    n_ours = same = touching = n_agreed = found = 0
    for own, first, second in zip(ours, lac, spacy, strict=True):
        n_ours, same = n_ours + len(own), same + len(own & (first | second))
        touching += sum(any(a < end and start < b for a, b, _ in first | second) for start, end, _ in own)
        n_agreed, found = n_agreed + len(first & second), found + len(own & first & second)
    rows = [
        ["Our dates that are exactly those of a teacher", percent(same / n_ours, 1)],
        ["Our dates that overlap those of a teacher", percent(touching / n_ours, 1)],
        ["Dates that both teachers mark alike, and that we find exactly", percent(found / n_agreed, 1)],
    ]
    fill(PAGE, "dates", table(["On the news", "Percent"], rows))


def stock_finders(data: Path, work: Path) -> None:
    systems = {"spacy-cws": _by(spacy_cws.load_ner()), "jieba": peers.by_jieba, "LAC": peers.by_lac}
    systems["`zh_core_web_md`"] = peers.entities_by_spacy
    rows = []
    for name, path in SETS.items():
        golds = entity_set(data / path)
        found = [label([gold.text for gold in golds]) for label in systems.values()]
        scores = [precision_recall_f(golds, _only(_NAMES, spans)) for spans in found]
        rows.append([name, *("{2} ({0}, {1})".format(*(percent(x, 1) for x in score)) for score in scores)])
        if name == "News":
            _date_agreement(*(_only(_DATES, found[k]) for k in (0, 2, 3)))
    fill(PAGE, "entities", table(["F (precision, recall)", *systems], rows))


def trained(data: Path, work: Path) -> None:
    golds, rows = entity_set(data / SETS["GSDSimp"]), []
    for label, uses_list in (("`train-ner`", True), ("`train-ner`, without word classes", False)):
        settings = {"training.word_classes": uses_list}
        finder = spacy_cws.train_ner(data / "ner/zh_gsdsimp-ud-train.iob2", settings=settings)
        found = _only(_NAMES, _by(finder)([gold.text for gold in golds]))
        rows.append([label, *(percent(score, 1) for score in precision_recall_f(golds, found))])
    fill(PAGE, "same-data entities", table(["Trained on GSDSimp", "Precision", "Recall", "F"], rows))
