"""What users report against other taggers, with model-labelled expectations. None was trained on."""

import json
from pathlib import Path

import spacy_cws


def cases(name):
    return [json.loads(line) for line in Path(__file__).with_name(name).read_bytes().splitlines()]


def test_most_words_that_trip_other_taggers_are_tagged_rightly():
    tagger, right = spacy_cws.load_tagger(), []
    for case in cases("tag_cases.jsonl"):
        by_character = [tag for word, tag in tagger.tag(case["text"], universal=True) for _ in word]
        right.append(by_character[case["text"].index(case["word"])] in case["upos"])
    assert sum(right) >= 0.85 * len(right)


def test_most_sentences_get_all_their_names_and_no_ordinary_word_is_one():
    finder, wrong = spacy_cws.load_ner(), []
    for case in cases("entity_cases.jsonl"):
        if [[e.text, e.label] for e in finder.find(case["text"]) if e.label != "DATE"] != case["entities"]:
            wrong.append(case["kind"])
    assert len(wrong) <= 6 and not [kind for kind in wrong if kind.startswith("none")]
