import json
import math
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.errors import CWSWarning
from spacy_cws.text.batch import CUT, MARGIN, Batch
from tests.oracles import cut_patterns, word_ranges

CASES = list(map(json.loads, Path(__file__).with_name("soft_cases.jsonl").read_text("utf-8").splitlines()))
HAN = "我们喜欢音乐的海南"
WORDS = st.text(HAN, min_size=1, max_size=5)


@pytest.mark.parametrize("model", ["default", "coarse"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_the_cases(case, model):
    words = spacy_cws.load(model, soft_dict=case["soft_dict"]).cut(case["text"])
    assert all(word in words for word in case["words"])
    assert all(cut in "|".join(words) for cut in case.get("cuts", ()))


@given(
    st.dictionaries(WORDS, st.sampled_from([0, 1, 1000])),
    st.lists(st.text(HAN + "，", max_size=40), max_size=30),
)
def test_every_entry_is_found_with_its_bonus(entries, texts):
    engine = engine_of(spacy_cws.load(soft_dict=[f"{word} {count}" for word, count in entries.items()]))
    batch, soft = Batch.of(texts), engine.soft_dictionary
    _, bonuses = engine.constraints(batch)
    whole = "".join(map(chr, batch.codes))
    found = {
        (start, bonuses.lengths[k]): bonuses.values[k]
        for start in range(len(bonuses.first) - 1)
        for k in range(bonuses.first[start], bonuses.first[start + 1])
        if bonuses.values[k]
    }
    shares = dict.fromkeys(soft.familiar, 0.3) | dict.fromkeys(soft.certain, 0.15) if entries else {}
    expected = {
        (start, len(word)): float(soft.strength.bonuses(np.array(len(word)), np.array(count)))
        * (shares.get(word, 1) if count else 1)
        for word, count in entries.items()
        for start in range(len(whole))
        if whole.startswith(word, start) and (count or len(word) > 1)
    }
    assert found == pytest.approx(expected, abs=0.04)


@given(st.lists(WORDS, min_size=1), st.lists(st.text(HAN + "，a1 ", max_size=60), min_size=1, max_size=20))
def test_the_compiled_decoder_finds_a_best_segmentation(entries, texts):
    segmenter = spacy_cws.load(soft_dict=entries)
    engine = engine_of(segmenter)
    assert segmenter.cut_batch(texts) == [segmenter.cut(text) for text in texts]
    for batch in (Batch.of([text]) for text in texts):
        gaps, bonuses = engine.constraints(batch)
        both = np.array([engine.cuts(batch), engine.model.candidates(batch, gaps, 1, bonuses)[0]])
        compiled, exact = engine.model.rate(batch, gaps, both, bonuses)
        assert compiled == pytest.approx(exact, abs=0.05)


def test_every_kind_of_model_adds_the_bonuses_to_its_scores(any_model):
    engine = engine_of(any_model.with_soft_dict(["喜欢音", "们喜", "音乐 0", "欢"]))
    batch = Batch.of(["我们喜欢音乐"])
    gaps, bonuses = engine.constraints(batch)
    everything = cut_patterns(gaps)
    values = {(2, 5): 11, (1, 3): 5.5, (4, 6): -40, (3, 4): 1.5}
    earned = [
        sum(values.get((a - MARGIN, b - MARGIN), 0) for a, b in word_ranges(cuts)) for cuts in everything
    ]
    gained = engine.model.rate(batch, gaps, everything, bonuses) - engine.model.rate(batch, gaps, everything)
    worth = 2 if engine.model.kind == "perceptron" else 1
    assert gained - gained[-1] == pytest.approx(worth * (np.array(earned) - earned[-1]), abs=0.01)


def test_every_kind_of_model_heeds_the_entries(any_model):
    segmenter = any_model.with_soft_dict(["雾棠镇人民医院", "音乐 0"])
    words = segmenter.cut("我们在雾棠镇人民医院听音乐")
    assert "雾棠镇人民医院" in words and "音乐" not in words
    assert segmenter.with_soft_dict(None).cut("我们喜欢音乐") == any_model.cut("我们喜欢音乐")


@pytest.mark.parametrize("entries", [["上海南", "南站", "海"], ["上海南", "南站 0"]])
def test_probabilities_are_exact(entries):
    segmenter, text = spacy_cws.load(soft_dict=entries), "在上海南站"
    everything = segmenter.nbest(text, 100)
    assert len(everything) == 16 and sum(math.exp(score) for _, score in everything) == pytest.approx(1)
    for word, probability in segmenter.confidence(text):
        expected = sum(math.exp(score) for words, score in everything if word in words)
        assert probability == pytest.approx(expected, abs=1e-5)


def test_entries_with_signs_and_patterns_are_whole():
    segmenter = spacy_cws.load(soft_dict=["A/B测试", "Visual Studio\t", r"re:订单\d+号"])
    text = "用visual　studio做ａ/ｂ測試，查订单12号"
    assert {"visual　studio", "ａ/ｂ測試", "订单12号"} <= set(segmenter.cut(text))
    assert segmenter.cut_batch(["Visual", "Studio"]) == [["Visual"], ["Studio"]]


def test_only_words_that_the_model_knows_and_keeps_whole_are_familiar():
    soft = engine_of(spacy_cws.load(soft_dict=["音乐", "音樂", "云杉苑", "这个", "我"])).soft_dictionary
    assert soft.familiar == ("音乐", "音樂")


def test_the_surest_words_get_the_least_and_are_saved_so():
    plain, words = spacy_cws.load(), ["音乐", "发票", "正在", "票务", "多少", "出来", "云杉苑"]
    segmenter = plain.with_soft_dict(words)
    soft = engine_of(segmenter).soft_dictionary
    assert list(soft.certain) == [word for word in soft.familiar if plain.confidence(word)[0][1] > 0.999]
    assert 0 < len(soft.certain) < len(soft.familiar)
    text = "，".join(words)
    assert pickle.loads(pickle.dumps(segmenter)).nbest(text, 5) == segmenter.nbest(text, 5)


def test_a_bar_speaks_for_the_pieces():
    assert spacy_cws.load(soft_dict=["音|乐"]).cut("喜欢音乐") == ["喜欢", "音", "乐"]


@pytest.mark.parametrize("word", ["喜欢", "音乐", "他们", "问题", "没有", "图书馆"])
def test_a_removed_word_is_cut_and_does_not_swallow_a_neighbour(word):
    plain, text = spacy_cws.load("coarse"), "他们也没有在图书馆讨论喜欢音乐的问题"
    segmenter = plain.with_soft_dict([f"{word} 0"])
    assert word in plain.cut(text) and not any(word in other for other in segmenter.cut(text))
    assert segmenter.cut_batch([text, text]) == [segmenter.cut(text)] * 2


def test_a_removed_word_leaves_longer_words_alone():
    assert spacy_cws.load(soft_dict=["音乐 0"]).cut("他是音乐家") == ["他", "是", "音乐家"]


def test_boundaries_and_the_user_dictionary_win():
    segmenter = spacy_cws.load(user_dict=["苑东", "B测"], soft_dict=["云杉苑", "A/B测试"])
    assert {"苑东", "B测"} <= set(segmenter.cut("云杉苑东门的A/B测试"))
    assert segmenter.cut("云杉苑", boundaries=[1])[0] == "云"
    assert engine_of(segmenter).constraints(Batch.of(["A/B"]))[0][MARGIN + 1] == CUT


def test_entries_add_up_and_the_later_holds():
    segmenter = spacy_cws.load(soft_dict=["音乐 0", "云杉苑东门"]).with_soft_dict(["音乐"])
    assert segmenter.cut("云杉苑东门的音乐") == ["云杉苑东门", "的", "音乐"]
    assert segmenter.info["soft_dict_entries"] == 2


def test_it_is_saved_and_pickled_with_the_model(small_model, tmp_path):
    segmenter = small_model("default").with_soft_dict(["雾棠镇人 50", "音乐 0", "喜欢", "#话题#"])
    text = "雾棠镇人喜欢#话题#和音乐"
    segmenter.save(tmp_path / "model")
    for copy in (spacy_cws.load(tmp_path / "model"), pickle.loads(pickle.dumps(segmenter))):
        assert copy.nbest(text, 3) == segmenter.nbest(text, 3) != small_model("default").nbest(text, 3)
    assert [token.text for token in spacy.load(tmp_path / "model")(text)] == segmenter.cut(text)


def test_every_way_in_takes_it():
    entries, text = ["云杉苑东门"], "云杉苑东门"
    config = {"nlp": {"tokenizer": {"@tokenizers": "spacy_cws.Tokenizer.v1"}}}
    configured = spacy.blank("xx", config=config | {"initialize": {"tokenizer": {"soft_dict": entries}}})
    configured.initialize()
    for nlp in (
        spacy_cws.blank(soft_dict=entries),
        spacy_cws.attach(spacy.blank("zh"), soft_dict=entries),
        configured,
    ):
        assert [token.text for token in nlp(text)] == entries
    assert spacy_cws.segment_column(soft_dict=entries)({"text": [text]})["words"] == [entries]


def test_training_keeps_it(small_model, sample_sentences):
    base = small_model("default").with_soft_dict(["雾棠镇人民医院"])
    combined = spacy_cws.combine(
        small_model("default"), small_model("perceptron").with_soft_dict(["雾棠镇人民医院"])
    )
    for model in (spacy_cws.train(sample_sentences[:9], base=base), combined):
        assert model.cut("雾棠镇人民医院") == ["雾棠镇人民医院"]


def test_a_user_dict_file_with_counts_gets_one_warning(tmp_path):
    (tmp_path / "counted.txt").write_text("海南 3\n美的 10 nz\n", "utf-8")
    (tmp_path / "plain.txt").write_text("海南\n", "utf-8")
    with pytest.warns(CWSWarning, match="soft_dict") as caught:
        segmenter = spacy_cws.load(user_dict=tmp_path / "counted.txt")
    assert len(caught) == 1 and "海南" in segmenter.cut("上海南站")
    with warnings.catch_warnings(action="error"):
        pickle.loads(pickle.dumps(segmenter))
        spacy_cws.load(user_dict=tmp_path / "plain.txt", soft_dict=tmp_path / "counted.txt")
