"""`info` and `compile`."""

import json

import pytest

import spacy_cws
from spacy_cws.cli import main


@pytest.fixture
def info(capsys):
    def run(*arguments, status=0):
        assert main(["info", *map(str, arguments)]) == status
        return capsys.readouterr()[status]

    return run


def fields(output, name):
    return [line[19:] for line in output.splitlines() if line[:19].strip() == name]


def test_an_embedded_name_stands_for_all_its_models(info):
    assert fields(info(), "model") == ["segmenter", "tagger", "entity model"]
    assert fields(info("coarse"), "model") == ["segmenter", "tagger"]
    assert fields(info("--kind", "ner"), "model") == ["entity model"]
    assert "gsd has no tagger" in info("gsd", "--kind", "tagger", status=1)


def test_json_describes_one_model(info):
    assert json.loads(info("--json")) == spacy_cws.load().info
    assert json.loads(info("--json", "--kind", "tagger")) == spacy_cws.load_tagger().info
    assert "Only a segmenter" in info("--recipe", "--kind", "ner", status=1)


def test_a_directory_is_described_by_what_it_holds(info, small_model, tmp_path):
    assert "is not a spacy-cws model" in info(tmp_path, status=1)
    spacy_cws.load_tagger(segmenter=small_model("default")).save(tmp_path / "both")
    output = info(tmp_path / "both")
    assert fields(output, "model") == ["segmenter", "tagger"] and "NN" in fields(output, "labels")[0].split()
    assert fields(info(tmp_path / "both/cws_tagger"), "model") == ["tagger"]


def test_the_last_line_says_whether_the_kernels_are_prepared(info, monkeypatch):
    monkeypatch.setattr("spacy_cws.native.cache.folder_with", lambda name: None)
    last = info("gsd").splitlines()[-1]
    assert last.startswith("kernels") and "spacy-cws compile" in last


def test_compile_trains_a_tagger_and_an_entity_model(monkeypatch, capsys):
    # The recipes are compiled by other tests, and the tables would be written into the source tree.
    monkeypatch.setattr("spacy_cws.cli.compile._use_every_recipe", lambda: None)
    monkeypatch.setattr("spacy_cws.preparing.prepare_tables", set)
    assert main(["compile"]) == 0
    assert "taggers and entity models" in capsys.readouterr().err
