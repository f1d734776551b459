import csv
import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spacy_cws
from spacy_cws.cli import main

LINES = ["我们喜欢音乐", "", " 郝静澜昨天到了杭州，买了iPhone 15。😀"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.txt").write_text("\n".join(LINES), "utf-8")
    Path("in.csv").write_text("id,text\n" + "".join(f"{k},{line}\n" for k, line in enumerate(LINES)), "utf-8")
    pq.write_table(pa.table({"text": [*LINES, None]}), "in.parquet")

    def call(command, status=0):
        assert main(command.split()) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return call


def records(text):
    return list(map(json.loads, text.splitlines()))


def rows(text):
    return list(csv.DictReader(text.lstrip("\ufeff").splitlines()))


@pytest.mark.parametrize("model, universal", [("default", False), ("coarse", True)])
def test_tags_are_those_of_the_tagger_in_every_format(run, model, universal):
    tagger, command = spacy_cws.load_tagger(model), f"tag --threads 2 -m {model}" + " --universal" * universal
    tagged = tagger.tag_batch(LINES, universal=universal)
    lines = [" ".join(map("/".join, pairs)) for pairs in tagged]
    assert run(f"{command} in.txt").splitlines() == lines
    assert [row["tags"] for row in rows(run(f"{command} in.csv --column text"))] == lines
    found = records(run(f"{command} in.txt --format jsonl"))
    assert [list(zip(record["words"], record["tags"], strict=True)) for record in found] == tagged
    run(f"{command} in.parquet --column text -o out.parquet")
    structs = [[{"word": word, "tag": tag} for word, tag in pairs] for pairs in tagged]
    assert pq.read_table("out.parquet")["tags"].to_pylist() == [*structs, None]
    run(f"{command} in.txt -o out.conllu")
    fields = [line.split("\t") for line in Path("out.conllu").read_text("utf-8").splitlines() if "\t" in line]
    for column, is_universal in (3, True), (4, False):
        expected = sum(tagger.tag_batch(LINES, universal=is_universal), [])
        assert [(row[1], row[column]) for row in fields if len(row) == 10] == expected


def test_a_dictionarys_tag_wins(run):
    Path("words.txt").write_text("喜欢音乐\t爱好\n", "utf-8")
    assert " 喜欢音乐/爱好\n" in run("tag in.txt --user-dict words.txt")


def test_entities_are_those_of_the_model_in_every_format(run):
    Path("a.txt").write_text("音乐\tART\n", "utf-8")
    Path("b.csv").write_text("name,label\niPhone 15,PRODUCT\n", "utf-8")
    finder = spacy_cws.load_ner(names={"音乐": "ART", "iPhone 15": "PRODUCT"})
    expected = [[entity._asdict() for entity in found] for found in finder.find_batch(LINES)]
    assert {"ART", "PRODUCT"} < {entity["label"] for entity in sum(expected, [])}
    command = "entities --names a.txt --names b.csv"
    assert records(run(f"{command} in.txt")) == [
        {"file": "in.txt", "line": k + 1, "text": line, "entities": expected[k]}
        for k, line in enumerate(LINES)
    ]
    found = records(run(f"{command} in.csv --column text --format jsonl"))
    assert [(record["row"], record["entities"]) for record in found] == list(enumerate(expected, 1))
    assert rows(run(f"{command} in.csv --column text"))[0]["entities"] == "音乐/ART"
    run(f"{command} in.parquet --column text -o out.parquet")
    assert pq.read_table("out.parquet")["entities"].to_pylist() == [*expected, None]
    run(f"{command} in.txt -o out.csv")
    assert (
        Path("out.csv")
        .read_text("utf-8-sig")
        .startswith("file,line,text,label,start,end\nin.txt,1,音乐,ART,4,6\n")
    )
    assert "overwrite" in run(f"{command} in.txt -o a.txt", 1)


def test_offsets_in_a_repaired_cell_are_those_of_the_cell(run):
    Path("names.txt").write_text("音乐\tART\n", "utf-8")
    pq.write_table(pa.table({"text": ["我 们 喜 欢 音 乐"]}), "in.parquet")
    run("entities in.parquet --column text --names names.txt --repair -o out.parquet")
    expected = {"text": "音乐", "label": "ART", "start": 8, "end": 11}
    assert pq.read_table("out.parquet")["entities"].to_pylist() == [[expected]]


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_texts_labels_and_file_names_stay_text_in_a_page(run):
    name = "&lt;u&gt;.txt" if os.name == "nt" else "<u>.txt"  # Windows allows no < in a name
    Path(name).write_text("<script>{x}&amp;我们喜欢音乐", "utf-8")
    Path("names.txt").write_text("音乐\t<i>{y}\n", "utf-8")
    run(f"entities {name} --names names.txt -o out.html")
    page = Page(Path("out.html").read_text("utf-8"))
    assert "mark" in page.tags and not page.tags & {"script", "i", "u"}
    assert all(text in page.text for text in ("<script>{x}&amp;我们喜欢", "<i>{y}", name))


def test_neither_command_imports_numba_or_spacy(run):
    code = """
import sys
from spacy_cws.cli import main
assert main(["tag", "in.txt"]) == main(["entities", "in.txt"]) == 0
assert not {"numba", "spacy", "pyarrow"} & set(sys.modules)
"""
    run("tag in.txt"), run("entities in.txt")  # which prepares any kernel that is missing
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
