"""Merged rows and vector decoders give what the plain arithmetic gives, for any shape of character model."""

import dataclasses
import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_cws
from spacy_cws import registry
from spacy_cws.linear.lattice import best_cuts, label_scores
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.group import FeatureGroup, Window, key_of
from spacy_cws.segmenting.models import scoring
from spacy_cws.segmenting.models.character import MAX_WEIGHT
from spacy_cws.segmenting.models.dual import parts_of
from spacy_cws.text.batch import MARGIN, Batch
from tests.oracles import plain_scores, scrambled

PIECES = [*"我们喜欢音乐的了一哈哈，。 a7", "今天天气很好", "高高兴兴", "2024年", "图书馆", "𠮷", "研究研究"]
CHANGES = {
    "two planes": ("latent", {"character.latent_states": 3}),
    "no plane": ("latent", {"character.edge_features": True}),
    "a path of latent states": ("latent", {"character.decoder": "path"}),
    "too many states for the lanes": ("latent", {"character.decoder": "path", "character.latent_states": 3}),
    "all measures": ("unsupervised", {"features.statistics.measures": ["tcb", "cng", "avs", "tcf"]}),
    "a group twice": ("margin", {"features.again": "linguistic"}),
    "a user's group": ("crf", {"features.mine": "even_symbols"}),
}
NAMES = ["crf", "latent", "unsupervised", "margin", "best", *CHANGES]


@dataclasses.dataclass(frozen=True)
class EvenSymbols(FeatureGroup):
    name = "even_symbols.v1"
    windows = [Window(-1, 3)]

    def extract(self, text):
        positions = np.flatnonzero((text.symbols % 2 == 0) & (text.symbols > 0))
        return np.stack([positions, np.full(len(positions), key_of(0, 1))], axis=1)


@pytest.fixture(scope="module")
def model_of(small_model, sample_sentences):
    @functools.cache
    def make(name):
        if name not in CHANGES:
            return scrambled(parts_of(small_model(name)._engine.model)[0])
        recipe, changes = CHANGES[name]
        segmenter = spacy_cws.train(sample_sentences, recipe, settings=changes | {"trainer.passes": 2})
        return scrambled(segmenter._engine.model)

    with pytest.MonkeyPatch.context() as patch:
        known = registry.features.get_all
        patch.setattr(registry.features, "get_all", lambda: known() | {EvenSymbols.name: EvenSymbols})
        yield make


def assert_plain_results(model, texts):
    batch, structure = Batch.of(texts), model.structure
    gaps, found, scores = (
        Rules().gaps(batch.codes),
        model.integer_scores(batch.codes),
        plain_scores(model, batch.codes),
    )
    assert all(np.array_equal(found[path], scores[path]) for path in batch.paths())
    lattice = structure.lattice
    if structure.decoder == "summed":
        scores = label_scores(lattice, structure.labels, scores / np.float32(model.scale), gaps, batch.starts)
        lattice = structure.labels
    assert model.cuts(batch, gaps).tolist() == best_cuts(lattice, scores, gaps, batch.starts).tolist()


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=15)
@given(st.lists(st.lists(st.sampled_from(PIECES)).map("".join)))
def test_any_text(model_of, name, texts):
    assert_plain_results(model_of(name), texts)


@pytest.mark.parametrize("name", NAMES)
def test_no_feature_sees_a_seam_of_a_long_text(model_of, name, sample_sentences):
    lines = ["".join(words) for words in sample_sentences]
    text = "".join(lines)[:450] * 2 + "".join(lines)  # strings recur as far apart as a feature looks
    assert_plain_results(model_of(name), [*lines, text * (2 * scoring.CAPACITY // len(text) + 1), *lines])


def test_overlapping_words_may_sum_to_more_than_sixteen_bits(sample_sentences):
    long_word = [["图书馆管理员们"]]  # seen in two folds, so that its class has weights
    model = spacy_cws.train(long_word + sample_sentences + long_word, "crf")._engine.model
    model = model.with_words("哈" * n for n in range(1, 33))
    heavy = tuple(
        part._replace(rows=np.full_like(part.rows, MAX_WEIGHT * (part.group.name == "lexicon.v1")))
        for part in model.weights
    )
    model = dataclasses.replace(model, weights=heavy)
    assert plain_scores(model, Batch.of(["哈" * 70]).codes)[MARGIN:].max() > 1 << 16
    assert_plain_results(model, ["哈" * 70, "哈" * scoring.CAPACITY])
