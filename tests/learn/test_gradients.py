"""The trainers' mathematics, against finite differences, the paper's pseudocode and a general solver."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import minimize

from spacy_cws.constraints.rules import Rules
from spacy_cws.features.characters import Characters
from spacy_cws.learn.folded_corpus import Corpus
from spacy_cws.learn.gradient import Objective, Update, ascend, batch_scores
from spacy_cws.learn.indexed_features import IndexedCorpus
from spacy_cws.learn.trainers.adagrad import AdaGrad
from spacy_cws.learn.trainers.adf import ADF
from spacy_cws.learn.trainers.isgd import ISGD
from spacy_cws.learn.trainers.lbfgs import loss_and_gradient
from spacy_cws.learn.trainers.margin import CuttingPlaneSolver, Margin
from spacy_cws.models.character import Structure
from tests.oracles import paths

SENTENCES = [line.split() for line in ["我们 喜欢", "他 喜欢 我", "图书馆 大", "我 爱 图书", "大家 爱 他"]]


def make_indexed(structure=None, sentences=SENTENCES, group=None):
    return IndexedCorpus(
        Corpus(sentences, Rules()), structure or Structure(), [group or Characters((-1, 1), (0, 0))]
    )


def sample_gradient(indexed, weights, k):
    gradient = np.zeros_like(weights)
    ascend(
        indexed.lattice, False, 8, indexed.samples, np.array([k]), weights, Objective(), Update(gradient, 1.0)
    )
    return gradient


@pytest.mark.parametrize(
    "structure", [("BMES", True, 1), ("six", False, 1), ("BIE", True, 2), ("BMES", False, 2)]
)
def test_the_loss_and_its_gradient(structure):
    indexed, random = make_indexed(Structure(*structure)), np.random.default_rng(0)
    point, samples = random.normal(0, 0.5, indexed.n_weights), indexed.samples
    scores = batch_scores(indexed.lattice, indexed.row_size, samples, point.astype(np.float32), Objective())
    expected = np.square(point).sum() / 8
    for a, b in zip(samples.starts[:-1], samples.starts[1:] - 2, strict=True):
        gold = 2 - samples.gold_gaps[a:b]
        every = list(paths(structure[0], structure[2], indexed.lattice, samples.gaps[a:b]))
        costs = np.array([(gold != cuts).sum() for cuts, _ in every])
        totals = np.array([scores[range(a, b), edges].sum() for _, edges in every])
        expected += np.logaddexp.reduce(totals + 1.5 * costs) - np.logaddexp.reduce(totals[costs == 0])
    loss, gradient = loss_and_gradient(indexed, point, 2.0, 1.5)
    assert loss == pytest.approx(expected, rel=1e-5)
    for j in [
        *range(4),
        *np.argsort(-np.abs(gradient - point / 4))[:60:3],
        *random.integers(len(point), size=10),
    ]:
        step = 0.01 * (np.arange(len(point)) == j)
        up, down = (loss_and_gradient(indexed, point + sign * step, 2.0, 1.5)[0] for sign in (1, -1))
        assert gradient[j] == pytest.approx((up - down) / 0.02, abs=2e-3)


def test_the_saved_model_scores_as_its_weights_did():
    indexed = make_indexed(Structure("six", False, 2))
    weights = np.random.default_rng(0).normal(size=indexed.n_weights).astype(np.float32)
    corpus = Corpus(SENTENCES, Rules()).gold
    expected = batch_scores(indexed.lattice, indexed.row_size, indexed.samples, weights, Objective())
    found = indexed.model(weights).scores(corpus.batch.codes)
    for path in map(corpus.batch.path, range(len(corpus))):
        assert found[path] == pytest.approx(expected[path], abs=0.01)


def learnt(trainer, indexed, order):
    weights = np.zeros(indexed.n_weights, np.float32)
    trainer.start(indexed, weights).learn(indexed.samples, order, np.random.default_rng(0))
    return weights


def test_adf_follows_figure_1():
    indexed, order = make_indexed(sentences=SENTENCES * 4), np.random.default_rng(0).permutation(20)
    weights, rates = np.zeros(indexed.n_weights, np.float32), np.full(indexed.n_weights, 0.1)
    frequency = np.zeros(indexed.n_weights)
    for t, k in enumerate(order, 1):
        gradient = sample_gradient(indexed, weights, k)
        rows = indexed.samples.events[indexed.samples.first_event[k] : indexed.samples.first_event[k + 1], 0]
        frequency += np.repeat(np.isin(indexed.row_owners(), [0, *rows]), 8)
        weights += rates * gradient
        if t % 2 == 0:
            weights *= np.exp(-rates * 2 / 20)
            rates *= 0.995 - frequency / 2 * (0.995 - 0.6)
            frequency[:] = 0
    assert learnt(ADF(), indexed, order) == pytest.approx(weights, abs=1e-5)


def test_adagrad_and_isgd_follow_their_formulas():
    indexed, order = make_indexed(), np.array([0, 1, 2, 0, 3, 4, 1])
    weights, squares = np.zeros(indexed.n_weights, np.float32), np.full(indexed.n_weights, 0.1)
    for k in order:
        gradient = sample_gradient(indexed, weights, k)
        squares += gradient**2
        weights += 0.1 * gradient / np.sqrt(squares)
    assert learnt(AdaGrad(), indexed, order) == pytest.approx(weights, abs=1e-5)
    weights[:] = 0
    for t, k in enumerate(order):
        weights += 0.05 * 0.85 ** (t / 5) * sample_gradient(indexed, weights, k)
    assert learnt(ISGD(rate=0.05, alpha=0.85, sigma=1e4), indexed, order) == pytest.approx(weights, abs=1e-5)


@pytest.mark.parametrize("penalty", ["l2", "lasso"])
def test_the_working_set_is_solved_to_its_optimum(penalty):
    indexed = make_indexed(Structure(edge_features=False), group=Characters((0, 0), ()))
    settings = Margin(penalty=penalty, cost=0.5, strength=0.2, sweeps=3000)
    solver = CuttingPlaneSolver(
        settings, indexed, np.zeros(indexed.n_weights, np.float32), np.random.default_rng(0)
    )
    with ThreadPoolExecutor(2) as pool:
        for _ in range(6):
            solver.add_violations(pool, warm_up=False)
            solver.drop_idle()
    rows, margins = [], []
    for found in (block.constraints for block in solver.blocks):
        for end, size, margin in zip(found.sizes.cumsum(), found.sizes, found.margins, strict=True):
            rows.append(
                np.bincount(
                    found.indices[end - size : end], found.values[end - size : end], indexed.n_weights
                )
            )
            margins.append(margin)
    features, slope = np.array(rows), 0.2 * (penalty == "lasso")

    def weights_of(multipliers):
        return np.sign(multipliers @ features) * np.maximum(np.abs(multipliers @ features) - slope, 0)

    def negated_dual(multipliers):
        weights = weights_of(multipliers)
        return weights @ weights / 2 - multipliers @ margins, features @ weights - margins

    bounds = [(0, 0.5)] * len(margins)
    best = minimize(negated_dual, np.zeros(len(margins)), jac=True, bounds=bounds, tol=1e-12)
    assert solver.weights == pytest.approx(weights_of(best.x), abs=2e-3)
    primal = solver.weights @ solver.weights / 2 + slope * np.abs(solver.weights).sum()
    assert primal + 0.5 * np.maximum(margins - features @ solver.weights, 0).sum() == pytest.approx(
        -best.fun, abs=1e-2
    )


@pytest.mark.parametrize(
    "penalty, slopes",
    [("l2", [0, 0, 0]), ("lasso", [1, 1, 1]), ("truncated_l1", [1, 0, 0]), ("scad", [1, 1.7 / 2.7, 0])],
)
def test_the_slopes_of_the_penalties(penalty, slopes):
    trainer = Margin(penalty=penalty, strength=1.0, truncation=1.0)
    assert trainer.slopes(np.array([0.5, -2, 4], np.float32)) == pytest.approx(slopes)
