"""Quick accuracy floors. They need the data folder."""

import pytest

import spacy_cws
from benchmarks.labelled_sets import entity_set, precision_recall_f, spans_of, tagged_set

GSD_SIMPLIFIED = "ud/zh_gsdsimp-ud-test.conllu"


def present(file):
    if not file.exists():
        pytest.skip(f"The data folder lacks {file.name}, which no workflow fetches")
    return file


@pytest.mark.parametrize(
    "model, gold, floor",
    [
        ("default", "gcdt/test.txt", 0.962),
        ("default", "sighan2005/pku_test_gold.utf8", 0.911),
        ("default", "sighan2005/cityu_test_gold.utf8", 0.907),
        ("coarse", "sighan2005/pku_test_gold.utf8", 0.915),
        ("coarse", "sighan2005/msr_test_gold.utf8", 0.878),
        ("gsd", GSD_SIMPLIFIED, 0.968),
        ("gsd", "ud/zh_gsd-ud-test.conllu", 0.968),
    ],
)
def test_the_embedded_models(data_dir, model, gold, floor):
    assert spacy_cws.evaluate(spacy_cws.load(model), data_dir / gold)["f"] >= floor


@pytest.mark.filterwarnings("ignore::spacy_cws.CWSWarning")
@pytest.mark.parametrize(
    "recipe, corpus, gold, floor",
    [
        ("default", "sighan2005/pku_training.utf8", "sighan2005/pku_test_gold.utf8", 0.957),
        ("default", "ud/zh_gsdsimp-ud-train.conllu", GSD_SIMPLIFIED, 0.943),
        ("best", "ud/zh_gsdsimp-ud-train.conllu", GSD_SIMPLIFIED, 0.95),
    ],
)
def test_the_closed_track(data_dir, recipe, corpus, gold, floor):
    model = spacy_cws.train(data_dir / corpus, recipe)
    assert spacy_cws.evaluate(model, data_dir / gold)["f"] >= floor
    assert model.info["research_only"] == ("sighan" in corpus)


@pytest.mark.parametrize(
    "corpus, universal, floor",
    [
        ("tuning/novel_dev.wordpos", False, 0.84),
        ("ud/zh_hk-ud-test.conllu", True, 0.895),
        ("ud/zh_cfl-ud-test.conllu", True, 0.885),
    ],
)
def test_the_embedded_tagger(data_dir, corpus, universal, floor):
    golds = tagged_set(present(data_dir / corpus), "upos" if universal else None)
    tagged = spacy_cws.load_tagger().tag_batch([gold.text for gold in golds], universal=universal)
    assert precision_recall_f(golds, map(spans_of, tagged))[2] >= floor


@pytest.mark.parametrize(
    "corpus, floor", [("tuning/news_ner_dev.bio", 0.8), ("ner/zh_gsdsimp-ud-test.iob2", 0.69)]
)
def test_the_embedded_entity_model(data_dir, corpus, floor):
    golds = entity_set(present(data_dir / corpus))
    found = spacy_cws.load_ner().find_batch([gold.text for gold in golds])
    names = ({(e.start, e.end, e.label) for e in entities if e.label != "DATE"} for entities in found)
    assert precision_recall_f(golds, names)[2] >= floor
