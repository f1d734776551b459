"""--new-names, --save-names and --amounts."""

import csv
import io
import json
from pathlib import Path

import pytest

import spacy_cws
from spacy_cws.cli import main

LINES = [
    "苏州锦川精密机械有限公司（以下简称“小锦鲤”）融资5亿元。",
    "小锦鲤的收入增长了。",
    "我们看好小锦鲤。",
]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.txt").write_text("\n".join(LINES), "utf-8")
    Path("in.csv").write_text("text\n" + "\n".join(LINES), "utf-8")

    def call(command, status=0):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("\n".join(LINES).encode())))
        assert main(command.split()) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return call


@pytest.mark.parametrize("source", ["in.txt", "-", "in.csv --column text", "in.txt --new-words"])
def test_entities_makes_a_second_pass_if_asked(run, source):
    command = f"entities {source}" if "csv" in source else f"entities {source} --format text"
    assert run(command).count("小锦鲤/ORG") < 3 == run(f"{command} --new-names").count("小锦鲤/ORG")


def test_the_records_are_those_of_the_second_pass(run):
    found = spacy_cws.load_ner(amounts=True).with_new_names(LINES).find_batch(LINES)
    records = map(json.loads, run("entities in.txt --new-names --amounts").splitlines())
    assert [record["entities"] for record in records] == [[e._asdict() for e in own] for own in found]
    assert found[0][-1][:2] == ("5亿元", "MONEY") and "MONEY" not in run("entities in.txt")


@pytest.mark.parametrize("ending", ["txt", "csv", "tsv", "xlsx", "json", "jsonl"])
def test_saved_names_can_be_given_back(run, ending):
    learnt = run(f"entities in.txt --new-names --save-names names.{ending}")
    assert run(f"entities in.txt --names names.{ending}") == learnt != run("entities in.txt")


@pytest.mark.parametrize(
    "command, cause",
    [
        ("entities in.txt --save-names names.txt", "needs --new-names"),
        ("count in.txt --save-names names.txt", "needs --entities"),
        ("count in.txt --amounts", "needs --entities"),
        ("entities in.txt --new-names --save-names names.html", "Cannot save names"),
        ("entities in.txt --new-names --save-names in.txt", "overwrite"),
        ("entities in.txt --new-names --names in.csv --save-names in.csv", "overwrite"),
    ],
)
def test_options_that_do_not_fit_are_refused(run, command, cause):
    assert cause in run(command, status=1)


def counted(table):
    return {
        row["word"]: (row["label"], int(row["count"]))
        for row in csv.DictReader(table.lstrip("\ufeff").splitlines())
    }


@pytest.mark.parametrize("source", ["in.txt", "-", "in.csv --column text"])
def test_count_makes_the_second_pass_unless_told_not_to(run, source):
    command = f"count {source} --entities --format csv"
    assert (
        counted(run(command))["小锦鲤"]
        == ("ORG", 3)
        != counted(run(f"{command} --no-new-names")).get("小锦鲤")
    )


def test_count_saves_the_names_and_takes_them_back_corrected(run):
    run("count in.txt --entities --save-names names.csv --report page.html")
    Path("names.csv").write_bytes(
        Path("names.csv").read_bytes().replace("小锦鲤,ORG".encode(), "小锦鲤,O".encode())
    )
    assert "小锦鲤" not in counted(run("count in.txt --entities --names names.csv --format csv"))
    assert "New names learnt" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("label, shown", [("PERSON", "PERSON"), ("person", "PERSON"), ("FISH", "FISH")])
def test_a_list_needs_no_labels_where_one_is_asked_for(run, label, shown):
    Path("plain.txt").write_text("小锦鲤\n", "utf-8")
    assert counted(run(f"count in.txt --labels {label} --names plain.txt --format csv")) == {
        "小锦鲤": (shown, 3)
    }
    assert spacy_cws.count_words(LINES, entities=label, names=["小锦鲤"]).total() == 3
    assert "--labels PERSON" in run("count in.txt --labels PERSON,ORG --names plain.txt", status=1)


def test_count_takes_amounts(run):
    assert counted(run("count in.txt --entities --amounts --format csv"))["5亿元"] == ("MONEY", 1)
    assert counted(run("count in.txt --labels money --format csv")) == {"5亿元": ("MONEY", 1)}
