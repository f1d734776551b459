import collections
import math
import random

import numpy as np
import pytest

import spacy_cws
from spacy_cws.analysis import document_keywords as keywords
from spacy_cws.analysis.collection import Portion
from spacy_cws.analysis.filters import Filters
from spacy_cws.analysis.keywords import Background
from spacy_cws.analysis.selection import WordSelection
from spacy_cws.analysis.stop_words import function_words
from spacy_cws.analysis.textrank import textrank
from spacy_cws.annotator import engine_of

TOPICS = ["熊猫", "竹子", "森林", "河流", "游客", "门票"]


def found_in(documents, method):
    """Each document comes in lines of five words, and three lines make a portion."""
    lines = [(k, " ".join(d[i : i + 5])) for k, d in enumerate(documents) for i in range(0, len(d), 5)]
    parts = (zip(*lines[k : k + 3], strict=True) for k in range(0, len(lines), 3))
    portions = [Portion(list(texts), np.array(numbers), [None]) for numbers, texts in parts]
    selection = WordSelection(spacy_cws.load("coarse"), Filters.of(function_words()))
    found = collections.defaultdict(dict)
    for document, word, weight in keywords.document_keywords(selection, portions, method, 9):
        found[document][word] = weight
    return found


@pytest.fixture
def documents(monkeypatch):
    monkeypatch.setattr(keywords, "_WORDS_AT_ONCE", 10)
    draw = random.Random(0)
    return [["熊猫", *draw.choices([*TOPICS, "的", "我们"], k=draw.choice([0, 3, 50]))] for _ in range(20)]


def test_tfidf_follows_its_formula(documents):
    background, found = (
        Background.of(engine_of(spacy_cws.load("coarse")).model.lexicon),
        found_in(documents, "tfidf"),
    )
    usual = dict(zip(TOPICS, map(math.exp, -background.idf(TOPICS)), strict=True))
    rarity = {w: math.log(21 / (sum(w in d for d in documents) + usual[w])) for w in TOPICS}
    for number, document in enumerate(documents):
        counts = collections.Counter(word for word in document if word in TOPICS)
        assert found[number] == pytest.approx({w: n / counts.total() * rarity[w] for w, n in counts.items()})
        assert list(found[number].values()) == sorted(found[number].values(), reverse=True)


def test_one_document_has_the_segmenters_keywords(documents):
    document = max(documents, key=len)
    expected = dict(spacy_cws.load("coarse").keywords(" ".join(document)))
    assert found_in([document], "tfidf")[0] == pytest.approx(expected)


def test_textrank_takes_each_document_by_itself(documents):
    found = found_in(documents, "textrank")
    for number, document in enumerate(documents):
        assert found[number] == pytest.approx(dict(textrank([w if w in TOPICS else None for w in document])))


@pytest.mark.parametrize("method", ["tfidf", "textrank"])
def test_a_group_is_one_document_of_its_texts(documents, method):
    texts = [" ".join(document) for document in documents]
    found = spacy_cws.find_keywords(texts, method=method, by=["甲", "乙"] * 10)
    joined = [" ， ， ， ， ， ".join(texts[k::2]) for k in (0, 1)]  # further apart than a window
    expected = spacy_cws.find_keywords(joined, method=method)
    assert list(found) == ["甲", "乙"] and len(expected[0]) == len(TOPICS)
    assert [dict(own) for own in found.values()] == [pytest.approx(dict(own)) for own in expected]


def test_each_text_has_a_list():
    found = spacy_cws.find_keywords(iter([None, "竹笋 竹子 森林", "的"]), 1, synonyms={"竹子": ["竹笋"]})
    assert [[word for word, _ in own] for own in found] == [[], ["竹子"], []]
    with pytest.raises(spacy_cws.CWSError, match="'tfidf' or 'textrank'"):
        spacy_cws.find_keywords(["竹子"], method="TF-IDF")
