"""Publishing a tagger or an entity model, and loading it by its address."""

import json
import re

import pytest
from huggingface_hub import ModelCard

import spacy_cws
from spacy_cws.publish.card import model_card
from spacy_cws.publish.release import prepare


@pytest.fixture(scope="module")
def tagger(assets, segmenter):
    corpus = assets / "sample_tagged.txt"
    return spacy_cws.train_tagger(corpus, dev=corpus, segmenter=segmenter)


def test_a_published_tagger_runs_as_its_card_says(user, hub, repo, tagger, tmp_path):
    tagger.save(tmp_path / "model-best")
    assert user.cli("publish", tmp_path / "model-best", repo, "--version", "1.2.0").result == 0
    files = hub.repos[repo].files()
    card = ModelCard(files["README.md"].decode())
    assert f"zh_{repo.split('/')[1]}-1.2.0-py3-none-any.whl" in files
    assert "part-of-speech" in card.data.tags and "名词" in card.text and "sample_tagged.txt" in card.text
    assert [result.metric_name for result in card.data.eval_results] == ["Tag accuracy", "Word F"]
    assert json.loads(files["cws_tagger/model.json"])["meta"]["version"] == "1.2.0"
    examples = re.findall(r"```python\n(.*?)```", card.text, re.DOTALL)
    assert [user.python(code).out for code in examples] == [f"{tagger.tag('我们喜欢音乐')}\n"] * 2


def test_an_entity_model_comes_back_with_its_names(user, hub, repo, assets, segmenter, tmp_path):
    ner = spacy_cws.train_ner(
        assets / "sample_medical.jsonl", segmenter=segmenter, settings={"meta.name": "drugs"}
    )
    spacy_cws.load_ner(ner, names={"音乐": "ART"}).save(tmp_path)
    assert user.cli("publish", tmp_path, repo).result == 0
    assert "zh_drugs-0.1.0-py3-none-any.whl" in hub.repos[repo].files()
    answer = user.python(f"result = spacy_cws.load_ner('hf://{repo}').find('我们喜欢音乐')")
    assert ["音乐", "ART", 4, 6] in answer.result
    assert "does not hold a tagger" in user.python(f"spacy_cws.load_tagger('hf://{repo}')").error


def test_a_pipeline_credits_the_models_of_its_components(tagger, segmenter, tmp_path):
    tagger.save(tmp_path / "tagger")
    nlp = spacy_cws.blank(segmenter)
    nlp.add_pipe("cws_tagger", config={"model": str(tmp_path / "tagger")})
    nlp.to_disk(tmp_path / "pipeline")
    card = model_card(
        prepare(tmp_path / "pipeline", tmp_path / "release", "someone/zh_x", {}), "someone/zh_x"
    )
    assert (
        "Trained on sample_tagged.txt" in card
        and "Six sentences" in card
        and "| Labels of cws_tagger |" in card
    )
