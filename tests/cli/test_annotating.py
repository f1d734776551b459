"""What `segment`, `tag` and `entities` share: folders, formats by ending, repair and threads."""

import gzip
import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spacy_cws
from spacy_cws.cli import main

TEXT, CUT = "我们喜欢音乐", "我们 喜欢 音乐"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs/more").mkdir(parents=True)
    Path("docs/a.txt").write_text(f"\n{TEXT}\n", "gbk")
    Path("docs/more/b.txt").write_text("郝静澜昨天到了杭州\n", "utf-8")

    def call(command, status=0):
        assert main(command.split()) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return call


def records(text):
    return list(map(json.loads, text.splitlines()))


def test_each_record_of_a_folder_names_its_file(run):
    run("segment docs -o out.jsonl.gz")
    found = records(gzip.decompress(Path("out.jsonl.gz").read_bytes()))
    places = [(record["file"], record["line"]) for record in found]
    first, second = str(Path("docs/a.txt")), str(Path("docs/more/b.txt"))
    assert places == [(first, 1), (first, 2), (second, 1)]
    assert found[1]["words"] == CUT.split()
    run("segment docs -o out.conllu")
    assert f"# sent_id = 3\n# file = {second}\n# line = 1\n" in Path("out.conllu").read_text("utf-8")
    assert list(records(run("segment docs/a.txt --format jsonl"))[0]) == ["text", "words", "spans"]


def test_the_rows_of_a_folder_of_tables_name_their_file(run):
    for kind in "csv", "jsonl", "parquet":
        Path(kind).mkdir()
    Path("csv/a.csv").write_text(f"file,text\nx,{TEXT}\n", "utf-8")
    assert run("segment csv --column text") == f"file,text,_file,words\nx,{TEXT},{Path('csv/a.csv')},{CUT}\n"
    row = {"text": TEXT, "words": CUT.split()}
    Path("jsonl/a.jsonl").write_text(json.dumps({"text": TEXT}), "utf-8")
    assert records(run("segment jsonl --column text")) == [row | {"file": str(Path("jsonl/a.jsonl"))}]
    pq.write_table(pa.table({"text": [TEXT]}), "parquet/a.parquet")
    run("segment parquet --column text -o out.parquet")
    assert pq.read_table("out.parquet").to_pylist() == [row | {"file": str(Path("parquet/a.parquet"))}]


def test_plain_text_becomes_a_table_only_where_lines_would_be_a_broken_file(run):
    run("segment docs/a.txt -o out.parquet")
    assert pq.read_table("out.parquet").to_pylist() == [{"line": 2, "text": TEXT, "words": CUT}]
    run("segment docs/a.txt -o out.csv")
    assert Path("out.csv").read_text("utf-8") == f"\n{CUT}\n"
    assert "cannot write .html" in run("segment docs -o out.html", 1)


def test_repair(run):
    Path("t.csv").write_text(f"text\n{' '.join(TEXT)}\n", "utf-8")
    Path("t.txt").write_text(" ".join(TEXT), "utf-8")
    assert run("segment t.txt --repair") == CUT + "\n"
    assert run("segment t.csv --column text --repair") == f"text,words\n{' '.join(TEXT)},{CUT}\n"


@pytest.mark.parametrize("options", ["", "--overlapping", "--folded", "--overlapping --folded"])
def test_search_on_threads_gives_the_words_of_cut_for_search(run, assets, options):
    lines = [
        *(assets / "sample_raw.txt").read_text("utf-8").splitlines(),
        "",
        " 科学院 é😀 ",
        "AB12-x3",
        "臺灣ＡＩ",
    ]
    Path("t.txt").write_text("".join(f"{line}\n" for line in lines), "utf-8")
    Path("t.jsonl").write_text("".join(json.dumps({"text": line}) + "\n" for line in lines), "utf-8")
    Path("soft.txt").write_text("喜欢音乐\n学院\n", "utf-8")
    segmenter = spacy_cws.load(soft_dict="soft.txt")
    ways = {"overlapping": "overlapping" in options, "folded": "folded" in options}
    expected = [[found[0] for found in segmenter.cut_for_search(line, **ways)] for line in lines]
    command = f"segment --search {options} --soft-dict soft.txt --threads 2"
    assert run(f"{command} t.txt t.txt").splitlines() == list(map(" ".join, expected)) * 2
    assert [record["words"] for record in records(run(f"{command} t.jsonl --column text"))] == expected
