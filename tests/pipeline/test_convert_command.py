import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_cws
from spacy_cws.cli import main
from spacy_cws.corpora.reading import read_entity_file
from spacy_cws.corpora.sentence import Annotated, EntitySpan
from spacy_cws.pipeline.conversion import Report, to_doc

SAMPLE = Path(__file__).parents[2] / "assets" / "sample_entities.jsonl"


@pytest.fixture(scope="module")
def tokenizer():
    return spacy_cws.blank().tokenizer


def offsets(spans):
    return [[span.start_char, span.end_char, span.label_] for span in spans]


def test_the_sample_keeps_every_text_and_entity(tmp_path, capsys):
    assert main(["convert", str(SAMPLE), "-o", str(tmp_path / "out.spacy"), "--json"]) == 0
    records = [json.loads(line) for line in SAMPLE.read_text("utf-8").splitlines()]
    docs = DocBin().from_disk(tmp_path / "out.spacy").get_docs(Vocab())
    assert [{"text": doc.text, "entities": offsets(doc.ents)} for doc in docs] == records
    report = json.loads(capsys.readouterr().out)
    assert (report["texts"], report["labels"]) == (12, {"PER": 8, "LOC": 12, "ORG": 5})


def test_forced_entities_are_reported(tmp_path, capsys):
    (tmp_path / "in.jsonl").write_text(
        '{"text": "京沪，北京", "entities": [[0, 1, "LOC"], [3, 5, "LOC"]]}', "utf-8"
    )
    (tmp_path / "words.txt").write_text("京沪\n北京\n", "utf-8")
    paths = [str(tmp_path / name) for name in ("in.jsonl", "out.spacy", "words.txt")]
    assert main(["convert", paths[0], "-o", paths[1], "--user-dict", paths[2]]) == 0
    output = capsys.readouterr().out
    assert "boundaries: 50.00%" in output and "in.jsonl, line 1: LOC '京' in '京沪'" in output
    (doc,) = DocBin().from_disk(paths[1]).get_docs(Vocab())
    assert [token.text for token in doc] == ["京", "沪", "，", "北京"]


def test_overlaps_repeats_and_whitespace(tokenizer):
    given = [(0, 5, "ORG"), (1, 3, "LOC"), (1, 3, "LOC"), (5, 6, "X")]
    report = Report()
    doc = to_doc(
        Annotated(" 北京大学 好", [EntitySpan(*entity) for entity in given], "here"), tokenizer, report
    )
    assert offsets(doc.ents) == [[1, 5, "ORG"]]
    assert offsets(doc.spans["sc"]) == [[1, 3, "LOC"], [1, 5, "ORG"]]
    assert (report.entities, report.trimmed, report.blank, report.repeated, report.overlapping) == (
        2,
        1,
        1,
        1,
        1,
    )


def test_a_text_without_entities_is_labelled_as_having_none(tokenizer):
    doc = to_doc(Annotated("天气很好", [], "here"), tokenizer, Report())
    assert {token.ent_iob_ for token in doc} == {"O"}


PIECES = [
    "北京",
    "大学",
    " ",
    "\n",
    "\u3000",
    "iPhone15",
    "3.5%",
    "https://a.example/b",
    "👨‍👩‍👧",
    "e\u0301",
    "𠮷",
]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join), st.data())
def test_any_offsets_become_token_boundaries(tokenizer, text, data):
    pair = st.lists(st.integers(0, len(text)), min_size=2, max_size=2, unique=True).map(sorted)
    entities = [EntitySpan(start, end, "X") for start, end in data.draw(st.lists(pair, max_size=4))]
    doc = to_doc(Annotated(text, entities, "here"), tokenizer, Report())
    assert doc.text == text
    assert {span.text for span in doc.spans["sc"]} == {text[s:e].strip() for s, e, _ in entities} - {""}


def test_an_error_leaves_the_old_output(tmp_path, capsys):
    (tmp_path / "bad.jsonl").write_text('{"text": "北京", "entities": [[0, 3, "LOC"]]}', "utf-8")
    (tmp_path / "out.spacy").write_bytes(b"old")
    assert main(["convert", str(SAMPLE), str(tmp_path / "bad.jsonl"), "-o", str(tmp_path / "out.spacy")]) == 1
    assert "bad.jsonl, line 1" in capsys.readouterr().err
    assert (tmp_path / "out.spacy").read_bytes() == b"old"
    assert main(["convert", str(SAMPLE), "-o", str(tmp_path / "out.bin")]) == 1
    assert "*.spacy" in capsys.readouterr().err


def test_real_entities_lie_on_the_gsd_models_boundaries(data_dir):
    tokenizer, report = spacy_cws.blank("gsd").tokenizer, Report()
    for item in read_entity_file(data_dir / "ner/zh_gsdsimp-ud-test.iob2"):
        to_doc(item, tokenizer, report)
    assert report.unforced_share >= 0.98
