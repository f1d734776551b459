"""`only` and `synonyms`."""

import collections
import pickle
import textwrap
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws import count_words
from spacy_cws.errors import CWSWarning

PIECES = ["大", "数据", "安全", "中心", "云", "计算", "，", " ", "①"]
TERMS = ["大数据", "数据", "数据安全", "大数据中心", "云计算", "计算"]


def plainly_counted(text):
    """From the left, the longest term that starts and ends at the edge of a word."""
    spans, counts, done = (
        spacy_cws.load("coarse").spans(text),
        collections.Counter(dict.fromkeys(TERMS, 0)),
        0,
    )
    for start, _ in spans:
        ends = [end for _, end in spans if start >= done and text[start:end] in TERMS]
        if ends:
            counts[text[start : max(ends)]], done = counts[text[start : max(ends)]] + 1, max(ends)
    return counts


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=9).map("".join), max_size=4))
def test_terms_and_totals_equal_a_plain_reference(texts):
    counts = count_words(texts, only=TERMS, by=range(len(texts)))
    assert list(map(dict, counts.groups.values())) == [dict(plainly_counted(text)) for text in texts]
    totals = [count_words([text], stop_words=None).total() for text in texts]
    assert [own.total_words for own in counts.groups.values()] == totals and counts.total_words == sum(totals)


def test_a_term_counts_however_it_is_cut_but_not_across_an_edge():
    texts = [
        "加大数据安全投入",
        "可能布局大数据、雲計算和雾棠镇人才计画，也许还有 5g 网络、C++和BIG DATA。",
    ]
    only = [
        "大数据",
        "云计算",
        "雾棠镇人才计划",
        "可能",
        "也许",
        "5G网络",
        "C++",
        "big data",
        "re:(",
        "区块链",
    ]
    counts = count_words(texts, only=only, min_length=5)
    assert dict(counts) == dict.fromkeys(only[:-2], 1) | {"re:(": 0, "区块链": 0}
    assert count_words(texts[:1], only=only)["大数据"] == 0
    assert "区块链" not in count_words(texts, only=only, min_count=1)


def test_categories_are_summed_for_each_group():
    only = {"大数据": "技术", "云计算": "技术", "风险": "风险", "公司": None}
    counts = count_words(["大数据和云计算，公司", "云计算", ""], only=only, by=range(3), top=1)
    counts = pickle.loads(pickle.dumps(counts)).copy()
    assert dict(counts.categories) == {"技术": 3, "风险": 0}
    assert [own.categories["技术"] for own in counts.groups.values()] == [2, 1, 0]


def test_synonyms_are_merged_before_documents_and_groups_are_counted():
    texts = ["送餐员很好，配送員也快", "雾棠骑手来了", "也许吧"]
    counts = count_words(
        texts, synonyms={"骑手": ["送餐员", "配送员", "雾棠骑手"], "可能": "也许"}, by=[1, 2, 2]
    )
    assert (counts["骑手"], counts.documents["骑手"], counts["可能"]) == (3, 2, 1)
    assert [own["骑手"] for own in counts.groups.values()] == [2, 1]
    assert not {"送餐员", "配送員", "雾棠"} & counts.keys()
    assert count_words(texts[1:2], synonyms=[["骑手", "雾棠骑手"]], stop_words=["骑手", "来", "了"]) == {}


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        (["诸葛亮"], {"诸葛亮": 3}),
        (["孔明"], {"孔明": 3}),
        (["孔明", "诸葛亮", "刘备"], {"诸葛亮": 3, "刘备": 0}),
    ],
)
def test_a_listed_word_takes_its_synonyms(only, expected):
    counts = count_words(["孔明，卧龙，諸葛亮"], only=only, synonyms={"诸葛亮": ["孔明", "卧龙"]})
    assert dict(counts) == expected


def test_a_name_is_freed_from_the_verb_after_it():
    settings = {"user_dict": ["孔明曰", "孔明笑", "孔明灯"], "synonyms": {"诸葛亮": "孔明"}}
    texts = ["孔明曰：孔明灯", "孔明笑"]
    assert count_words(texts, **settings) == {"诸葛亮": 2, "曰": 1, "孔明灯": 1, "笑": 1}
    assert count_words(texts, only=["诸葛亮", "孔明笑"], **settings) == {"诸葛亮": 1, "孔明笑": 1}


def test_entities_are_listed_and_merged_too():
    settings = {
        "entities": True,
        "names": {"孔明": "PERSON", "诸葛亮": "PERSON"},
        "synonyms": {"诸葛亮": ["孔明"]},
    }
    counts = count_words(["孔明到了北京，诸葛亮笑了。", "孔明走了。"], only=["诸葛亮", "刘备"], **settings)
    assert dict(counts) == {"诸葛亮": 3, "刘备": 0} and counts.labels == {"诸葛亮": "PERSON"}
    assert counts.documents["诸葛亮"] == 2


def test_wrapped_text_gets_a_warning(sample_sentences):
    lines = ["".join(words) for words in sample_sentences]
    with pytest.warns(CWSWarning, match="Text 1 looks wrapped.*repair_text"):
        count_words(["好", textwrap.fill("".join(lines[:12]), 30)], only=["音乐"])
    with warnings.catch_warnings(action="error"):
        count_words(
            ["\n".join(lines), "床前明月光，\n疑是地上霜。\n" * 9, "味道很好送得很快下次还来\n" * 30],
            only=["音乐"],
        )
