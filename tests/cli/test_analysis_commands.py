import datetime
import io
import json
import os
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from spacy_cws.cli import main
from tests.document_samples import write_docx

A, B = os.path.join("in", "a.txt"), os.path.join("in", "b.docx")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")
    Path(A).write_text("熊猫喜欢竹子。\n熊猫的竹子，熊猫的森林。\n", "gbk")
    write_docx(B, ["遊客喜歡熊貓。"])

    def call(command, status=0):
        assert main(command.split()) == status
        out, err = capsys.readouterr()
        return err if status else [line.split("\t") for line in out.splitlines()]

    return call


def test_count_by_file_or_line(run):
    assert run("count in -n 3") == [["熊猫", "4", "2"], ["喜欢", "2", "2"], ["竹子", "2", "1"]]
    assert run("count in --lines --min-count 3") == [["熊猫", "4", "3"]]
    assert run("count in --by-file -n 1") == [[A, "熊猫", "3", "1"], [B, "遊客", "1", "1"]]
    assert {"的", "。"} < {row[0] for row in run("count in --no-stop-words --punctuation")}


def test_results_in_the_folder_are_not_counted_the_next_time(run):
    Path("in/stop.txt").write_text("竹子\n", "utf-8")
    for _ in range(2):
        run("count in -o in/c.csv --report in/r.html --stop-words in/stop.txt --stop-words default")
        counts = pd.read_csv("in/c.csv").set_index("word")["count"].to_dict()
        assert counts == {"熊猫": 4, "喜欢": 2, "森林": 1, "遊客": 1}
    assert "<h3>b.docx</h3>" in Path("in/r.html").read_text("utf-8")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "jsonl"])
def test_count_by_a_column(run, ending):
    table = pd.DataFrame({"年": [2023, 2024, 2023, 2023], "评论": ["熊猫", "熊猫 竹子", None, "熊猫 熊猫"]})
    writers = {"csv": table.to_csv, "xlsx": table.to_excel, "parquet": table.to_parquet}
    writers.get(ending, lambda name: table.to_json(name, orient="records", lines=True))(f"t.{ending}")
    run(f"count t.{ending} --column 评论 --by 年 -o out.jsonl")
    assert [list(json.loads(line).items()) for line in Path("out.jsonl").read_text("utf-8").splitlines()] == [
        [("年", year), ("word", word), ("count", count), ("documents", documents)]
        for year, word, count, documents in [
            ("2023", "熊猫", 3, 2),
            ("2024", "熊猫", 1, 1),
            ("2024", "竹子", 1, 1),
        ]
    ]
    assert [row[1] for row in run(f"keywords t.{ending} --column 评论 -n 1")] == ["1", "2", "4"]


def test_keywords_name_their_documents(run):
    assert [row[:2] for row in run("keywords in -n 1")] == [[A, "竹子"], [B, "遊客"]]
    rows = run("keywords in -n 1 --lines --method textrank")
    assert [row[:2] + row[3:] for row in rows] == [[A, "1", "1.0000"], [A, "2", "1.0000"], [B, "1", "1.0000"]]


def test_discover_writes_what_the_ending_says(run):
    Path("raw").write_text("柯岚舟说，柯岚舟是老师。\n", "utf-8")
    run("discover raw -o new.xlsx")
    header, row = openpyxl.load_workbook("new.xlsx").active.values
    assert header == ("word", "count", "probability") and row[:2] == ("柯岚舟", 2)
    assert "Use .csv" in run("discover raw -o new.docx", status=1) and not os.path.exists("new.docx")


def test_progress_is_shown_only_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr("spacy_cws.analysis.collection._SECONDS_UNSHOWN", 0)
    for is_terminal in (False, True):
        monkeypatch.setattr(sys, "stderr", io.StringIO())
        monkeypatch.setattr(sys.stderr, "isatty", is_terminal.__bool__)
        run("count in")
        assert ("Counting" in sys.stderr.getvalue()) == is_terminal


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("count in --by year", "needs --column"),
        ("count in --report r.pdf", "must end in .html"),
        ("count in --format jsonl -o c.csv", "Leave out --format"),
        ("count in -o in/a.txt", "overwrite the input"),
        ("count in -o c.csv --report gone/r.html", "does not exist"),
        ("count in gone -o c.csv", "no such file"),
    ],
)
def test_a_mistake_leaves_no_file(run, command, cause):
    assert cause in run(command, status=1)
    assert os.listdir() == ["in"]


def test_tags_and_entities(run):
    Path("names.txt").write_text("熊猫\tANIMAL\n", "utf-8")
    assert run("count in/a.txt --names names.txt --labels ANIMAL") == [["熊猫", "ANIMAL", "3", "1"]]
    assert run("count in --pos VERB") == [["喜欢", "2", "2"]]
    assert {row[1] for row in run("keywords in --pos VERB --method textrank")} == {"喜欢"}


@pytest.mark.parametrize("name", ["terms.txt", "terms.csv", "terms.xlsx", "terms.jsonl"])
def test_terms_make_a_soft_dictionary(run, name):
    frames = ["先把{}擦干净。", "我用{}做了晚饭。", "这款{}很安静。", "别忘了关掉{}。"]
    Path("raw").write_text("\n".join(frame.format("陶瓷内胆") for frame in frames), "utf-8")
    assert run("count raw -n 1") != [["陶瓷内胆", "4", "1"]]
    run(f"terms raw -o {name}")
    assert run(f"count raw --soft-dict {name} -n 1") == [["陶瓷内胆", "4", "1"]]


@pytest.mark.parametrize("ending", ["xlsx", "parquet"])
def test_a_binary_result_in_a_folder_of_tables_is_no_input(run, ending):
    os.mkdir("tables")
    pd.DataFrame({"评论": ["熊猫"]}).to_excel("tables/a.xlsx", sheet_name="results")
    pd.DataFrame({"评论": ["熊猫"]}).to_parquet("tables/b.parquet")
    for command in ("count", "count", "keywords"):
        run(f"{command} tables --column 评论 -o tables/{command}.{ending}")
    assert run("count tables --column 评论") == [["熊猫", "2", "2"]]
    assert "overwrite the input" in run("count tables --column 评论 -o tables/a.xlsx", status=1)


def test_a_merged_cell_is_the_group_of_all_its_rows_and_a_day_has_no_time(run):
    book = openpyxl.Workbook()
    days = [datetime.date(2024, 5, 1), None, None, datetime.datetime(2024, 5, 2, 9)]
    for row in [("日期", "评论"), *((day, "熊猫") for day in days)]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save("t.xlsx")
    groups = [(row[0], row[2]) for row in run("count t.xlsx --column 评论 --by 日期")]
    assert groups == [("2024-05-01", "2"), ("", "1"), ("2024-05-02 09:00:00", "1")]


def test_count_by_a_column_that_is_in_the_names_of_folders(run):
    table = pd.DataFrame({"shop": ["甲 店", "甲 店", None], "text": ["熊猫", "熊猫", "竹子"]})
    table.to_parquet("parts", partition_cols=["shop"])
    rows = run("count parts --column text --by shop")
    assert sorted(rows) == [["", "竹子", "1", "1"], ["甲 店", "熊猫", "2", "2"]]
    table.to_json("t.jsonl", orient="records", lines=True)
    for name in ("parts", "t.jsonl"):
        assert "no column 'year'. --by takes" in run(f"count {name} --column text --by year", status=1)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "jsonl"])
def test_an_earlier_count_is_a_stop_list_of_its_words_alone(run, ending):
    Path("first").write_text("熊猫 熊猫 # |\n", "utf-8")
    Path("second").write_text("熊猫 # | count 2\n", "utf-8")
    run(f"count first --punctuation -o stop.{ending}")
    assert [row[0] for row in run(f"count second --punctuation --stop-words stop.{ending}")] == ["count", "2"]


def test_a_tag_or_a_label_in_another_case_or_of_another_model(run):
    assert run("count in --pos verb") == [["喜欢", "2", "2"]]
    Path("raw").write_text("张伟到了杭州。\n", "utf-8")
    assert run("count raw --labels loc") == [["杭州", "LOC", "1", "1"]]
    assert run("count in --pos VV") == run("count in --pos VV --model default") == [["喜欢", "2", "2"]]


def test_text_does_not_pass_for_another_format(run, capsys):
    for command in ("tag", "entities"):
        assert "not that of a supported format" in run(f"{command} in -o out.docx", status=1)
    assert not os.path.exists("out.docx")
    assert main(["segment", "in", "-o", "out.docx"]) == 0
    assert "not what its name says" in capsys.readouterr().err
    pd.DataFrame({"评论": ["熊猫"]}).to_excel("t.xlsx")
    assert main(["tag", "t.xlsx", "--column", "评论", "-o", "out.txt"]) == 0
    assert "out.txt is not text" in capsys.readouterr().err
