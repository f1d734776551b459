"""An entity's probability: against the sum over all paths, and as a promise of `confidence`."""

import dataclasses
import itertools
import math
import random

import numpy as np
import pytest

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.tagging.entity_states import allowed_transitions, states_of_entity
from spacy_cws.tagging.model import SCALE
from spacy_cws.tagging.probabilities import Calibration
from tests.tagging.plain_model import chains_of, path_score, plain_scores, words_of


def all_paths(n_states, length):
    allowed = allowed_transitions(n_states)
    paths = [[state] for state in np.flatnonzero(allowed[n_states])]
    for _ in range(length - 1):
        paths = [[*path, state] for path in paths for state in np.flatnonzero(allowed[path[-1]])]
    return [path for path in paths if allowed[n_states + 1, path[-1]]]


@pytest.mark.parametrize("text", ["高峰到了", "中美会谈", "去白云山", "王府井今天"])
@pytest.mark.parametrize(
    "calibration", [Calibration(1.0, 1.0, 0.0), Calibration(4.0, 1.0, 0.0), Calibration(2.0, 0.5, -0.3)]
)
def test_the_probability_is_the_sum_over_all_paths_that_have_the_entity(text, calibration):
    labelling = dataclasses.replace(engine_of(spacy_cws.load_ner()).labelling, calibration=calibration)
    model, finder = labelling.model, spacy_cws.EntityFinder(labelling, spacy_cws.load())
    (scores,) = plain_scores(model, chains_of(words_of(text), model))
    paths = all_paths(model.n_states, len(text))
    weights = np.exp([path_score(model, scores, path) / SCALE / calibration.temperature for path in paths])
    for entity, probability in finder.confidence(text):
        states = states_of_entity(finder.labels.index(entity.label), len(entity.text))
        has_it = np.array([path[entity.start : entity.end] == states for path in paths])
        odds = (weights[has_it].sum() / weights[~has_it].sum()) ** calibration.slope * math.exp(
            calibration.shift
        )
        assert probability == pytest.approx(odds / (1 + odds), abs=1e-6)
    assert finder.find(text) or text == "高峰到了"


@pytest.mark.parametrize(
    "text", ["", " ", "很好", "郑雨桐昨天在海南买了糯云糕。\n李明 到了New York", "他在南京工作" * 300]
)
def test_the_entities_are_those_of_find(text):
    for finder in (spacy_cws.load_ner(), spacy_cws.load_ner(names={"糯云糕": "FOOD", "郑雨桐": "O"})):
        weighed = finder.confidence(text)
        assert [entity for entity, _ in weighed] == finder.find(text)
        assert all(p == 1 if entity.label == "FOOD" else 0 < p < 1 for entity, p in weighed)


def test_each_sentence_is_weighed_alone():
    finder, sentences = spacy_cws.load_ner(), ["高峰到了南京。", "他们在杭州见面。"]
    alone = [p for sentence in sentences for _, p in finder.confidence(sentence)]
    assert [p for _, p in finder.confidence("".join(sentences))] == pytest.approx(alone)


def test_development_data_calibrates_a_model_and_that_is_saved(tmp_path):
    """布洛芬 is always labelled in training, but in the development data only 7 times in 10."""
    train = [(f"{who}服用布洛芬。", [(3, 6, "DRUG")]) for who in "他她我"] * 10
    dev = [(text, spans if k < 7 else []) for (text, spans), k in itertools.product(train, range(10))]
    random.Random(0).shuffle(dev)
    assert spacy_cws.train_ner(train).confidence("他服用布洛芬。")[0][1] > 0.75
    spacy_cws.train_ner(train, dev, output=tmp_path / "model")
    ((_, probability),) = spacy_cws.load_ner(tmp_path / "model").confidence("他服用布洛芬。")
    assert probability == pytest.approx(0.7, abs=0.03)
