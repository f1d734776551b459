import json
from pathlib import Path

import pytest
from spacy.cli.train import train
from spacy.vocab import Vocab

from spacy_cws.corpora.sentence import EntitySpan
from spacy_cws.errors import InputError
from training import ner_pos

ROWS = [("李明", "PROPN", "B-PER"), ("和", "CONJ", "O"), ("New", "X", "B-LOC"), ("York", "X", "I-LOC")]
WORDS = [(0, 2, "PROPN"), (2, 3, "CCONJ"), (3, 6, "X"), (7, 11, "X")]


@pytest.fixture
def data(tmp_path):
    tags = "".join(f"{n}\t{word}\t_\t{tag}" + "\t_" * 6 + "\n" for n, (word, tag, _) in enumerate(ROWS, 1))
    entities = "".join(f"{n}\t{word}\t{tag}\t-\t-\n" for n, (word, _, tag) in enumerate(ROWS, 1))
    for folder, ending, rows in (("ud", "conllu", tags), ("ner", "iob2", entities)):
        (tmp_path / folder).mkdir()
        for split in ("train", "dev"):
            path = tmp_path / folder / f"zh_gsdsimp-ud-{split}.{ending}"
            path.write_text(f"# text = 李明和New York\n{rows}\n" * 4, "utf-8")
    return tmp_path


@pytest.mark.parametrize("by_character", [False, True])
def test_gold_docs_give_back_the_words_and_entities(data, by_character):
    sentence = ner_pos.read_split(data, "dev")[0]
    doc = ner_pos.gold_doc(Vocab(), sentence, by_character)
    assert len(doc) == (10 if by_character else 4)
    assert ner_pos.tagged_words(doc) == sentence.words == WORDS
    assert [entity.text for entity in doc.ents] == ["李明", "New York"]


def test_files_of_other_sentences_are_refused(data):
    path = data / "ud/zh_gsdsimp-ud-dev.conllu"
    path.write_text(path.read_text("utf-8").replace("李明", "王芳"), "utf-8")
    with pytest.raises(InputError, match="same sentences"):
        ner_pos.read_split(data, "dev")


def test_a_token_over_two_words_counts_against_the_tagger(data):
    gold = ner_pos.read_split(data, "dev")[0]
    merged = gold._replace(words=[EntitySpan(0, 3, "PROPN"), *gold.words[2:]])
    counts = ner_pos.count([ner_pos.gold_doc(Vocab(), merged, False)], [gold])
    scores = {name: ner_pos.f_score(rows) for name, rows in counts.items()}
    expected = {"words": 4 / 7, "tagged_words": 4 / 7, "tagged_characters": 9 / 10, "entities": 2 / 3}
    assert scores == pytest.approx(expected)


def test_the_comparison_runs_and_fills_its_page(data):
    pytest.importorskip("jieba")
    ner_pos.main(["prepare", str(data), str(data / "corpus")])
    for name in ner_pos.TOKENIZERS:
        train(data / "corpus" / name / "config.cfg", data / name, overrides={"training.max_steps": 1})
    page = data / "page.md"
    page.write_text((Path(__file__).parents[2] / "docs/benchmarks.md").read_text("utf-8"), "utf-8")
    ner_pos.main(["evaluate", str(data), str(data), str(data / "scores.json"), "--page", str(page)])
    scores = json.loads((data / "scores.json").read_bytes())
    assert scores["char"]["unforced"] == scores["jieba"]["words"] == 1
    assert "| jieba | 100.0 | 100.0 |" in page.read_text("utf-8")
