import pytest

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.cli import main
from spacy_cws.segmenting.saving.naming import named_after

SENTENCES = [["我们", "喜欢", "音乐"]]


@pytest.mark.parametrize(
    "folder, chosen, expected",
    [
        ("models/mine/", "", "mine"),
        ("新闻 1.0", "", "新闻 1.0"),
        (".", "", "here"),
        ("mine", "news", "news"),
        ("mine", "cws_default", "cws_default"),
    ],
)
def test_a_model_is_named_after_its_folder_unless_it_has_a_name(
    tmp_path, monkeypatch, folder, chosen, expected
):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    model = spacy_cws.train(SENTENCES, output=folder, settings={"meta.name": chosen})
    assert model.info["name"] == spacy_cws.load(folder).info["name"] == expected
    assert named_after(engine_of(model), "copy").meta["name"] == expected


@pytest.mark.parametrize("name", ["default", "gsd"])
def test_an_embedded_model_keeps_its_name(name):
    assert named_after(engine_of(spacy_cws.load(name)), "copy").meta["name"] == f"cws_{name}"


def test_the_commands_name_what_they_make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "corpus.txt").write_text("我们 喜欢 音乐\n", "utf-8")
    main(["train", "corpus.txt", "-o", "first", "--set", "meta.name=cws_dual"])
    main(["train", "corpus.txt", "-o", "words", "--recipe", "perceptron"])
    main(["train", "corpus.txt", "-o", "tuned", "--base", "first"])
    main(["combine", "first", "words", "-o", "joint"])
    names = [spacy_cws.load(folder).info["name"] for folder in ("first", "words", "tuned", "joint")]
    assert names == ["cws_dual", "words", "tuned", "joint"]
