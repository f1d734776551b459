import dataclasses
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.constraints.rules import Rules
from spacy_cws.linear.lattice import best_cuts
from spacy_cws.models import character
from spacy_cws.models.compiled.batches import edge_scores
from spacy_cws.models.dual import parts_of
from spacy_cws.text.batch import MARGIN, Batch

PIECES = [
    *"我们喜欢音乐的了一哈哈，。 a7",
    "中华人民共和国",
    "科学院",
    "高高兴兴",
    "2024年",
    "卡拉OK",
    "𠮷",
    "研究研究",
]


def exact_cuts(model, batch, gaps):
    lattice = model.structure.lattice
    return best_cuts(tuple(lattice), model.integer_scores(batch.codes), gaps, batch.starts)


def assert_same_cuts(model, texts):
    batch = Batch.of(texts)
    gaps = Rules().gaps(batch.codes)
    assert model.merged
    assert model.cuts(batch, gaps).tolist() == exact_cuts(model, batch, gaps).tolist()
    compiled, exact = edge_scores(model.merged, batch.codes), model.integer_scores(batch.codes)
    assert all(np.array_equal(compiled[path], exact[path]) for path in batch.paths())


def scrambled(model):
    """Trained weights decide most gaps by a wide margin, which would hide a misplaced row."""
    random = np.random.default_rng(0)
    parts = [
        part._replace(rows=random.integers(-300, 300, part.rows.shape, np.int16)) for part in model.weights
    ]
    return dataclasses.replace(model, weights=tuple(parts))


@pytest.fixture(scope="module")
def models():
    model = spacy_cws.load()._contents.model
    return model, scrambled(model)


@given(st.lists(st.lists(st.sampled_from(PIECES)).map("".join), min_size=1))
def test_the_predictor_cuts_as_the_exact_model_does(models, texts):
    for model in models:
        assert_same_cuts(model, texts)


@pytest.mark.parametrize(
    "settings",
    [
        {"features.lexicon": False, "features.longest_words": False, "features.classes": False},
        {"features.characters.unigrams": [0, 1], "features.characters.bigrams": [-1, -1]},
        {"features.characters": False, "features.longest_words.with_characters": False},
        {"features.again": "characters"},
    ],
)
def test_any_subset_of_the_default_features_compiles(sample_sentences, settings):
    model = spacy_cws.train(sample_sentences, settings=settings | {"trainer.passes": 1})._contents.model
    assert_same_cuts(scrambled(model), ["".join(words) for words in sample_sentences])


def test_a_long_text_is_scored_in_pieces_without_seams(models, sample_sentences, monkeypatch):
    monkeypatch.setattr(character, "_CHUNK", 101)
    assert_same_cuts(models[1], ["".join(word for words in sample_sentences for word in words)])


@pytest.mark.parametrize("recipe", ["crf", "latent", "unsupervised", "margin", "best"])
def test_no_feature_sees_a_seam(small_model, recipe, sample_sentences, monkeypatch):
    model = scrambled(parts_of(small_model(recipe)._contents.model)[0])
    text = "".join(word for words in sample_sentences for word in words)
    codes = Batch.of([text[:450] * 2 + text]).codes  # strings recur as far apart as a feature looks
    whole = model.integer_scores(codes)
    monkeypatch.setattr(character, "_CHUNK", 101)
    assert np.array_equal(model.integer_scores(codes)[MARGIN:-2], whole[MARGIN:-2])


def test_a_cpu_without_wide_vectors_gives_the_same_words(assets, tmp_path):
    raw = assets / "sample_raw.txt"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "spacy_cws", "segment", raw]
    output = subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode()
    assert output.splitlines() == [
        " ".join(spacy_cws.load().cut(line)) for line in raw.read_text("utf-8").splitlines()
    ]
