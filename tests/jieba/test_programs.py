"""The same small programs on both imports."""

import inspect
import io
import pickle
import re

import pytest

import spacy_cws.jieba as ours

TEXT = "我来到 北京清华大学\r\n  学习Python3。"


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


def test_every_public_name_is_there():
    theirs = pytest.importorskip("jieba")
    pytest.importorskip("jieba.analyse")
    owners = [
        (theirs, ours),
        (theirs.analyse, ours.analyse),
        (theirs.dt, ours.dt),
        (theirs.posseg.dt, ours.posseg.dt),
        (theirs.posseg.pair("好", "a"), ours.posseg.pair("好", "a")),
        (theirs.analyse.default_tfidf, ours.analyse.default_tfidf),
        (theirs.analyse.default_textrank, ours.analyse.default_textrank),
    ]
    imported_there = {"absolute_import", "unicode_literals", "md5", "log", "get_module_res", "pkg_resources"}
    for their_owner, our_owner in owners:
        names = {name for name in dir(their_owner) if not name.startswith("_")} - imported_there
        names = {name for name in names if not inspect.ismodule(getattr(their_owner, name))}
        assert {name for name in names if not hasattr(our_owner, name)} == set()
    assert ours.__version__ == theirs.__version__


@pytest.mark.parametrize("word", ["的我们", "了的是", "我也", "台中"])
def test_a_suggested_count_keeps_a_word_whole(jieba, word):
    own = jieba.Tokenizer()
    count = own.suggest_freq(word)
    own.load_userdict(io.StringIO(f"{word} {count}"))
    assert own.lcut(word, HMM=False) == [word] and own.FREQ[word] == count
    own.del_word(word)
    own.add_word(word, own.suggest_freq(word))
    assert own.lcut(word, HMM=False) == [word]


def test_a_suggested_count_cuts_a_word_apart(jieba):
    own = jieba.Tokenizer()
    own.add_word("清华大学", own.suggest_freq(["清华", "大学"]))
    assert own.lcut("他在清华大学") == ["他", "在", "清华", "大学"]
    own.suggest_freq(("音乐",), True)
    assert own.lcut("喜欢音乐") == ["喜欢", "音乐"]


def test_a_main_dictionary_is_read_late_and_once(jieba, tmp_path, monkeypatch):
    own, file = jieba.Tokenizer(), tmp_path / "main.txt"
    own.tmp_dir = str(tmp_path)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(Exception, match="file does not exist"):
        own.set_dictionary("main.txt")
    own.add_word("雾棠镇人")
    file.touch()
    own.set_dictionary("main.txt")
    assert not own.initialized and own.dictionary == str(file)
    file.write_text("云杉苑东门 5000 ns\n", "utf-8")
    monkeypatch.chdir(tmp_path.parent)
    assert own.lcut("云杉苑东门") == ["云杉苑东门"] and own.initialized and "雾棠镇人" not in own.FREQ
    file.unlink()
    own.add_word("栖梧小筑")
    own.initialize(str(file))
    assert own.lcut("云杉苑东门栖梧小筑") == ["云杉苑东门", "栖梧小筑"]


def test_the_table_of_counts(jieba):
    own = jieba.Tokenizer()
    own.initialize()
    total = own.total
    assert own.FREQ["我们"] > own.FREQ["熊猫"] > 0 and jieba.get_FREQ("雾棠镇人", -1) == -1
    own.add_word("了的是", 10**6, "nz")
    assert (own.FREQ["了的是"], own.total, own.user_word_tag_tab) == (10**6, total + 10**6, {"了的是": "nz"})
    assert own.lcut("了的是") == ["了的是"]
    del own.FREQ["了的是"]
    own.total -= 10**6
    assert own.lcut("了的是", HMM=False) != ["了的是"] and "了的是" not in own.FREQ and own.total == total


def test_the_graph_of_words(jieba):
    graph, route = jieba.get_DAG("去清华大学"), {}
    jieba.calc("去清华大学", graph, route)
    assert {2, 4} <= set(graph[1]) and [route[start][1] for start in (0, 1)] == [0, 4]
    counts = jieba.Tokenizer.gen_pfdict(io.BytesIO("云杉苑 3 ns\n云 2 n".encode()))
    assert counts == ({"云": 2, "云杉": 0, "云杉苑": 3}, 5)
    with jieba.get_dict_file() as file:
        assert re.fullmatch(r"\S+ \d+ [a-z]+\n", file.readline().decode())


def test_a_pattern_of_the_programs_own_reads_the_dictionary(jieba, monkeypatch):
    monkeypatch.setattr(jieba, "re_userdict", re.compile(r"^(.+?)( \d+)?( [A-Z][a-z]+)?$"))
    own = jieba.Tokenizer()
    own.load_userdict(io.StringIO("云杉苑东门 Place\n雾棠镇人 30"))
    assert own.user_word_tag_tab == {"云杉苑东门": "Place"} and own.FREQ["雾棠镇人"] == 30


def test_the_guesser_of_unknown_words(jieba):
    assert list(jieba.finalseg.cut("我们 喜欢")) == ["我们", " ", "喜欢"]
    assert jieba.strdecode("我们".encode("gbk")) == "我们"


def test_pairs(jieba):
    pair = jieba.posseg.pair
    item = pair("音乐", "n")
    assert (tuple(item), str(item), repr(item)) == (("音乐", "n"), "音乐/n", "pair('音乐', 'n')")
    assert item == pair("音乐", "n") != pair("音乐", "v") and item != ("音乐", "n") and pair("一", "z") < item
    assert item.encode("gbk") == "音乐/n".encode("gbk") and {pickle.loads(pickle.dumps(item))} == {item}
