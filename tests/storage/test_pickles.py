"""What earlier releases pickled still opens, and gives what it gave. Each folder holds one release's."""

import gzip
import json
import os
import pathlib
import pickle
from pathlib import Path

import pytest
import spacy

import spacy_cws

HERE = Path(__file__).parent


def tokens(tokenizer, text):
    return [token.text for token in tokenizer(text)]


def annotated(component, text):
    return component(spacy_cws.blank(component.segmenter)(text))


def new_words(component, text):
    doc = annotated(component, text)
    return [span.text for span in doc.spans["new_words"]]


def spacy_doc(component, text):
    """With the words that the component was pickled with, whatever today's embedded model cuts."""
    return component(spacy_cws.blank(HERE / "formats/3/compiled")(text))


def variants_found(finder, _):
    """It lists 音乐计划, which a new list would match in all three spellings. Its copy matches as it did."""
    finder, text = pickle.loads(pickle.dumps(finder)), "音乐计划，音乐計劃，音乐計畫"
    return [finder.find(text), finder.segmenter.cut(text)]


def column(name):
    return lambda function, text: function({"text": [text]})[name][0]


USES = {
    "segmenter": lambda segmenter, text: segmenter.cut(text),
    "segment_column": column("words"),
    "tokenizer": tokens,
    "cws_confidence": lambda part, text: [round(t._.cws_confidence, 4) for t in annotated(part, text)],
    "cws_new_words": new_words,
    "cws_segmenter": lambda part, text: [token.text for token in part(spacy.blank("zh")(text))],
    "discovered": lambda found, _: [word.word for word in found],
    "tagger": lambda tagger, text: tagger.tag(text),
    "ner": lambda finder, text: finder.find(text),
    "ner_with_plan": variants_found,
    "tag_column": column("tags"),
    "entity_column": column("entities"),
    "cws_tagger": lambda part, text: [(t.text, t.tag_, t.pos_) for t in spacy_doc(part, text)],
    "cws_ner": lambda part, text: [(e.text, e.label_) for e in spacy_doc(part, text).ents],
    "cws_sentences": lambda part, text: [sentence.text for sentence in spacy_doc(part, text).sents],
    "entities": lambda found, _: [entity._asdict() for entity in found],
    "tag_set": lambda tags, _: {name: tag._asdict() for name, tag in tags.items()},
    "terms": lambda terms, _: [term._asdict() for term in terms],
    "word_counts": lambda counts, _: [dict(counts), dict(counts.documents)],
    "jieba_tokenizer": lambda tokenizer, _: [tokenizer.lcut("云杉苑"), tokenizer.FREQ["云杉苑"]],
    "jieba_tagger": lambda tagger, _: list(map(tuple, tagger.lcut("云杉苑"))),
}
STORED = sorted(HERE.glob("pickles/*/*.pickle.gz"))


@pytest.mark.parametrize("file", STORED, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_a_stored_pickle_gives_what_it_gave(file, monkeypatch):
    if os.name == "nt":  # a spaCy pipeline pickles the path that it was loaded from, and these are from Linux
        monkeypatch.setattr(pathlib, "PosixPath", pathlib.PurePosixPath)
    expected, name = json.loads((file.parent / "expected.json").read_bytes()), file.name.partition(".")[0]
    given = USES[name](pickle.loads(gzip.decompress(file.read_bytes())), expected["text"])
    assert json.loads(json.dumps(given)) == expected[name]


def test_each_use_has_a_stored_pickle():
    assert {file.name.partition(".")[0] for file in STORED} == USES.keys()
