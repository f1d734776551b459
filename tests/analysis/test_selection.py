import collections

import pytest

import spacy_cws
from spacy_cws import count_words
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


def test_a_dictionarys_tag_can_be_chosen():
    assert count_words(
        TEXTS, model=spacy_cws.load("coarse", soft_dict=[("苹果", 9, "fruit")]), pos="fruit"
    ) == {"苹果": 2}


def test_entities_with_their_labels():
    finder = spacy_cws.load_ner(names={"苹果": "FOOD"})
    found = [entity for entities in finder.find_batch(TEXTS) for entity in entities]
    counts = count_words(TEXTS, model=finder, entities=True)
    assert counts == collections.Counter(entity.text for entity in found)
    assert counts.labels == {entity.text: entity.label for entity in found}
    assert count_words(TEXTS, entities="LOC") == {"北京": 2, "上海": 1}
    assert count_words([""], entities=True) == {}


@pytest.mark.parametrize("options", [{"pos": "NN"}, {"entities": ["PLACE"]}])
def test_an_unknown_tag_or_label_gets_a_list_of_the_known_ones(options):
    with pytest.raises(InputError, match="Unknown .* (PROPN|PERSON)"):
        count_words(TEXTS, **options)
