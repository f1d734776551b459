import math

import pytest

import spacy_cws
from spacy_cws.errors import InputError

TEXT = (
    "我们今天去看了熊猫。熊猫喜欢吃竹子，但是这些熊猫也吃苹果。因为竹子很多，所以2024年的300只熊猫都很健康。"
)


def test_the_topic_comes_first_and_function_words_never():
    found = spacy_cws.load().keywords(TEXT, n=50)
    words, weights = zip(*found, strict=True)
    assert words[:2] == ("熊猫", "竹子") and list(weights) == sorted(weights, reverse=True)
    assert not {"我们", "但是", "因为", "所以", "的", "。", "2024年", "300", "这些"} & set(words)
    assert spacy_cws.load().keywords(TEXT, 2) == found[:2]


def test_the_weights_follow_the_formula():
    model = spacy_cws.train([["苹果", "很", "甜"]] * 20, lexicon=["苹果 3000000", "香蕉 1000", "橘子 999000"])
    found = dict(model.keywords("香蕉 香蕉 苹果 kiwi"))
    idf = {
        word: -math.log(1 - math.exp(-300 * (share + 2e-7)))
        for word, share in [("香蕉", 1 / 4000), ("kiwi", 0)]
    }
    assert found == pytest.approx({"香蕉": idf["香蕉"] / 2, "kiwi": idf["kiwi"] / 4, "苹果": 0})


def test_both_scripts_count_together():
    assert [word for word, _ in spacy_cws.load().keywords("我們的電腦，他们的电脑")] == ["電腦"]
    found = spacy_cws.load("coarse").keywords("姪女 計畫 侄女 计划 侄女")
    assert [word for word, _ in found] == ["侄女", "計畫"]


def test_numbers_dates_and_addresses_are_no_keywords():
    text = "会议定在星期三举行，费用三万元，地点是12号楼，详见example.com。第三季度再议。百度的5G，500ml。"
    for found in (spacy_cws.load("coarse").keywords(text, 50), spacy_cws.find_keywords([text], 50)[0]):
        assert {"会议", "百度", "5G"} <= dict(found).keys()
        assert not {"星期三", "三万元", "12号楼", "example.com", "第三季度", "500ml"} & dict(found).keys()


def test_odd_input(any_model):
    assert any_model.keywords("") == any_model.keywords("的。 ") == []
    with pytest.raises(InputError, match="n must be"):
        any_model.keywords(TEXT, 0)
