"""The trainers' mathematics, against finite differences and the papers' pseudocode."""

import numpy as np
import pytest

from spacy_cws.learn.gradient import Objective, Update
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.learn.segmenting.likelihood import ascend, batch_scores
from spacy_cws.learn.trainers.adagrad import AdaGrad
from spacy_cws.learn.trainers.adf import ADF
from spacy_cws.learn.trainers.isgd import ISGD
from spacy_cws.learn.trainers.lbfgs import loss_and_gradient
from spacy_cws.learn.trainers.sgd import SGD
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.characters import Characters
from spacy_cws.segmenting.models.structure import Structure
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


def rows_of(indexed, k):
    """The first row of each event of sample k, after that of the transitions."""
    samples = indexed.samples
    return [0, *samples.events[samples.first_event[k] : samples.first_event[k + 1], 0]]


@pytest.mark.parametrize("order", [np.random.default_rng(0).permutation(20), np.repeat(np.arange(10), 2)])
def test_adf_follows_figure_1(order):
    indexed = make_indexed(sentences=SENTENCES * 4)
    weights, rates = np.zeros(indexed.n_weights, np.float32), np.full(indexed.n_weights, 0.1)
    frequency = np.zeros(indexed.n_weights)
    for t, k in enumerate(order, 1):
        gradient = sample_gradient(indexed, weights, k)
        frequency += np.repeat(np.isin(indexed.row_owners(), rows_of(indexed, k)), 8)
        weights += rates * gradient
        if t % 2 == 0:
            weights *= np.exp(-rates * 2 / 20)
            rates *= 0.995 - frequency / 2 * (0.995 - 0.6)
            frequency[:] = 0
    assert learnt(ADF(), indexed, order) == pytest.approx(weights, abs=1e-5)


def test_adf_learns_unannounced_sentences_as_it_does_announced_ones():
    indexed, random = make_indexed(sentences=SENTENCES * 8), np.random.default_rng(0)
    weights = np.zeros(indexed.n_weights, np.float32)
    optimizer = ADF().start(indexed, weights)
    for words in SENTENCES * 2:  # each is number 0 of its own batch
        gold = Gold.of([words], Rules())
        optimizer.learn(indexed.samples_of(gold)._replace(gaps=gold.edge_gaps()), np.array([0]), random)
    assert weights == pytest.approx(learnt(ADF(), indexed, np.arange(10)), abs=1e-6)


def test_adagrad_follows_its_formula():
    indexed, order = make_indexed(), np.array([0, 1, 2, 0, 3, 4, 1])
    weights, squares = np.zeros(indexed.n_weights, np.float32), np.full(indexed.n_weights, 0.1)
    for k in order:
        gradient = sample_gradient(indexed, weights, k)
        squares += gradient**2
        weights += 0.1 * gradient / np.sqrt(squares)
    assert learnt(AdaGrad(), indexed, order) == pytest.approx(weights, abs=1e-5)


def test_isgd_shrinks_only_the_weights_that_a_sample_touches():
    indexed, order = make_indexed(group=Characters((), (0, 0))), np.array([0, 1, 2, 0, 3, 4, 1])
    weights = np.zeros(indexed.n_weights, np.float32)
    for t, k in enumerate(order):
        rate, rows = 0.3 * 0.85 ** (t / 5), rows_of(indexed, k)
        assert len(set(rows)) == len(rows)  # a feature that occurs twice would be shrunk twice
        is_touched = np.repeat(np.isin(indexed.row_owners(), rows), 8)
        weights += rate * (sample_gradient(indexed, weights, k) - is_touched * weights / (5 * 0.5**2))
    assert learnt(ISGD(rate=0.3, alpha=0.85, sigma=0.5), indexed, order) == pytest.approx(weights, abs=1e-5)


def test_sgd_shrinks_all_weights():
    indexed, order = make_indexed(), np.array([0, 1, 2, 0, 3, 4, 1])
    weights = np.zeros(indexed.n_weights, np.float32)
    for t, k in enumerate(order):
        weights += 0.3 / (1 + t / 5) * sample_gradient(indexed, weights, k)
        weights *= np.exp(-0.3 / (1 + (t + 1) / 5) / (5 * 0.5**2))
    assert learnt(SGD(rate=0.3, sigma=0.5), indexed, order) == pytest.approx(weights, abs=1e-5)


def test_the_average_counts_later_passes_more():
    indexed, order = make_indexed(), np.tile(np.arange(5), 3)
    after_each = [learnt(SGD(), indexed, order[:end]) for end in (5, 10, 15)]
    optimizer = SGD(average=True).start(indexed, np.zeros(indexed.n_weights, np.float32))
    for portion in np.split(order, [3, 12]):
        optimizer.learn(indexed.samples, portion, np.random.default_rng(0))
    assert optimizer.result() == pytest.approx(np.average(after_each, axis=0, weights=[1, 2, 3]), abs=1e-6)
