"""The model over words: its gradient against finite differences, and its kernels against plain Python."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.tagging.likelihood import UNKNOWN
from spacy_cws.learn.tagging.problem import ChainProblem, Design
from spacy_cws.linear.chain_decoding import FORBIDDEN
from spacy_cws.tagging.entity_states import allowed_transitions, continuing_states
from spacy_cws.tagging.layout import Layout
from spacy_cws.tagging.model import SCALE
from spacy_cws.tagging.templates import Template
from spacy_cws.tagging.word_classes import WordClasses, plain_folds
from tests.tagging.plain_model import chains_of, path_score, plain_scores, words_of

PIECES = [
    "我们",
    "喜欢",
    "的",
    "王思远",
    "來華",
    "2024年",
    "。",
    "，",
    "Python",
    "3.5",
    "😂",
    "雾棠镇",
    "𠮷",
    "在",
]
TEXTS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=14).map("".join)


def best_score(model, scores):
    steps = model.transitions.astype(np.int64)
    best = steps[-2] + scores[0]
    for row in scores[1:]:
        best = (best[:, None] + steps[:-2]).max(axis=0) + row
    return (best + steps[-1]).max()


@pytest.fixture(scope="module")
def models(assets):
    far = {"templates.word": "far_before own far_after", "templates.last-2 first+2": "own after"}
    labellers = [spacy_cws.load_tagger(), spacy_cws.load_tagger("coarse"), spacy_cws.load_ner()]
    labellers += [spacy_cws.train_tagger(assets / "sample_tagged.txt", settings=far)]
    labellers += [spacy_cws.train_ner(assets / "sample_entities.jsonl")]
    return [engine_of(labeller).labelling.model for labeller in labellers]


@given(TEXTS)
def test_the_kernels_find_the_best_path_of_the_plain_scores(models, text):
    words = words_of(text)
    for model in models:
        chains, states = chains_of(words, model), model.predict(words).states
        assert len(states) == chains.word_starts[-1]
        paths = np.split(states, chains.word_starts[chains.chain_starts[1:-1]])
        for scores, path in zip(plain_scores(model, chains), paths, strict=True):
            assert path_score(model, scores, path.tolist()) == best_score(model, scores)


def small_problem(by_pieces, gold):
    ends = " first last" * by_pieces
    templates = [Template("word", "far_before own after" + ends), Template("last-1 length", "before own")]
    design = Design(templates, WordClasses.of({}, plain_folds()), by_pieces, 5, Layout())
    chains = chains_of(words_of("我喜欢他" if by_pieces else "我们喜欢新音乐"), design, gold)
    return ChainProblem(design, chains), chains


def loss_and_gradient(problem, weights, margin):
    gradient = np.zeros_like(weights)
    loss = problem.ascend(problem.samples, np.arange(1), weights, Objective(margin), Update(gradient, 1.0))
    return loss, gradient


CASES = [
    (False, [0, 3, 3, 1]),
    (False, [2, UNKNOWN, 4, 0]),
    (True, [0, 1, 3, 4]),
    (True, [4, UNKNOWN, UNKNOWN, 0]),
]


@pytest.mark.parametrize("by_pieces, gold", CASES)
@pytest.mark.parametrize("margin", [0.0, 1.5])
def test_the_loss_is_that_of_all_paths_and_the_gradient_is_its_slope(by_pieces, gold, margin):
    problem, chains = small_problem(by_pieces, gold)
    # Whole twentieths, which the saved model holds exactly.
    weights = (np.random.default_rng(0).integers(-15, 15, len(problem.initial_weights())) / SCALE).astype(
        np.float32
    )
    weights.reshape(-1, problem.row_size)[:, 5:] = 0  # the padding of each row
    model = problem.model(weights, 0, 10**6)
    (scores,), every, of_gold = plain_scores(model, chains), 0.0, 0.0
    for path in itertools.product(range(5), repeat=4):
        mistakes = sum(wanted not in (state, UNKNOWN) for state, wanted in zip(path, gold, strict=True))
        weight = np.exp(path_score(model, scores, list(path)) / SCALE + margin * mistakes)
        every, of_gold = every + weight, of_gold + weight * (mistakes == 0)
    loss, gradient = loss_and_gradient(problem, weights, margin)
    assert loss == pytest.approx(np.log(every / of_gold), abs=1e-4)
    assert np.count_nonzero(gradient) > 50
    for step in np.eye(len(weights), dtype=np.float32) / 64:
        up, down = (loss_and_gradient(problem, weights + sign * step, margin)[0] for sign in (1, -1))
        assert gradient @ step == pytest.approx((down - up) / 2, abs=2e-5)


def test_an_entity_model_allows_only_paths_that_spell_entities(models):
    model = models[-1]
    assert ((model.transitions != FORBIDDEN) == allowed_transitions(model.n_states)).all()
    assert not allowed_transitions(model.n_states)[-2, continuing_states(model.n_states)].any()
