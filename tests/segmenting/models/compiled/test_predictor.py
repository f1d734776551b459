import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.linear.lattice import best_cuts
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.models.compiled.batches import edge_scores
from spacy_cws.text.batch import Batch
from tests.oracles import plain_scores, scrambled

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
    return best_cuts(lattice, plain_scores(model, batch.codes), gaps, batch.starts)


def assert_same_cuts(model, texts):
    batch = Batch.of(texts)
    gaps = Rules().gaps(batch.codes)
    assert model.merged
    assert model.cuts(batch, gaps).tolist() == exact_cuts(model, batch, gaps).tolist()
    compiled, exact = edge_scores(model.merged, batch.codes), plain_scores(model, batch.codes)
    assert all(np.array_equal(compiled[path], exact[path]) for path in batch.paths())


@pytest.fixture(scope="module")
def models():
    model = spacy_cws.load()._engine.model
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
    model = spacy_cws.train(sample_sentences, settings=settings | {"trainer.passes": 1})._engine.model
    assert_same_cuts(scrambled(model), ["".join(words) for words in sample_sentences])


def test_a_cpu_without_wide_vectors_gives_the_same_words(assets, tmp_path):
    raw = assets / "sample_raw.txt"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "spacy_cws", "segment", raw]
    output = subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode()
    assert output.splitlines() == [
        " ".join(spacy_cws.load().cut(line)) for line in raw.read_text("utf-8").splitlines()
    ]
