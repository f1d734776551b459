import io
import pickle
import sys

import pytest

import spacy_cws.jieba as ours
from spacy_cws import CWSError

TEXT = "我们，2024，the熊猫，熊猫喜欢竹子。Panda和panda也喜欢苹果。"


def test_the_candidates_are_jiebas(jieba):
    words = jieba.analyse.extract_tags("我们 的 熊猫 2024 The Panda panda", topK=0)
    assert set(words) == {"我们", "熊猫", "2024", "Panda", "panda"} and words[-1] == "我们"
    assert jieba.analyse.extract_tags("") == jieba.analyse.extract_tags("好。", withWeight=True) == []
    assert jieba.analyse.extract_tags("熊猫".encode(), withFlag=True) == ["熊猫"]


def test_numbers_and_function_words_rank_last():
    words = ours.analyse.extract_tags(TEXT, topK=None)
    assert words[0] == "熊猫" and min(words.index("我们"), words.index("2024")) > words.index("苹果")


def test_files_of_idf_and_stop_words(jieba, tmp_path):
    (tmp_path / "idf.txt").write_text("熊猫 2.0\n竹子 9.0\n苹果 5.0\n我们 1.0\n", "utf-8")
    (tmp_path / "stop.txt").write_text("苹果\n", "utf-8")
    own = jieba.analyse.TFIDF(str(tmp_path / "idf.txt"))
    own.set_stop_words(str(tmp_path / "stop.txt"))
    own.stop_words.add("我们")
    weighted = own.extract_tags("我们，熊猫，熊猫，喜欢，竹子，苹果", withWeight=True)
    assert weighted == [("竹子", 9 / 4), ("喜欢", 5 / 4), ("熊猫", 2 * 2 / 4)]
    assert "苹果" in jieba.analyse.extract_tags(TEXT)


def test_a_program_may_read_and_set_the_idf(jieba):
    own = jieba.analyse.TFIDF()
    assert own.idf_freq["我们"] < own.idf_freq["熊猫"] < own.median_idf and "雾棠镇人" not in own.idf_freq
    own.idf_freq["喜欢"] = 100.0
    assert own.extract_tags("熊猫喜欢", 1, True) == [("喜欢", 50.0)]


@pytest.mark.parametrize(
    "text, cause", [("熊猫 2\n竹子\n", "line 2"), ("熊猫 nan", "line 1"), ("\n", "empty")]
)
def test_a_bad_idf_file_changes_nothing(text, cause):
    own = ours.analyse.TFIDF()
    with pytest.raises(CWSError, match=cause):
        own.set_idf_path(io.StringIO(text))
    assert own.extract_tags(TEXT) == ours.analyse.extract_tags(TEXT)


def test_keyword_functions_can_be_pickled():
    assert pickle.loads(pickle.dumps(ours.analyse.extract_tags))(TEXT) == ours.analyse.extract_tags(TEXT)


def test_a_graph_of_the_programs_own(jieba):
    graph = sys.modules[f"{jieba.__name__}.analyse.textrank"].UndirectWeightedGraph()
    graph.addEdge("hub", "near", 3)
    graph.addEdge("hub", "far", 1)
    ranks = graph.rank()
    assert ranks["hub"] == 1 > ranks["near"] > ranks["far"] > 0


def test_whoosh(jieba, tmp_path):
    pytest.importorskip("whoosh")
    from whoosh import fields, index, qparser

    analyzer = jieba.analyse.ChineseAnalyzer()
    assert [token.text for token in analyzer("我的 Dreams，and 书\r\n")][:3] == ["我", "dream", "书"]
    schema = fields.Schema(text=fields.TEXT(stored=True, analyzer=analyzer))
    with index.create_in(str(tmp_path), schema).writer() as writer:
        writer.add_document(text="他在清华大学读书")
        writer.add_document(text="我们喜欢音乐")
    stored = index.open_dir(str(tmp_path))
    with stored.searcher() as searcher:
        (hit,) = searcher.search(qparser.QueryParser("text", stored.schema).parse("清华"))
        assert ">清华</b>" in hit.highlights("text")


def test_a_star_import_brings_the_analyzer(jieba):
    pytest.importorskip("whoosh")
    names = {}
    exec(f"from {jieba.__name__}.analyse import *", names)
    assert {"ChineseAnalyzer", "extract_tags", "textrank", "TFIDF", "set_stop_words"} <= names.keys()


def test_the_table_of_tags_has_ordinary_words(jieba):
    tags = jieba.posseg.dt.word_tag_tab
    assert (tags["北京"], tags.get("我们"), tags.get("的北京的"), "音乐" in tags) == ("ns", "r", None, True)
