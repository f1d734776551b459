"""The files of `only` and `synonyms`, as people save them."""

import openpyxl
import pandas as pd
import pytest

from spacy_cws import count_words
from spacy_cws.corpora.word_lists.categories import read_categories
from spacy_cws.corpora.word_lists.synonyms import read_synonyms
from spacy_cws.errors import CWSError

CATEGORIES = {"大数据": ("技术",), "machine learning": ("技术",), "可能": ("语气",)}
GROUPS = {"诸葛亮": "诸葛亮", "孔明": "诸葛亮", "卧龙": "诸葛亮", "刘备": "刘备", "玄德": "刘备"}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="list.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "# 词表\n大数据 技术\n\nmachine learning  技术\n可能\u3000语气 # 很少\n"),
        ("a.txt", "大数据\t技术\r\nmachine learning\t技术\r\n可能 语气\r\n大数据\t技术"),
        ("a.txt", "关键词 类别\n大数据 技术\nmachine learning 技术\n可能 语气"),
        ("a.txt", "大数据，技术\nmachine learning,技术\n可能，语气"),
        ("a.csv", '大数据,技术\n"machine learning",技术\n可能,语气,\n,,'),
        ("a.csv", "数字化词表;;\n序号;维度;特征词\n1;技术;大数据\n2;;machine learning\n3;语气;可能"),
        ("a.csv", "category,word,note\n技术,大数据、machine learning,见附录\n语气,可能"),
        ("a.json", '{"大数据": "技术", "machine learning": "技术", "可能": "语气"}'),
        ("a.json", '{"技术": ["大数据", "machine learning"], "语气": ["可能"]}'),
    ],
)
def test_words_with_categories(saved, name, text):
    for encoding in ("utf-8-sig", "gbk"):
        assert read_categories(saved(text, name, encoding)) == CATEGORIES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "大数据\n工业 4.0\nbig data\n关键词\n",
            {"大数据": (), "工业 4.0": (), "big data": (), "关键词": ()},
        ),
        ("大数据 tech\ncloud tech\n风险\n", {"大数据": ("tech",), "cloud": ("tech",), "风险": ()}),
        ("大数据\nAI 芯片\n", {"大数据": (), "AI 芯片": ()}),
        ("AI 技术\n", {"AI": ("技术",)}),
        ("大数据\n术语 语言\n", {"大数据": (), "术语": ("语言",)}),
        ("大数据 12 n\n云计算 3\n", {"大数据": (), "云计算": ()}),
        ("大数据\t12\t0.5\n", {"大数据": ()}),
        ("云 技术\n云 天气\n", {"云": ("技术", "天气")}),
    ],
)
def test_other_lists_of_words(saved, text, expected):
    assert read_categories(saved(text)) == expected


def test_tables_of_words(tmp_path):
    table = pd.DataFrame({"词": list(CATEGORIES), "类别": [own[0] for own in CATEGORIES.values()]})
    table.to_excel(tmp_path / "a.xlsx")
    table.to_excel(tmp_path / "b.xlsx", header=False, index=False)
    table.to_parquet(tmp_path / "c.parquet")
    table.to_json(tmp_path / "d.jsonl", orient="records", lines=True)
    for source in (table, *tmp_path.iterdir(), list(zip(table["词"], table["类别"], strict=True))):
        assert read_categories(source) == CATEGORIES


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "诸葛亮 孔明 卧龙\n# 蜀\n刘备\t玄德"),
        ("a.txt", "诸葛亮=孔明 卧龙\n刘备 = 玄德\n"),
        ("a.txt", "诸葛亮，孔明、卧龙\n刘备 玄德\n"),
        ("a.csv", "诸葛亮,孔明,卧龙\n刘备,玄德,\n"),
        ("a.csv", "标准词,同义词\n诸葛亮,孔明\n諸葛亮,卧龙\n刘备,玄德"),
        ("a.csv", '序号,标准词,别名,备注\n1,诸葛亮,"孔明\n卧龙",丞相\n2,刘备,玄德'),
        ("a.csv", "1,诸葛亮,孔明,卧龙\n2,刘备,玄德"),
        ("a.json", '{"诸葛亮": ["孔明", "卧龙"], "刘备": "玄德"}'),
        ("a.json", '[["诸葛亮", "孔明", "卧龙"], ["刘备", "玄德"]]'),
    ],
)
def test_groups_of_synonyms(saved, name, text):
    assert read_synonyms(saved(text, name)) == GROUPS


def test_synonyms_in_a_workbook_and_with_spaces(tmp_path, saved):
    book = openpyxl.Workbook()
    book.active.append(["诸葛亮", "孔明", "卧龙"])
    book.active.append(["刘备", None, "玄德"])
    book.save(tmp_path / "a.xlsx")
    assert read_synonyms(tmp_path / "a.xlsx") == GROUPS
    assert read_synonyms(saved("AI, machine mind\n")) == {"ai": "AI", "machine mind": "AI"}


@pytest.mark.parametrize(
    ("argument", "text", "cause"),
    [
        ("only", "# nothing\n", "has no words"),
        ("only", "风险\n大数据、云计算、区块链\n", "line 2 has more than a word and a category"),
        ("only", "大数据 云计算 区块链\n", "line 1 has more than a word and a category"),
        ("only", "字" * 501, "at most 500"),
        ("synonyms", "刘备 主公\n曹操 主公\n", "line 2: 主公 is in two groups, those of 刘备 and 曹操"),
        ("synonyms", "诸葛亮 孔明\n孔明 卧龙\n", "孔明 is in two groups"),
    ],
)
def test_a_wrong_list(saved, argument, text, cause):
    with pytest.raises(CWSError, match=cause):
        count_words([], **{argument: saved(text)})


@pytest.mark.parametrize(
    "settings",
    [{"only": 3}, {"only": [3]}, {"only": "大数据"}, {"synonyms": ["孔明"]}, {"synonyms": {"孔明": 3}}],
)
def test_a_wrong_argument(settings):
    with pytest.raises(CWSError):
        count_words([], **settings)
