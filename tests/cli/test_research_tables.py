"""Listed terms, wide tables, several groups, and filtered words for a topic model."""

import json
import os
import textwrap
from pathlib import Path

import pandas as pd
import pytest

from spacy_cws.cli import main

FILES = {
    "a.txt": "公司可能发展大数据和雲計算。\n大数据很重要。",
    "b.txt": "加大数据安全投入。",
    "empty.txt": "",
}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")
    for name, text in FILES.items():
        Path("in", name).write_text(text, "utf-8")
    Path("in/terms.txt").write_text("区块链 大数据\n大数据 大数据\n云计算 大数据\n可能 语气\n", "utf-8")
    reviews = {
        "年": [2023, 2024, 2023, 2023],
        "店": ["甲", "甲", "乙", "甲"],
        "评论": ["送餐员很慢，饭不太新鲜", "配送员很快", None, "饭菜很新鲜，配送员也好"],
    }
    pd.DataFrame(reviews).to_csv("t.csv", index=False)
    Path("same.txt").write_text("骑手=送餐员 配送员\n", "utf-8")

    def call(command, status=0):
        assert main(command.split()) == status
        out, call.err = capsys.readouterr()
        return call.err if status else [line.split("\t") for line in out.splitlines()]

    return call


@pytest.mark.parametrize("ending", ["xlsx", "csv", "parquet"])
def test_a_file_by_term_table(run, ending):
    totals = [sum(int(row[1]) for row in run(f"count in/{name} --no-stop-words")) for name in FILES]
    for _ in range(2):  # the first table is no input of the second
        run(f"count in --by-file --only in/terms.txt --wide -o in/table.{ending}")
    read = {"xlsx": pd.read_excel, "csv": pd.read_csv, "parquet": pd.read_parquet}[ending]
    assert list(read(f"in/table.{ending}").to_dict("list").items()) == [
        ("file", [os.path.join("in", name) for name in FILES]),
        ("total_words", totals),
        ("区块链", [0, 0, 0]),
        ("大数据", [2, 0, 0]),
        ("云计算", [1, 0, 0]),
        ("可能", [1, 0, 0]),
        ("大数据 (category)", [3, 0, 0]),
        ("语气", [1, 0, 0]),
    ]


def test_a_long_table_has_zeros_and_categories(run):
    for _ in range(2):
        run("count in --by-file --only in/terms.txt -o in/long.csv")
    table = pd.read_csv("in/long.csv")
    assert list(table) == ["file", "word", "category", "count", "documents"] and len(table) == 12
    assert table.groupby("category")["count"].sum().to_dict() == {"大数据": 3, "语气": 1}
    assert run("count in --only in/terms.txt --min-count 2 --lines") == [["大数据", "大数据", "2", "2"]]


def test_a_file_that_cannot_be_read_has_no_row_of_zeros(run):
    Path("in/bad.docx").write_bytes(b"PK\x03\x04" + b"word/document.xml" * 9)
    rows = run("count in --only in/terms.txt --wide")
    assert "bad.docx" in run.err and [os.path.basename(row[0]) for row in rows] == ["file", *FILES]


def test_several_columns_make_a_group(run):
    rows = run("count t.csv --column 评论 --by 年 --by 店 --synonyms same.txt --wide -n 1")
    assert [row[:2] + row[3:] for row in rows] == [
        ["年", "店", "骑手"],
        ["2023", "甲", "2"],
        ["2024", "甲", "1"],
        ["2023", "乙", "0"],
    ]
    assert ["2023", "甲", "不新鲜", "1", "1"] in run("count t.csv --column 评论 --by 年 --by 店 --negations")
    run("keywords t.csv --column 评论 --by 店 --by 年 --synonyms same.txt -o k.csv")
    table = pd.read_csv("k.csv")
    assert list(table) == ["店", "年", "word", "weight"]
    assert table[table["word"] == "骑手"][["店", "年"]].to_numpy().tolist() == [["甲", 2023], ["甲", 2024]]


def test_wrapped_text_gets_one_warning(run, sample_sentences):
    text = "".join(word for words in sample_sentences[:20] for word in words)
    for name in ("a.txt", "b.txt"):
        Path("in", name).write_text(textwrap.fill(text, 32), "utf-8")
    for option, n_warnings in [("", 1), ("--repair", 0), ("--no-repair", 0)]:
        run(f"count in --only in/terms.txt {option}")
        assert run.err.count("looks wrapped") == run.err.count("--repair") == n_warnings


def test_segment_takes_the_filters_of_count(run):
    Path("raw").write_text("我们的送餐员说：饭不太新鲜[捂脸]\n\n。\n熊猫吃竹子", "utf-8")
    Path("stop").write_text("[捂脸]\n竹子\n", "utf-8")
    filters = "--stop-words stop --stop-words default --synonyms same.txt --negations"
    assert run(f"segment raw -m coarse {filters}") == [["骑手 饭 不新鲜"], [""], [""], ["熊猫 吃"]]
    assert run("segment raw --min-length 2")[0][0].startswith("我们 ")
    assert run("segment raw --pos n")[3] == run("segment raw --pos NOUN")[3] == ["熊猫 竹子"]
    record = json.loads(run("segment raw --pos NOUN --format jsonl")[3][0])
    assert record["spans"] == [[0, 2], [3, 5]]
    run("segment t.csv --column 评论 --pos ADJ -o words.csv")
    assert pd.read_csv("words.csv")["words"].fillna("").tolist() == ["慢 新鲜", "快", "", "新鲜 好"]
    pd.read_csv("t.csv").to_parquet("t.parquet")
    run("segment t.parquet --column 评论 --pos ADJ -o words.parquet")
    assert list(pd.read_parquet("words.parquet")["words"][0]) == ["慢", "新鲜"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("count in --cloud c.png", "must end in .svg"),
        ("count in --only gone.txt", "no such file"),
        ("count in --only same.txt -o same.txt", "overwrite the input"),
        ("count in --entities --negations", "cannot go together"),
        ("count t.csv --column 评论 --by 年 --by 年", "twice"),
        ("count t.csv --column 评论 --by 年 --by 月", "no column '月'. --by takes"),
        ("keywords in --by 年", "needs --column"),
        ("segment in --pos NOUN --search", "cannot go with --search"),
        ("segment in --min-length 2 --format conllu", "cannot go with"),
    ],
)
def test_mistakes(run, command, cause):
    assert cause in run(command, status=1)
