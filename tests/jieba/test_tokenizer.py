"""What only ours can do, or does in its own way."""

import copy
import io
import pickle
import random
import subprocess
import sys

import pytest

import spacy_cws.jieba as jieba
from spacy_cws import CWSError
from spacy_cws.jieba import tokens
from spacy_cws.jieba.__main__ import main


def test_a_pickle_has_the_words_and_needs_no_file(tmp_path):
    (tmp_path / "main.txt").write_text("云杉苑东门 5000 ns\n", "utf-8")
    own = jieba.Tokenizer(tmp_path / "main.txt")
    own.add_word("的我们", tag="NR")
    own.del_word("音乐")
    own.note = "a subclass's"
    data = pickle.dumps(own.lcut)
    (tmp_path / "main.txt").unlink()
    for again in (pickle.loads(data).__self__, copy.deepcopy(own)):
        assert list(map(again.lcut, ["云杉苑东门", "的我们", "音乐"])) == [
            ["云杉苑东门"],
            ["的我们"],
            ["音", "乐"],
        ]
        tags = jieba.posseg.POSTokenizer(again).word_tag_tab
        assert (tags["云杉苑东门"], tags["的我们"]) == ("ns", "NR")
        again.del_word("的我们")
        assert own.lcut("的我们") == ["的我们"] and again.note == own.note


@pytest.mark.filterwarnings("ignore:The parameter 'token_pattern'")
def test_a_vectorizer_can_be_cloned_and_saved():
    sklearn = pytest.importorskip("sklearn")
    from sklearn.feature_extraction.text import CountVectorizer

    jieba.add_word("的我们")
    data = pickle.dumps(sklearn.clone(CountVectorizer(tokenizer=jieba.lcut)))
    del jieba.dt.FREQ["的我们"]
    assert list(pickle.loads(data).fit(["的我们"]).vocabulary_) == ["的我们"] != jieba.lcut("的我们")


@pytest.mark.filterwarnings("error")
def test_tags_of_any_case_are_kept_and_latin_words_are_no_tags():
    tagged = {
        "云杉苑 3 LOC": "LOC",
        "雾棠镇 5 Place": "Place",
        "栖梧小筑 NR": "NR",
        "郝静澜 my_name": "my_name",
    }
    tagged |= {"Rust 5 LANG": "LANG", "创新办 3 i": "i"}
    names = ["Visual Studio", "Windows 11 Pro", "华为 Mate", "machine learning"]
    own = jieba.Tokenizer()
    own.load_userdict(io.BytesIO("\r\n".join([*tagged, *names, "特斯拉 FSD\t"]).encode("gbk")))
    assert own.user_word_tag_tab == {line.split()[0]: tag for line, tag in tagged.items()}
    assert (
        own.lcut("，".join([*names, "特斯拉 FSD"]))[::2] == [*names, "特斯拉 FSD"] and own.FREQ["雾棠镇"] == 5
    )


def test_tags_come_from_lists_and_tables_too(tmp_path):
    (tmp_path / "words.csv").write_text("word,count,tag\n云杉苑,3,Place\n", "utf-8")
    own = jieba.Tokenizer()
    own.load_userdict(tmp_path / "words.csv")
    own.load_userdict(["雾棠镇 5 Town\n", "New York 3 ns"])
    assert own.user_word_tag_tab == {"云杉苑": "Place", "雾棠镇": "Town", "New York": "ns"}


def test_a_dictionary_that_cannot_be_read_changes_nothing(tmp_path):
    own = jieba.Tokenizer()
    (tmp_path / "words.txt").write_text("的我们 3 NR\n坏||词\n", "utf-8")
    with pytest.raises(CWSError, match="words.txt, line 2"):
        own.load_userdict(tmp_path / "words.txt")
    assert own.segmenter.info["soft_dict_entries"] == 0 and not own.user_word_tag_tab


def test_long_texts_and_threads_change_no_token(monkeypatch):
    draw = random.Random(0)
    parts = [
        "我们喜欢音乐",
        "北京大学生",
        "\n",
        "\r\n",
        "\r",
        "  ",
        "\u3000",
        "New York",
        "的我们",
        "3.5%",
        "😀",
        "。",
    ]
    text, own = "".join(draw.choices(parts, k=3000)), jieba.Tokenizer()
    own.load_userdict(["New York", "的我们", "音乐 0"])
    expected = [word for word, _, _ in own.tokenize(text)]
    monkeypatch.setattr(tokens, "_PIECE", 100)
    monkeypatch.setattr(jieba.dt, "_segmenter", own.segmenter)
    monkeypatch.setattr(jieba.dt, "initialized", True)
    assert "".join(expected) == text and jieba.lcut(text) == expected
    jieba.enable_parallel(3)
    try:
        assert list(jieba.cut(text)) == expected
    finally:
        jieba.disable_parallel()
    with pytest.raises(CWSError, match="processnum"):
        jieba.enable_parallel(0)


def test_the_command(tmp_path, capsys):
    (tmp_path / "text.txt").write_text("清华大学 的我们\n\n好\n", "utf-8")
    (tmp_path / "words.txt").write_text("的我们\n", "utf-8")
    text, words = str(tmp_path / "text.txt"), str(tmp_path / "words.txt")
    assert main(["-q", "-n", "-u", words, text]) == 0
    assert capsys.readouterr().out == "清华大学 /   / 的我们\n\n好\n"
    assert main([text, "-a", "-D", words, "-d"]) == 0
    assert {"清华", "大学", "的我们"} <= set(capsys.readouterr().out.split())
    assert main([text + ".missing"]) == 1 and "text.txt.missing" in capsys.readouterr().err


INSTALLING = """
import importlib, sys
import spacy_cws.jieba as ours
assert not {"jieba", "whoosh", "spacy", "numba"} & set(sys.modules)
sys.modules["jieba"] = sys.modules["jieba.lac_small"] = sys  # as if the real one had been imported
ours.install(), ours.install()
import jieba.posseg as pseg, jieba.analyse, jieba.finalseg, jieba._compat
from jieba.analyse.textrank import TextRank
from jieba.analyse.tfidf import TFIDF
assert jieba is ours and pseg is ours.posseg and "jieba.lac_small" not in sys.modules
assert callable(jieba.analyse.textrank) and callable(jieba.analyse.tfidf) and TFIDF is ours.analyse.TFIDF
if importlib.util.find_spec("whoosh"):
    from jieba.analyse.analyzer import ChineseAnalyzer
    assert ChineseAnalyzer is ours.analyse.ChineseAnalyzer
jieba.add_word("abc", 5, "n")
assert importlib.reload(jieba) is ours and not jieba.user_word_tag_tab and not jieba.dt._entries.words
"""


def test_install():
    done = subprocess.run([sys.executable, "-c", INSTALLING], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
