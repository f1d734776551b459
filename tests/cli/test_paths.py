"""What the commands do with the files that they are given: no file is lost, left out or run in silence."""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pytest

from spacy_cws.cli import inputs, main
from spacy_cws.files import reading, writing
from tests.document_samples import write_docx

TEXT, CUT = "我们喜欢音乐", "我们 喜欢 音乐"
needs_full_device = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Returns the output and the messages. The folder d has one file of text."""
    monkeypatch.chdir(tmp_path)
    os.mkdir("d")
    write("d/a.txt", TEXT + "\n")

    def call(command, status=0):
        assert main(command.split()) == status
        return tuple(capsys.readouterr())

    return call


def write(path, text):
    Path(path).write_bytes(text.encode() if isinstance(text, str) else text)


def test_wildcards_and_home(run, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, os.path.abspath("d"))
    os.mkdir("d/[2024]")
    write("d/[2024]/b.txt", "熊猫\n")
    write("d/~$a.txt", "锁\n")
    write("d/1.dic", "喜欢音乐\n")
    assert run("segment d/*.txt d/[2024]/?.txt") == (f"{CUT}\n熊猫\n", "")
    assert run("segment d/**/*.txt") == (f"熊猫\n{CUT}\n", "")
    run("segment ~/a.txt --user-dict ~/*.dic --output=~/out")
    assert Path("d/out").read_text("utf-8") == "我们 喜欢音乐\n"
    assert "d/*.csv: no such file" in run("segment d/*.csv", 1)[1]
    assert "matches 2 files" in run("evaluate d/**/*.txt", 1)[1]


@pytest.mark.skipif(os.name != "nt", reason="only on Windows does `spacy project` leave them")
def test_quotation_marks_around_an_argument(run):
    assert run('segment "d/a.txt" --model "default"') == (CUT + "\n", "")


@pytest.mark.parametrize("options", ["--user-dict d", "-o d"])
def test_a_folder_where_a_file_belongs(run, options):
    assert "is a directory" in run(f"segment d/a.txt {options}", 1)[1]


@pytest.mark.parametrize("command", ["count", "segment", "entities"])
def test_an_output_replaces_an_earlier_result_but_no_file_of_the_user(run, command):
    openpyxl.Workbook().save("d/book.xlsx")
    book = Path("d/book.xlsx").read_bytes()
    assert "would overwrite" in run(f"{command} d -o d/book.xlsx", 1)[1]
    assert Path("d/book.xlsx").read_bytes() == book
    os.remove("d/book.xlsx")
    for name in ("new.xlsx", "new.parquet") * 2:
        assert run(f"{command} d -o d/{name}") == ("", "")


def test_a_file_that_only_looks_like_a_result(run):
    write("d/mine.jsonl", json.dumps({"term": "甲", "text": "熊猫", "score": 5}, ensure_ascii=False) + "\n")
    write("d/also.csv", "\ufefftext,word,count,documents\r\n竹子,甲,1,1\r\n")
    run("count d/a.txt -o d/counts.csv")
    out, messages = run("count d --column text")
    assert sorted(out.split()[::3]) == ["熊猫", "竹子"]
    assert f"looks like an earlier result: {os.path.join('d', 'counts.csv')}" in messages
    write("d/panel.csv", "\ufefffirm,total_words,sales\r\n")
    assert "would overwrite" in run("count d -o d/panel.csv", 1)[1]


@pytest.mark.parametrize(
    "command",
    [
        *("segment f -o o.csv", "segment f -o o.tsv", "segment f -o o.csv --format csv", "tag f -o o.csv"),
        *("tag f -o o.csv --format text", "count f --punctuation --by-file -o o.csv", "keywords =f -o o.csv"),
    ],
)
def test_no_cell_is_a_formula(run, command):
    for name in ("f", "=f"):
        write(name, "=1+1\n@熊猫\n-2+3\n\t+1\n＝1\nhttp://a.cn/?a=1,=2\n")
    run(command)
    name = command.split("-o ")[1].split()[0]
    with open(name, encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter="," if "csv" in name else "\t") for cell in row]
    assert len(cells) > 3 and not [cell for cell in cells if cell.startswith(tuple("=+-@\t＝"))]


def test_every_command_takes_an_ending_in_the_same_way(run):
    for command in ("segment", "tag", "count", "discover"):
        assert run(f"{command} d -o o.foo") == ("", "")
        assert "Did you mean .xlsx?" in run(f"{command} d -o o.xslx")[1]
        assert run(f"{command} d --format csv")[0].endswith("\r\n")
        for name in ("o.xls", "o.xlsm", "o.xlsx.gz"):
            assert "Use .csv" in run(f"{command} d -o {name}", 1)[1]
    assert "add --format json" in run("segment d -o o.json")[1]
    write("t.csv", f"id,text\n1,{TEXT}\n")
    assert f"# text = {TEXT}\n1\t我们" in run("segment t.csv --column text --format conllu")[0]


@pytest.mark.parametrize(
    ("table", "texts", "warns"),
    [
        ('label\ttext\n好\t"甲\n差\t乙\n\n好\t丙"\n', ['"甲', "乙", "", '丙"'], False),
        ('text\tlabel\n"甲\t好\n丙"\t差\n', ['"甲', '丙"'], False),
        ('id\ttext\n1\t"甲\n2\t乙""乙\n3\t丙"\n', ['"甲', '乙""乙', '丙"'], False),
        ('id\ttext\n1\t"甲\n2\n3\t丙"\n', ["甲\n2\n3\t丙"], True),
        ('text\n"甲\n乙\n丙"\n', ["甲\n乙\n丙"], True),
        ('id,text\n1,"甲\n2,乙\n3,丙"\n', ["甲\n2,乙\n3,丙"], True),
        ('id\ttext\n1\t"甲\n乙\n丙"\n', ["甲\n乙\n丙"], False),
    ],
)
def test_stray_quotation_marks_join_no_rows_in_silence(run, table, texts, warns):
    write("t.tsv", table)
    out, messages = run("segment t.tsv --column text --format jsonl")
    assert [json.loads(line)["text"] for line in out.splitlines()] == texts
    assert ("lines 2 to 4 are read as one row" in messages) == warns


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
@pytest.mark.parametrize("is_long", [False, True])
def test_a_bad_byte(run, monkeypatch, encoding, is_long):
    if is_long:
        monkeypatch.setattr(inputs, "_CHARACTERS_HELD", 3)
        monkeypatch.setattr(reading, "_CHUNK_BYTES", 16)
    write("d/b.txt", "熊猫喜欢竹子\n".encode(encoding) * 3 + b"\xff\n")
    out, messages = run("segment d")
    assert out == CUT + "\n" and "b.txt, line 4" in messages and "--errors replace" in messages
    assert "--errors replace" in run("segment d/b.txt", 1)[1]
    out, messages = run("segment d --errors replace")
    assert out == CUT + "\n" + "熊猫 喜欢 竹子\n" * 3 + "\ufffd\n"
    assert messages.count("b.txt: replaced 1 character ") == 1


def test_a_bad_byte_in_tables_and_corpora(run):
    write("d/a.csv", "id,text\n1,熊猫\n")
    write("d/b.csv", "id,text\n1,竹子\n2,森林".encode() + b"\xe4\n")
    out, messages = run("count d --column text")
    assert out == "熊猫\t1\t1\n" and "b.csv, line 3" in messages
    out, messages = run("count d --column text --by id --errors replace")
    assert len(out.splitlines()) == 3 and messages.count("replaced 1 character") == 1
    write("gold", f"{CUT}\n{CUT} ".encode() + b"\xff\n")
    assert "--errors replace" in run("evaluate gold", 1)[1]
    assert "replaced 1 character" in run("evaluate gold --errors replace")[1]


def test_a_folder_of_nothing_but_damaged_files_is_an_error(run):
    write("d/a.txt", b"\x1f\x8b cut short")
    write_docx("d/b.docx", [TEXT])
    assert run("segment d")[0] == CUT + "\n"
    write("d/b.docx", Path("d/b.docx").read_bytes()[:-30])
    assert "cannot be read as a Word document" in run("count d", 1)[1]


@needs_full_device
def test_a_full_disk_is_blamed_on_its_own_output(run):
    os.symlink("/dev/full", "full.csv")
    os.symlink("/dev/full", "full.html")
    write("d/b.txt", " ".join(f"w{k}" for k in range(3000)))
    assert "Cannot write full.csv: No space" in run("count d -o full.csv --report r.html", 1)[1]
    assert "Cannot write full.html: No space" in run("count d -o c.csv --report full.html", 1)[1]
    assert sorted(os.listdir()) == ["d", "full.csv", "full.html"]
    for ending in ("xlsx", "parquet", "csv.gz"):
        os.symlink("/dev/full", f"full.{ending}")
        assert f"Cannot write full.{ending}: No space" in run(f"count d -o full.{ending}", 1)[1]


@needs_full_device
def test_a_full_standard_output_is_one_plain_error(run):
    command = [sys.executable, "-m", "spacy_cws", "count", "d", "--report", "r.html"]
    with open("/dev/full", "wb") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "standard output" in done.stderr


def test_the_temporary_folder_is_named_if_it_is_needed_and_unusable(run, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "gone")
    run("count d -o c.xlsx")
    monkeypatch.setattr(writing, "_BYTES_IN_MEMORY", 10)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("c.xlsx").read_bytes())))
    assert "to the temporary folder" in run("count --column word", 1)[1]


@pytest.fixture
def opened_in_excel(monkeypatch):
    """A function that holds a file open. Only Windows minds that, so elsewhere its answer is imitated."""
    files = []
    if os.name != "nt":
        monkeypatch.setattr(
            writing, "_is_in_use", lambda path: any(os.path.samefile(path, f.name) for f in files)
        )
    yield lambda path: files.append(open(path, "rb"))  # noqa: SIM115
    for file in files:
        file.close()


def test_an_output_that_is_open_in_another_program(run, opened_in_excel, monkeypatch):
    write("c.csv", "old")
    blocks_of = inputs.Inputs.blocks_of

    def during_the_work(self, path):
        opened_in_excel("c.csv")
        return blocks_of(self, path)

    monkeypatch.setattr(inputs.Inputs, "blocks_of", during_the_work)
    assert "c (2).csv instead" in run("count d -o c.csv", 1)[1]
    assert "音乐" in Path("c (2).csv").read_text("utf-8") and Path("c.csv").read_bytes() == b"old"
    monkeypatch.setattr(inputs.Inputs, "blocks_of", lambda *_: pytest.fail("the work began"))
    assert "such as Excel. Close it" in run("count d -o c.csv", 1)[1]
