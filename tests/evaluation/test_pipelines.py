"""Scoring models by name, and any spaCy pipeline."""

import json
from types import SimpleNamespace

import pytest
import spacy
from spacy.training import Example

import spacy_cws
from spacy_cws import cli
from spacy_cws.errors import InputError, InputTypeError, ModelError

WORDS = [["李明", "在", "北京"], ["他", "来"]]
TAGGED = [[("他", "PN", "PRON"), ("来", "VV", "VERB"), ("了", "AS", "AUX"), ("吗", "SP", "PART")]]
ENTITIES = [("李明在北京", [(0, 2, "PER"), (3, 5, "LOC")]), ("他来杭州", [(2, 4, "LOC")])]
PLACES = [{"label": "GPE", "pattern": "北京"}, {"label": "GPE", "pattern": "他"}]


def with_places(nlp):
    nlp.add_pipe("entity_ruler", config={"overwrite_ents": True}).add_patterns(PLACES)
    return nlp


def with_tags(nlp):
    ruler = nlp.add_pipe("attribute_ruler")
    for word, tag, universal in [("他", "PN", "PRON"), ("来", "VV", "VERB"), ("了", "SP", "AUX")]:
        ruler.add([[{"ORTH": word}]], {"TAG": tag, "POS": universal})
    return nlp


def command(capsys, *arguments):
    assert cli.main(["evaluate", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.fixture
def gold(tmp_path):
    path = tmp_path / "gold.jsonl"
    path.write_text(json.dumps(ENTITIES), "utf-8")
    return path


def test_models_by_name():
    expected = spacy_cws.evaluate(spacy_cws.load("gsd"), WORDS, against=spacy_cws.load())
    assert spacy_cws.evaluate("gsd", WORDS, against="default") == expected
    assert spacy_cws.evaluate(model="gsd", gold=WORDS)["f"] == spacy_cws.evaluate(seg="gsd", gold=WORDS)["f"]
    assert spacy_cws.evaluate("default", TAGGED, tags="upos")["task"] == "tags"
    assert spacy_cws.evaluate("default", ENTITIES, task="entities")["f"] == 1
    assert "crossings" in spacy_cws.evaluate(spacy_cws.load_tagger(), WORDS, task="words")
    with pytest.raises(InputTypeError, match="one model and a gold"):
        spacy_cws.evaluate("gsd", WORDS, model="gsd")
    with pytest.raises(InputError, match="Unknown task 'ner'"):
        spacy_cws.evaluate("gsd", WORDS, task="ner")
    with pytest.raises(ModelError, match="Unknown model 'json'"):
        spacy_cws.evaluate("json", WORDS)


def test_a_wrapper_of_another_tool_needs_only_cut_batch_and_info():
    tool = SimpleNamespace(info={"name": "characters"}, cut_batch=lambda texts: list(map(list, texts)))
    assert spacy_cws.evaluate(tool, WORDS, against=tool)["against"]["recall"] == 3 / 5


def test_inclusive_ends_and_numbered_tags():
    finder = spacy_cws.load_ner()
    assert spacy_cws.evaluate(finder, [("他在北京", [(2, 3, "LOC")])], inclusive_end=True)["f"] == 1
    numbered = [{"tokens": ["他", "在", "北京"], "ner_tags": [0, 0, 1]}]
    for names in ("O,B-LOC", ["O", "B-LOC"]):
        assert spacy_cws.evaluate(finder, numbered, tag_names=names)["f"] == 1


def test_training_takes_inclusive_ends_and_numbered_tags():
    numbered = {"tokens": ["他", "在", "雾棠"], "ner_tags": [0, 0, 1]}
    corpus = [numbered, ("雾棠很美", [(0, 1, "TOWN")])] * 5
    finder = spacy_cws.train_ner(corpus, inclusive_end=True, tag_names="O,B-TOWN")
    assert [entity.text for entity in finder.find("雾棠很美")] == ["雾棠"]


def test_our_whole_pipeline_scores_as_its_models_do(gold, capsys):
    by_name = command(capsys, gold, "--entities", "-m", "spacy_cws")
    assert (
        by_name["system"] == "spacy_cws"
        and by_name["labels"] == command(capsys, gold, "--entities")["labels"]
    )
    pipeline, tagger = (spacy_cws.evaluate(name, TAGGED, task="tags") for name in ("spacy_cws", "default"))
    assert pipeline | {"system": ""} == tagger | {"system": ""}


def test_entities_of_a_pipeline_that_is_open_saved_or_installed(gold, tmp_path, capsys, monkeypatch):
    nlp = with_places(spacy.blank("zh"))
    scores = spacy_cws.evaluate(nlp, gold)
    assert (scores["precision"], scores["recall"]) == (1 / 2, 1 / 3)
    assert scores["renamed"]["gold"] == {"LOC": "GPE"}
    nlp.to_disk(tmp_path / "zh_places")
    saved = command(capsys, gold, "-m", tmp_path / "zh_places", "--against", "default")
    assert saved["labels"] == scores["labels"] and saved["against"]["f"] == 1

    # `spacy.load` knows an installed pipeline by its distribution, and calls its `load`.
    package, record = tmp_path / "site" / "zh_installed", tmp_path / "site" / "zh_installed-1.dist-info"
    package.mkdir(parents=True)
    record.mkdir()
    (record / "METADATA").write_text("Name: zh_installed\nVersion: 1\n", "utf-8")
    (package / "meta.json").write_text("{}", "utf-8")
    code = f"import spacy\ndef load(**options): return spacy.load({str(tmp_path / 'zh_places')!r})"
    (package / "__init__.py").write_text(code, "utf-8")
    monkeypatch.syspath_prepend(package.parent)
    assert command(capsys, gold, "-m", "zh_installed")["labels"] == scores["labels"]
    assert spacy_cws.evaluate("default", gold, task="entities", against="zh_installed")["against"]["f"] == 0.4
    assert cli.main(["evaluate", str(gold), "-m", "zh_installed", "--names", str(gold)]) == 1
    assert "takes no dictionary" in capsys.readouterr().err


def test_a_ruler_after_our_component_counts(gold, tmp_path, capsys):
    nlp = spacy_cws.blank()
    nlp.add_pipe("cws_ner")
    with_places(nlp).to_disk(tmp_path / "both")
    assert command(capsys, gold, "-m", tmp_path / "both")["predicted_entities"] == 4


def test_tags_and_words_of_a_pipeline():
    nlp = with_tags(spacy.blank("zh"))
    scores = spacy_cws.evaluate(nlp, [TAGGED[0][:2] * 5 + TAGGED[0][2:3]], task="tags")
    assert (scores["accuracy"], scores["universal"]["accuracy"]) == (pytest.approx(10 / 11), 1)
    assert spacy_cws.evaluate(nlp, WORDS, task="words")["recall"] == 3 / 5
    with pytest.raises(InputError, match="zh_pipeline sets no entities"):
        spacy_cws.evaluate(nlp, ENTITIES, task="entities")
    with pytest.raises(InputError, match="sets no tags"):
        spacy_cws.evaluate(spacy.blank("zh"), TAGGED, task="tags")


def test_a_trained_tagger_scores_as_spacy_scores_it():
    nlp = spacy.blank("zh")
    nlp.add_pipe("tagger")
    words, tags, _ = zip(*TAGGED[0], strict=True)
    examples = [Example.from_dict(nlp.make_doc("".join(words)), {"tags": tags})]
    spacy.util.fix_random_seed(0)
    nlp.update(examples, sgd=nlp.initialize(lambda: examples))
    assert spacy_cws.evaluate(nlp, TAGGED)["accuracy"] == nlp.evaluate(examples)["tag_acc"]
    with pytest.raises(InputError, match="gives both tags and entities. Choose task="):
        spacy_cws.evaluate(with_places(nlp), TAGGED)


def test_tags_that_swallow_the_gold(capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(["evaluate", "--tags", "gold.txt"])
    assert "Put GOLD first: evaluate gold.txt --tags" in capsys.readouterr().err
