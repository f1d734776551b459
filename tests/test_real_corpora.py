"""Quick accuracy floors. They need the data folder."""

import pytest

import spacy_cws

GSD_SIMPLIFIED = "ud/zh_gsdsimp-ud-test.conllu"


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
