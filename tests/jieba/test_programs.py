"""The same small programs on both imports."""

import importlib
import inspect
import io
import logging

import pytest

import spacy_cws.jieba as ours
from spacy_cws import CWSError

TEXT = "我来到 北京清华大学\r\n  学习Python3。"


@pytest.fixture(params=["jieba", "spacy_cws.jieba"])
def jieba(request):
    pytest.importorskip(request.param)
    importlib.import_module(f"{request.param}.analyse")
    module = importlib.import_module(request.param)
    module.setLogLevel(logging.ERROR)
    module.initialize()
    return module


def test_cutting(jieba):
    expected = ["我", "来到", " ", "北京", "清华大学", "\r\n", " ", " ", "学习", "Python3", "。"]
    assert inspect.isgenerator(jieba.cut(TEXT))
    assert list(jieba.cut(TEXT)) == jieba.lcut(TEXT, cut_all=False, HMM=True) == expected
    assert jieba.lcut(TEXT.encode()) == jieba.lcut(TEXT.encode("gbk")) == expected
    assert jieba.lcut("") == [] and jieba.lcut(" ") == [" "]


def test_full_mode(jieba):
    assert {"我", "来到", "北京", "清华", "清华大学", "华大", "大学"} <= set(
        jieba.cut("我来到北京清华大学", True)
    )


def test_search_mode_puts_a_word_after_its_parts(jieba):
    words = jieba.lcut_for_search("在 清华大学")
    assert words == list(jieba.cut_for_search("在 清华大学"))
    assert words[:3] == ["在", " ", "清华"] and words[-1] == "清华大学" and "大学" in words


@pytest.mark.parametrize("mode", ["default", "search"])
def test_tokenize(jieba, mode):
    tokens = list(jieba.tokenize(TEXT, mode=mode))
    assert all(TEXT[start:end] == word for word, start, end in tokens)
    assert [word for word, _, _ in tokens] == (jieba.lcut if mode == "default" else jieba.lcut_for_search)(
        TEXT
    )
    with pytest.raises(ValueError):
        list(jieba.tokenize(TEXT.encode()))


def test_changing_the_words(jieba):
    own = jieba.Tokenizer()
    own.add_word("的我们")
    own.add_word("云杉苑东门", 2000, "ns")
    assert own.lcut("的我们") == ["的我们"] != jieba.lcut("的我们")
    assert "云杉苑东门" in own.lcut("他在云杉苑东门等你")
    own.del_word("清华大学")
    assert "清华大学" not in own.lcut("他在清华大学") and "清华大学" not in own.lcut("清华大学", cut_all=True)
    assert isinstance(own.suggest_freq(("今天", "天气"), True), int) and isinstance(
        own.suggest_freq("天气", False), int
    )
    assert own.lcut("今天天气不错") == ["今天", "天气", "不错"]
    own.suggest_freq("气不错", tune=True)
    assert own.lcut("气不错") == ["气不错"]


def test_a_user_dictionary(jieba, tmp_path):
    own = jieba.Tokenizer()
    (tmp_path / "words.txt").write_text("\ufeff雾棠镇人 30 n\n海南 3\n美的 10 nz\n", "utf-8")
    own.load_userdict(str(tmp_path / "words.txt"))
    own.load_userdict(io.StringIO("云杉苑东门\n"))
    words = own.lcut("雾棠镇人在上海南站和云杉苑东门过了完美的一天")
    assert {"雾棠镇人", "云杉苑东门", "完美"} <= set(words) and "海南" not in words


def test_the_functions_share_one_tokenizer(jieba):
    jieba.add_word("栖梧小筑")
    assert jieba.dt.lcut("栖梧小筑") == ["栖梧小筑"] == jieba.analyse.extract_tags("栖梧小筑")
    jieba.del_word("栖梧小筑")


def test_keywords(jieba):
    text = "熊猫喜欢吃竹子，熊猫也吃苹果，熊猫很可爱。"
    assert jieba.analyse.extract_tags(text, topK=2) == ["熊猫", "竹子"]
    (word, weight), *others = jieba.analyse.extract_tags(text, topK=None, withWeight=True)
    assert word == "熊猫" and isinstance(weight, float) and len(others) >= 3


def test_adding_a_word_builds_nothing(monkeypatch):
    own = ours.Tokenizer()
    monkeypatch.setattr("spacy_cws.jieba.tokenizer.with_entries", None)
    for k in range(100):
        own.add_word(f"新词{k}号")
    monkeypatch.undo()
    assert own.lcut("新词7号") == ["新词7号"]


def test_what_is_missing_names_the_way():
    with pytest.raises(ImportError, match="spacy_cws.attach"):
        importlib.import_module("spacy_cws.jieba.posseg")
    for call, advice in [
        (lambda: ours.posseg, "token.pos_"),
        (lambda: ours.enable_parallel(4), "cut_batch"),
        (lambda: ours.analyse.textrank("好"), "extract_tags"),
        (lambda: ours.analyse.extract_tags("好", allowPOS=("n",)), "token.pos_"),
    ]:
        with pytest.raises(CWSError, match=advice):
            call()
