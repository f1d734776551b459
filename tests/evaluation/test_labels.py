"""Scores of tags and entities, against counts that are worked out on paper."""

import html
import json

import pytest

import spacy_cws
from spacy_cws import cli
from spacy_cws.corpora.sentence import Annotated, EntitySpan
from spacy_cws.errors import CWSWarning, InputError, InputTypeError
from spacy_cws.evaluation.entities import score_entities
from spacy_cws.evaluation.tags import score_tags

EMBEDDED = ("PERSON", "LOC", "ORG", "DATE")


def pairs(line):
    return [tuple(token.split("/")) for token in line.split()]


def entities(gold, predicted, known=EMBEDDED, labels=None):
    text = Annotated("一二三四五六七八九十" * 2, [EntitySpan(*entity) for entity in gold], "here")
    return score_entities([text], [[EntitySpan(*entity) for entity in predicted]], known, labels).scores


def command(capsys, *arguments):
    assert cli.main(["evaluate", *map(str, arguments), "--json"]) == 0, capsys.readouterr().err
    return json.loads(capsys.readouterr().out)


def test_a_word_needs_both_ends_and_its_tag():
    gold = [pairs("我们/r 喜欢/v 音乐/n 啊/")]
    scores = score_tags(
        gold, [pairs("我们/r 喜/v 欢/v 音乐/v 啊/y")], [pairs("我们/r 喜欢/v 音乐/v 啊/y")]
    ).scores
    assert (scores["precision"], scores["recall"]) == (1 / 4, 1 / 3)
    assert (scores["accuracy"], scores["word_f"]) == pytest.approx((2 / 3, 2 * 3 / (5 + 4)))
    assert scores["confusions"] == [{"gold": "n", "predicted": "v", "count": 1, "words": ["音乐"]}]
    assert (scores["labels"]["v"]["predicted"], scores["labels"]["r"]["f"]) == (3, 1)


def test_each_kind_of_entity_error():
    gold = [(0, 2, "PERSON"), (2, 4, "LOC"), (5, 8, "ORG"), (9, 11, "LOC"), (12, 13, "PERSON")]
    predicted = [
        (0, 2, "PERSON"),
        (2, 4, "ORG"),
        (5, 6, "LOC"),
        (6, 8, "ORG"),
        (12, 13, "PERSON"),
        (15, 17, "LOC"),
    ]
    scores = entities(gold, predicted)
    assert (scores["precision"], scores["recall"], scores["f"]) == (2 / 6, 2 / 5, 4 / 11)
    assert scores["errors"] == {"missed": 1, "spurious": 1, "wrong_edges": 1, "wrong_label": 1}
    assert {label: row["f"] for label, row in scores["labels"].items()} == {"PERSON": 1, "LOC": 0, "ORG": 0}


def test_labels_that_are_spelled_differently_are_matched():
    gold = [(0, 2, "PER.NAM"), (2, 4, "GPE"), (4, 6, "loc"), (6, 8, "PER.NOM"), (8, 9, "DRUG")]
    predicted = [(0, 2, "PERSON"), (2, 4, "LOC"), (4, 6, "LOC"), (10, 12, "DATE")]
    scores = entities(gold, predicted)
    assert (scores["precision"], scores["recall"]) == (1, 3 / 4)
    assert scores["renamed"]["gold"] == {"GPE": "LOC", "PER.NAM": "PERSON", "loc": "LOC"}
    assert scores["not_scored"] == {"gold": {"PER.NOM": 1}, "predicted": {"DATE": 1}}
    assert entities(gold, predicted, labels=["LOC"])["gold_entities"] == 2
    assert entities([(0, 2, "病人")], predicted, labels={"病人": "PERSON"})["f"] == 1
    with pytest.raises(InputError, match="no label 'ART'"):
        entities(gold, predicted, labels=["ART"])


def test_labels_that_both_sides_tell_apart_stay_apart():
    gold, predicted = [(0, 2, "GPE"), (2, 4, "LOC")], [(0, 2, "LOC"), (2, 4, "GPE")]
    assert entities(gold, predicted, known=("GPE", "LOC"))["f"] == 0
    assert entities(gold[1:], predicted[1:], known=("GPE", "LOC"))["f"] == 1


def test_other_tools_tags(tmp_path, capsys):
    gold, output, page = tmp_path / "gold.txt", tmp_path / "out.txt", tmp_path / "report.html"
    gold.write_text("我们/r 喜欢/v <i>/<b>\n他/r 来/v", "utf-8")
    output.write_text("我们_r 喜欢_v <i>_n\n他_r 来_v", "utf-8")
    scores = command(capsys, gold, "--tags", "--predicted", output, "--against", gold, "--report", page)
    assert (scores["accuracy"], scores["against"]["f_difference"]) == pytest.approx((0.8, -0.2))
    text = page.read_text("utf-8")
    assert html.escape("<i>/<b>") in text and "<i>" not in text
    output.write_text("我们_r 喜欢_v <i>_n\n她_r 来_v", "utf-8")
    assert cli.main(["evaluate", str(gold), "--tags", "--predicted", str(output)]) == 1
    assert "out.txt, line 2: the text is not the gold's" in capsys.readouterr().err


def test_the_embedded_tagger_on_its_own_tags_and_on_universal_ones(assets):
    tagger, texts = spacy_cws.load_tagger(), ["我们喜欢音乐。", "他在图书馆看书。"]
    fine, universal = tagger.tag_batch(texts), tagger.tag_batch(texts, universal=True)
    both = [[(*a, b[1]) for a, b in zip(*sides, strict=True)] for sides in zip(fine, universal, strict=True)]
    both[0][0] = ("我们", "NN", "PRON")
    scores = spacy_cws.evaluate(tagger, both)
    assert scores["accuracy"] == scores["f"] == pytest.approx(1 - 1 / sum(map(len, fine)))
    assert scores["universal"]["f"] == 1 and not scores["is_universal"]
    assert (
        spacy_cws.evaluate(tagger, both, tags="upos")["f"] == spacy_cws.evaluate(tagger, universal)["f"] == 1
    )
    with pytest.warns(CWSWarning, match="100% of the gold words have tags that .* lacks"):
        spacy_cws.evaluate(tagger, assets / "sample_tagged.txt")
    with pytest.raises(InputTypeError, match="against must give tags"):
        spacy_cws.evaluate(tagger, both, against=spacy_cws.load())
    with pytest.raises(InputError, match="new_words is for scoring words"):
        spacy_cws.evaluate(tagger, both, new_words=True)


def test_the_embedded_entity_model_and_its_report(assets, tmp_path, capsys):
    gold, page = tmp_path / "gold.jsonl", tmp_path / "report.html"
    lines = (assets / "sample_entities.jsonl").read_text("utf-8")
    gold.write_text(lines + '{"text": "我们喜欢音乐", "entities": [[4, 6, "PER"]]}', "utf-8")
    assert cli.main(["evaluate", str(gold), "--entities", "--report", str(page)]) == 0
    assert "PER as PERSON" in capsys.readouterr().out
    assert "音乐/PERSON" in page.read_text("utf-8").partition("<h2>Missed</h2>")[2]
    scores = spacy_cws.evaluate(spacy_cws.load_ner(), gold)
    assert scores["f"] > 0.6 and scores["labels"].keys() == {"PERSON", "LOC", "ORG"}
    assert command(capsys, gold, "--entities") == scores


@pytest.mark.parametrize(
    "trainer, corpus, task",
    [("train-tagger", "sample_tagged.txt", "tags"), ("train-ner", "sample_medical.jsonl", "entities")],
)
def test_a_trained_model_is_scored_on_its_own_job(trainer, corpus, task, assets, tmp_path, capsys):
    corpus, model = str(assets / corpus), str(tmp_path / "model")
    options = ["--dev", corpus, "--set", "meta.version=2.0.0", "--soft-dict", str(assets / "user_dict.txt")]
    assert cli.main([trainer, corpus, "-o", model, *options]) == 0
    assert "Saved the model" in capsys.readouterr().err
    scores = command(capsys, corpus, "--model", model)
    assert scores["task"] == task and scores["f"] > 0.8
    assert spacy_cws.load(model).info["soft_dict_entries"]
    assert "crossings" in command(capsys, assets / "sample_dev.txt", "--model", model, "--words")
