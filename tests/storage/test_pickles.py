"""What earlier releases pickled still opens, and gives what it gave. Each folder holds one release's."""

import gzip
import json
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


USES = {
    "segmenter": lambda segmenter, text: segmenter.cut(text),
    "segment_column": lambda function, text: function({"text": [text]})["words"][0],
    "tokenizer": tokens,
    "cws_confidence": lambda part, text: [round(t._.cws_confidence, 4) for t in annotated(part, text)],
    "cws_new_words": new_words,
    "cws_segmenter": lambda part, text: [token.text for token in part(spacy.blank("zh")(text))],
}


@pytest.mark.parametrize("folder", sorted((HERE / "pickles").iterdir()), ids=lambda folder: folder.name)
@pytest.mark.parametrize("name", USES)
def test_a_stored_pickle_gives_what_it_gave(folder, name):
    expected = json.loads((folder / "expected.json").read_bytes())
    stored = pickle.loads(gzip.decompress((folder / f"{name}.pickle.gz").read_bytes()))
    assert USES[name](stored, expected["text"]) == expected[name]


def test_stored_results_of_discover_open():
    found = pickle.loads(gzip.decompress((HERE / "pickles/2/discovered.pickle.gz").read_bytes()))
    assert [word.word for word in found] == json.loads((HERE / "pickles/2/expected.json").read_bytes())[
        "discovered"
    ]
