import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES

TEXTS = st.lists(
    st.sampled_from([*"我在的， a1", "科学院", "共和国", "研究生", "图书馆", "AB12-x3"]), max_size=12
).map("".join)


def offered(segmenter, text, **options):
    return {word for word, _, _ in segmenter.cut_for_search(text, **options)}


@given(st.lists(st.sampled_from([*"我在的，", "中华人民共和国", "科学院", "研究生", "图书馆"])).map("".join))
def test_the_inner_words_are_those_of_the_lexicon(known_words, text):
    segmenter = spacy_cws.load("coarse")
    words = segmenter.spans(text)
    inner = {(a, b) for start, end in words for a in range(start, end) for b in range(a + 2, end + 1)}
    expected = sorted({*words, *((a, b) for a, b in inner if text[a:b] in known_words)})
    assert segmenter.cut_for_search(text) == [(text[a:b], a, b) for a, b in expected]


@pytest.fixture(scope="module")
def known_words():
    lexicon = engine_of(spacy_cws.load("coarse")).model.lexicon
    folds = dict(lexicon.alphabet.folds.tolist())
    return {word.translate(folds) for word in lexicon.words}


@given(TEXTS)
def test_overlapping_only_adds(any_model, text):
    found = any_model.cut_for_search(text, overlapping=True)
    assert set(found) >= set(any_model.cut_for_search(text))
    assert found == sorted(set(found), key=lambda item: item[1:])
    assert all(word == text[start:end] == word.strip() != "" for word, start, end in found)


def test_overlapping_gives_the_parts_of_codes():
    segmenter = spacy_cws.load()
    assert offered(segmenter, "型号AB12-x3有8GB", overlapping=True) >= {
        "AB12-x3",
        "AB12",
        "x3",
        "AB",
        "12",
        "8",
        "GB",
    }
    assert "AB12" not in offered(segmenter, "型号AB12-x3")
    assert offered(segmenter, "3.14", overlapping=True) == {"3.14"}


def test_overlapping_gives_words_that_cross_a_cut():
    segmenter, text = spacy_cws.load(), "他在研究生命起源"
    assert "研究生" in offered(segmenter, text, overlapping=True) - offered(segmenter, text)


def test_soft_entries_are_offered():
    segmenter = spacy_cws.load(user_dict=["云杉苑东门"], soft_dict=["杉苑", "海南"])
    assert "杉苑" in offered(segmenter, "在云杉苑东门")
    assert "海南" in offered(segmenter, "上海南部", overlapping=True) - offered(segmenter, "上海南部")


@given(TEXTS, st.sampled_from([1, 40]))
def test_the_single_call_finds_the_likely_words_of_the_general_way(text, repeats):
    class Unfused(str):
        """The single call takes only a plain str."""

    segmenter, text = spacy_cws.load(), text * repeats
    assert segmenter.cut_for_search(text, True) == segmenter.cut_for_search(Unfused(text), True)


@pytest.mark.parametrize("overlapping", [False, True])
def test_folded_words_keep_their_offsets(any_model, overlapping):
    text = "İ 臺灣的ＡＩ公司在⻓江邊，iPhone 15"
    found = any_model.cut_for_search(text, overlapping, folded=True)
    plain = "i 台湾的ai公司在长江边,iphone 15"
    assert found == [(plain[a:b], a, b) for _, a, b in any_model.cut_for_search(text, overlapping)]


def test_a_word_is_folded_whatever_stands_beside_it():
    found = offered(spacy_cws.load("coarse"), "他看著名單上的著名作家", folded=True)
    assert {"名单", "著名"} <= found
    assert found & {"着", "看着"}


@pytest.mark.parametrize("name", EMBEDDED_NAMES)
def test_radicals_are_cut_like_their_characters(name):
    segmenter = spacy_cws.load(name)
    with_radicals, text = "⻓江两岸的⼈⺠看⻅有关部⻔的⻋队", "长江两岸的人民看见有关部门的车队"
    assert segmenter.cut_for_search(with_radicals, True, folded=True) == segmenter.cut_for_search(text, True)
