import pickle
import re

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws

# Each amount stands in brackets, with the first letter of its label.
CASES = """
苹果公司投资了[10亿美元M]，约合[人民币72.5亿元M]。
总额达[三千五百二十点四亿元人民币M]，其中外资[二十多亿美元M]。
這棟樓賣了[新台幣三億五千萬元M]，約[1,200萬美元M]。
票价是[１２．５元M]，会员价[¥9.9M]，海外是[US$ 15M]或[€12M]。
损失[数百万元M]，甚至[上亿元M]，另有近[百万港元M]和[3亿5000万日元M]。
这个[三块五M]，那个[十块M][一斤Q]，一共[两百块钱M]，找你[五毛M]。
花了[三块五毛钱M]，还剩[八毛钱M]。
月薪[8000-12000元M]，奖金[五到十万元M]，小费[$5-10M]。
合同价款为[人民币壹万贰仟元整M]。
产值增长[15.6%P]，利润下降[百分之三点五P]，占比提高[两个百分点P]。
約[七成P]民眾贊成，[三分之一P]的人反對，另有[百分之二十多P]沒意見。
毛利率在[20%-30%P]之间，增速为[-2.3％P]，误差是[千分之五P]。
从[5%P]到[8%P]，预计增长[百分之七至八P]或[5至6%P]，挥发了[六七成P]。
全长[120公里Q]，宽[三点五米Q]，占地[2万多平方米Q]，重[数百吨Q]。
他身高[一米八Q]，體重[七十五公斤Q]，買了[半斤Q]茶葉和[一斤半Q]肉。
明天[零下五到零度Q]，后天[-3℃Q]，最高气温[三度Q]，周末[摄氏二十八度Q]。
每次[10mgQ]，加水[250 mlQ]，时速[80km/hQ]，装机[50万千瓦Q]。
发生了[6.2级Q]地震，震源深[10千米Q]，还有[四分之一英里Q]。
他一度十分失望，两度落选，我们一块儿走吧，千万别去百度。
桌上有三块石头和一块蛋糕，第三米没有，5G手机和3M口罩卖得好。
这是城乡二元结构，2024年5月1日下午3点15分，四分之一决赛开始。
人民币一直上涨，美金十分抢手，港币2024年贬值。
三里屯和五粮液都很有名，他得了两枚金牌，电话是13900000000。
"""
LABELS = {"M": "MONEY", "P": "PERCENT", "Q": "QUANTITY"}
MARK = re.compile(r"\[(.*?)([MPQ])\]")


@pytest.fixture(scope="module")
def finder():
    return spacy_cws.load_ner(amounts=True)


def amounts(finder, text):
    return [(entity.text, entity.label) for entity in finder.find(text) if entity.label in LABELS.values()]


@pytest.mark.parametrize("case", CASES.strip().splitlines())
def test_amounts_are_found_and_their_lookalikes_are_not(finder, case):
    assert amounts(finder, MARK.sub(r"\1", case)) == [(text, LABELS[k]) for text, k in MARK.findall(case)]


def test_amounts_are_an_option_that_leaves_other_entities_alone(finder):
    text, plain = "李明昨天在杭州花了三百美元", spacy_cws.load_ner()
    assert (
        finder.find(text) == [*plain.find(text), ("三百美元", "MONEY", 9, 13)] and len(plain.find(text)) == 3
    )
    assert finder.labels == (*plain.labels, "MONEY", "PERCENT", "QUANTITY")


def test_a_list_of_names_overrules_amounts():
    finder = spacy_cws.load_ner(amounts=True, names={"85度C": "ORG", "一元": "O"})
    assert [entity[:2] for entity in finder.find("85度C的咖啡卖一元，不是两元")] == [
        ("85度C", "ORG"),
        ("两元", "MONEY"),
    ]


def test_the_option_is_saved_and_pickled_and_can_be_taken_back(finder, tmp_path):
    finder.save(tmp_path)
    for own in (spacy_cws.load_ner(tmp_path), pickle.loads(pickle.dumps(finder))):
        assert amounts(own, "涨了5%") == [("5%", "PERCENT")]
    assert not spacy_cws.load_ner(tmp_path, amounts=False).find("涨了5%")


PIECES = [
    *"$¥-到至 \n5%元块米度成半上第两万多点的\0",
    "零下",
    "人民币",
    "百分之",
    "北京",
    "3月",
    "kg",
    "1,000",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), max_size=4))
def test_amounts_slice_back_in_order_and_every_way_agrees(finder, texts):
    found = finder.find_batch(texts)
    assert list(map(finder.find, texts)) == found == [[e for e, _ in finder.confidence(t)] for t in texts]
    assert finder.find_arrow(pa.array(texts, pa.string())).to_pylist() == [
        [e._asdict() for e in es] for es in found
    ]
    for text, entities in zip(texts, found, strict=True):
        assert all(text[e.start : e.end] == e.text == e.text.strip() != "" for e in entities)
        assert all(a.end <= b.start for a, b in zip(entities, entities[1:], strict=False))


@pytest.mark.parametrize("run", ["1", "一", "1万", "1,000", "5到", "统一"])
def test_a_long_run_of_numerals_takes_no_quadratic_time(finder, run):
    assert amounts(finder, run * 20_000 + "，共5元") == [("5元", "MONEY")]
