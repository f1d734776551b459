import concurrent.futures
import copy
import gc
import pickle
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.errors import InputError, InputTypeError, ModelError
from spacy_cws.tagging.tag_sets import JIEBA, TREEBANK, UNIVERSAL_TAGS

PIECES = [*"我们喜欢的，。 \t\n\0aé7𠮷\ud800", "中华人民共和国", "王思远", "👍", "3.5kg", "www.example.com"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@pytest.fixture(scope="module", params=["default", "coarse"])
def tagger(request):
    return spacy_cws.load_tagger(request.param)


@given(st.lists(TEXTS, max_size=4), st.booleans())
def test_every_way_gives_the_same_tags_on_the_words_of_cut(tagger, texts, universal):
    tagged = tagger.tag_batch(texts, universal=universal)
    for text, pairs in zip(texts, tagged, strict=True):
        words = tagger.segmenter.cut(text)
        assert [word for word, _ in pairs] == words
        assert tagger.tag(text, universal=universal) == pairs
        # `cut` drops a line break, which ends a chain.
        assert tagger.tag_words(words, universal=universal) == pairs or "\n" in text
        assert {tag for _, tag in pairs} <= set(UNIVERSAL_TAGS if universal else tagger.tags)


def test_long_texts_threads_and_columns_agree(tagger):
    texts = ["他在图书馆看书。" * 400, "好" * 3000, "", *(f"她买了{n}本小说" for n in range(5000))]
    expected = list(map(tagger.tag, texts))
    assert tagger.tag_batch(iter(texts), n_threads=3) == expected
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tagger.tag, texts)) == expected
    rows = tagger.tag_arrow(pd.Series([None, *texts]), n_threads=2).to_pylist()
    assert rows == [None, *([{"word": word, "tag": tag} for word, tag in pairs] for pairs in expected)]


@pytest.mark.parametrize(
    "text, word, own, coarse, universal",
    [
        ("我们计划明年搬家。", "计划", "VV", "v", "VERB"),
        ("这个计划很好。", "计划", "NN", "n vn", "NOUN"),
        ("他在图书馆看书。", "在", "P", "p", "ADP"),
        ("我会说中文。", "会", "VV", "v", "AUX"),
        ("她们去了臺北。", "臺北", "NR", "ns", "PROPN"),
        ("郑雨桐昨天请假了。", "郑雨桐", "NR", "nr", "PROPN"),
        ("这里交通很方便。", "方便", "VA", "a", "ADJ"),
        ("价格涨了12.5%。", "12.5%", "CD", "m", "NUM"),
        ("好的,谢谢!", ",", "PU", "x", "PUNCT"),
        ("他说：“好。”", "”", "PU", "x", "PUNCT"),
        ("今天真开心🥳", "🥳", "EM", "x", "SYM"),
        ("请访问https://example.org/a了解详情。", "https://example.org/a", "URL", "eng", "X"),
        ("我的邮箱是li@example.org。", "li@example.org", "URL", "eng", "X"),
    ],
)
def test_ordinary_words_and_signs(tagger, text, word, own, coarse, universal):
    assert dict(tagger.tag(text))[word] in (own if "NN" in tagger.tags else coarse).split()
    assert dict(tagger.tag(text, universal=True))[word] == universal


def test_whitespace_never_gets_a_words_tag(tagger):
    pairs = tagger.tag_words(["我们", " \n", "喜欢"])
    assert pairs[1] == (" \n", "_SP") and [pairs[0], pairs[2]] == tagger.tag("我们 \n喜欢")
    assert tagger.tag_words(["\u3000"], universal=True) == [("\u3000", "SPACE")]


def test_the_tags_are_those_that_are_described():
    assert spacy_cws.load_tagger().tags == TREEBANK
    # A set phrase may be a verb, an adverb or a noun, and a tagger gives the universal tag that it saw most.
    assert spacy_cws.load_tagger("coarse").tags == JIEBA | {"l": JIEBA["l"]._replace(universal="VERB")}


def test_a_dictionarys_tag_wins_also_after_saving_and_pickling(tmp_path):
    segmenter = spacy_cws.load(user_dict=["喜欢\tLike", "re:\\d+室\t房间"], soft_dict=["糯云糕 5 nz", "音乐"])
    tagger = spacy_cws.load_tagger(segmenter=segmenter)
    tagger.save(tmp_path / "model")
    for own in (tagger, spacy_cws.load_tagger(tmp_path / "model"), pickle.loads(pickle.dumps(tagger))):
        tags, universals = (dict(own.tag("我喜欢1203室的糯雲糕和音乐", universal=u)) for u in (False, True))
        assert [tags[word] for word in ("喜欢", "1203室", "糯雲糕", "音乐")] == ["Like", "房间", "nz", "NN"]
        assert (universals["喜欢"], universals["糯雲糕"]) == ("VERB", "PROPN")


def test_a_tagger_never_changes(tagger):
    assert copy.deepcopy(tagger) is tagger
    with pytest.raises(AttributeError, match="immutable"):
        tagger.segmenter = None
    tagger.tag("我们")[0] = tagger.tags["x"] = None
    assert tagger.tag("我们")[0][0] == "我们" and None not in tagger.tags.values()


def test_no_reference_is_lost_or_kept(tagger):
    text = "我们喜欢中华人民共和国"
    (_, tag), *_ = tagger.tag(text)
    gc.collect()
    before = sys.getrefcount(tag), sys.getrefcount(text), sys.getallocatedblocks()
    for _ in range(2000):
        tagger.tag(text), tagger.tag_batch([text])
    gc.collect()
    assert (sys.getrefcount(tag), sys.getrefcount(text)) == before[:2]
    assert sys.getallocatedblocks() < before[2] + 1000


@pytest.mark.parametrize(
    "call, error, cause",
    [
        (lambda t: t.tag(None), InputTypeError, "missing value"),
        (lambda t: t.tag(b"x"), InputTypeError, "Decode"),
        (lambda t: t.tag_batch("我们"), InputTypeError, "list of str"),
        (lambda t: t.tag_batch(["我"], n_threads=0), InputError, "n_threads"),
        (lambda t: t.tag_words("我们"), InputTypeError, "use tag"),
        (lambda t: t.tag_words(["我", ""]), InputError, "Word 1 is empty"),
        (lambda t: spacy_cws.load_tagger("gsd"), ModelError, "default, coarse"),
        (lambda t: spacy_cws.load_tagger(t.segmenter), InputTypeError, "segmenter="),
    ],
)
def test_bad_input_is_named(tagger, call, error, cause):
    with pytest.raises(error, match=cause):
        call(tagger)


def test_tags_and_entities_need_neither_numba_nor_spacy():
    code = (
        "import sys, spacy_cws; spacy_cws.load_tagger().tag('杭州'); spacy_cws.load_ner().find('杭州');"
        "print([name for name in ('numba', 'spacy', 'pyarrow') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
