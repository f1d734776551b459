import collections
import dataclasses

import pytest

import spacy_cws
from spacy_cws import count_words
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError

TEXTS = ["王小明昨天在北京买了新鲜的苹果。", "", "北京的朋友喜欢吃苹果，也喜欢上海。"]


@pytest.mark.parametrize(("model", "tags"), [(None, "NOUN,VERB"), ("coarse", "ns,VERB"), ("default", ["NN"])])
def test_tags_are_those_of_the_models_tagger(model, tags):
    tagger, wanted = (
        spacy_cws.load_tagger(model or "coarse"),
        tags.split(",") if isinstance(tags, str) else tags,
    )
    expected = collections.Counter(
        word
        for text in TEXTS
        for (word, own), (_, universal) in zip(tagger.tag(text), tagger.tag(text, True), strict=True)
        if own in wanted or universal in wanted
    )
    assert count_words(TEXTS, model=model, pos=tags, stop_words=None) == expected and expected
    assert count_words(TEXTS, model=tagger, pos=tags, stop_words=None) == expected


def test_the_tags_choose_the_tagger():
    assert count_words(TEXTS, pos="NN") == count_words(TEXTS, pos="NN", model="default") != {}
    assert count_words(TEXTS, pos="ns", model="default") == {"北京": 2, "上海": 1}
    assert count_words(["雾棠镇人来了"], pos="NN,NR", soft_dict=iter(["雾棠镇人"])) == {"雾棠镇人": 1}


@pytest.mark.parametrize("is_recorded", [True, False])
@pytest.mark.parametrize(("name", "new_name"), [("coarse", "mine"), ("default", "less_coarse")])
def test_a_renamed_model_keeps_its_tagger(name, new_name, is_recorded):
    engine = engine_of(spacy_cws.load(name))
    meta = engine.meta | {"name": new_name, "standard": engine.standard}
    if not is_recorded:
        del meta["standard"]
    renamed = spacy_cws.Segmenter(dataclasses.replace(engine, meta=meta))
    assert ModelChoice(renamed).tagger().tags == spacy_cws.load_tagger(name).tags


def test_a_trained_model_records_its_standard(tmp_path):
    spacy_cws.train([["北京", "很", "大"]] * 5, settings={"meta.standard": "coarse"}).save(tmp_path / "m")
    assert "ns" in ModelChoice(tmp_path / "m").tagger().tags
    tuned = spacy_cws.train([["上海", "很", "大"]] * 5, base=tmp_path / "m")
    assert tuned.info["standard"] == "coarse"
    assert (
        "NN" in ModelChoice(spacy_cws.train([["很", "大"]], settings={"meta.name": "coarse"})).tagger().tags
    )


def test_a_dictionarys_tag_can_be_chosen():
    assert count_words(
        TEXTS, model=spacy_cws.load("coarse", soft_dict=[("苹果", 9, "fruit")]), pos="fruit"
    ) == {"苹果": 2}


def test_entities_with_their_labels():
    finder = spacy_cws.load_ner(names={"苹果": "FOOD"})
    found = [entity for entities in finder.find_batch(TEXTS) for entity in entities]
    counts = count_words(TEXTS, model=finder, entities=True)
    assert counts == collections.Counter(entity.text for entity in found)
    assert counts == count_words(TEXTS, entities=True, names={"苹果": "FOOD"})
    assert counts.labels == {entity.text: entity.label for entity in found}
    assert count_words(TEXTS, entities="LOC") == {"北京": 2, "上海": 1}
    assert count_words([""], entities=True) == {}


@pytest.mark.parametrize("options", [{"pos": "NOUNS"}, {"pos": "NN,n"}, {"entities": ["PLACE"]}])
def test_an_unknown_tag_or_label_gets_a_list_of_the_known_ones(options):
    with pytest.raises(InputError, match="Unknown .* (PROPN|PERSON)"):
        count_words(TEXTS, **options)
