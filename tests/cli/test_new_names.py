"""--new-names, --save-names and --amounts."""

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
        ("entities in.txt --new-names --save-names names.html", "Cannot save names"),
        ("entities in.txt --new-names --save-names in.txt", "overwrite"),
        ("entities in.txt --new-names --names in.csv --save-names in.csv", "overwrite"),
    ],
)
def test_options_that_do_not_fit_are_refused(run, command, cause):
    assert cause in run(command, status=1)
