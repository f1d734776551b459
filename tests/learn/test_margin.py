"""The large-margin trainer, against a general solver and on the sample corpus."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import minimize

import spacy_cws
from spacy_cws.annotator import engine_of
from spacy_cws.errors import RecipeError
from spacy_cws.learn.segmenting.folded_corpus import Corpus, Gold
from spacy_cws.learn.segmenting.indexed_features import IndexedCorpus
from spacy_cws.learn.trainers.margin import CuttingPlaneSolver, Margin
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.features.characters import Characters
from spacy_cws.segmenting.models.structure import Structure

# The last two sentences contradict three others, so that the psi loss has something to give up.
LINES = ["我们 喜欢"] * 3 + ["他 喜欢 我", "图书馆 大", "我 爱 图书", "大家 爱 他"] + ["我 们 喜欢"] * 2
COST, STRENGTH, TRUNCATION = 0.1, 0.05, 0.05
SLOPES = {
    "l2": lambda size: 0 * size,
    "lasso": lambda size: STRENGTH + 0 * size,
    "truncated_l1": lambda size: np.where(size < TRUNCATION, STRENGTH, 0),
    "scad": lambda size: np.interp(size, [TRUNCATION, 3.7 * TRUNCATION], [STRENGTH, 0]),
}


def solve(solver):
    with ThreadPoolExecutor(2) as pool:
        for _ in range(6):
            solver.add_violations(pool, warm_up=False)
            solver.drop_idle()


def working_set(solver):
    rows, margins = [], []
    for found in (block.constraints for block in solver.blocks):
        for end, size, margin in zip(found.sizes.cumsum(), found.sizes, found.margins, strict=True):
            entries = slice(end - size, end)
            rows.append(np.bincount(found.indices[entries], found.values[entries], len(solver.weights)))
            margins.append(margin)
    return np.array(rows), np.array(margins)


def assert_optimal(solver, slopes, tangent=0.0):
    """The weights minimise |w|^2 / 2 + slopes . |w| + tangent . w + COST * the working set's hinge losses."""
    features, margins = working_set(solver)

    def weights_of(multipliers):
        sums = multipliers @ features - tangent
        return np.sign(sums) * np.maximum(np.abs(sums) - slopes, 0)

    def negated_dual(multipliers):
        weights = weights_of(multipliers)
        return weights @ weights / 2 - multipliers @ margins, features @ weights - margins

    bounds, found = [(0, COST)] * len(margins), solver.weights
    best = minimize(negated_dual, np.zeros(len(margins)), jac=True, bounds=bounds, tol=1e-12)
    assert found == pytest.approx(weights_of(best.x), abs=2e-3)
    primal = found @ found / 2 + np.sum(slopes * np.abs(found) + tangent * found)
    assert primal + COST * np.maximum(margins - features @ found, 0).sum() == pytest.approx(
        -best.fun, abs=1e-2
    )


@pytest.mark.parametrize("loss", ["hinge", "psi"])
@pytest.mark.parametrize("penalty", SLOPES)
def test_each_convex_problem_is_solved_to_its_optimum(loss, penalty):
    corpus = Corpus([line.split() for line in LINES], Rules())
    indexed = IndexedCorpus(corpus, Structure(edge_features=False), [Characters((0, 0), ())])
    settings = Margin(
        loss=loss, penalty=penalty, cost=COST, strength=STRENGTH, truncation=TRUNCATION, sweeps=1000
    )
    solver = CuttingPlaneSolver(
        settings, indexed, np.zeros(indexed.n_weights, np.float32), np.random.default_rng(0)
    )
    solve(solver)
    assert_optimal(solver, SLOPES[penalty](0))

    first, (features, _) = solver.weights.copy(), working_set(solver)
    # The concave part of psi, -max(0, -w . x), has the slope x wherever w . x is negative.
    tangent = COST * features[features @ first < 0].sum(axis=0) * (loss == "psi")
    solver.take_tangents()
    solve(solver)
    assert_optimal(solver, SLOPES[penalty](np.abs(first)), tangent)
    assert (np.abs(solver.weights - first).max() < 0.01) == settings.is_convex


@pytest.mark.parametrize(
    "penalty, slopes",
    [("l2", [0, 0, 0]), ("lasso", [1, 1, 1]), ("truncated_l1", [1, 0, 0]), ("scad", [1, 1.7 / 2.7, 0])],
)
def test_the_slopes_of_the_penalties(penalty, slopes):
    trainer = Margin(penalty=penalty, strength=1.0, truncation=1.0)
    assert trainer.slopes(np.array([0.5, -2, 4], np.float32)) == pytest.approx(slopes)


def trained(sentences, dev=None, history=None, **settings):
    settings = {f"trainer.{key}": value for key, value in settings.items()}
    return spacy_cws.train(sentences, "margin", dev=dev, history=history, settings=settings)


def sizes_of_weights(segmenter):
    model = engine_of(segmenter).model
    return np.abs(np.concatenate([part.rows for part in model.weights])).ravel() / model.scale


def test_sparse_penalties_remove_small_weights_and_concave_ones_spare_large_weights(sample_sentences):
    settings = {"strength": 0.05, "truncation": 0.01}
    sizes = {name: sizes_of_weights(trained(sample_sentences, penalty=name, **settings)) for name in SLOPES}
    for penalty in ("truncated_l1", "lasso", "scad"):
        assert np.count_nonzero(sizes[penalty]) < 0.2 * np.count_nonzero(sizes["l2"])
    large = {penalty: np.count_nonzero(found > 0.05) for penalty, found in sizes.items()}
    assert min(large["truncated_l1"], large["scad"]) > 1.2 * large["lasso"]


CONCAVE = [{"loss": "psi"}, {"penalty": "scad"}, {"penalty": "truncated_l1"}]


@pytest.mark.parametrize("concave", CONCAVE)
@pytest.mark.parametrize("passes", [2, 3])
def test_the_concave_parts_act_in_a_short_training(sample_sentences, concave, passes):
    convex = {"loss": "hinge", "penalty": "lasso", "passes": passes}
    mislabelled = [list("".join(words)) for words in sample_sentences[:10]]
    corpus = sample_sentences[:50] * 3 + mislabelled
    first, second = (trained(corpus, **settings) for settings in (convex, convex | concave))
    assert not np.array_equal(sizes_of_weights(first), sizes_of_weights(second))


@pytest.mark.parametrize("concave, kept", [({}, 1), *((concave, 4) for concave in CONCAVE)])
def test_early_stopping_waits_for_the_concave_parts(sample_sentences, monkeypatch, concave, kept):
    falling = iter([0.9, 0.8, 0.7, 0.6, 0.5, 0.4])
    monkeypatch.setattr(Gold, "f_score", lambda *_: next(falling))
    history, settings = [], {"loss": "hinge", "penalty": "lasso", "patience": 1} | concave
    model = trained(sample_sentences[:50], sample_sentences[50:60], history, **settings)
    assert len(history) == kept + 1 and model.info["scores"][0]["f"] == history[kept - 1]["f"]


def test_a_single_pass_says_that_the_concave_parts_cannot_act(sample_sentences):
    with pytest.warns(spacy_cws.CWSWarning, match="trainer.passes to 2"):
        trained(sample_sentences[:20], passes=1)


def test_the_margin_model_does_not_depend_on_the_threads(sample_sentences):
    one, four = (spacy_cws.train(sample_sentences, "margin", settings={"trainer.threads": n}) for n in (1, 4))
    assert one.nbest("南京市长江大桥", 5) == four.nbest("南京市长江大桥", 5)


def test_orderings_hold_between_weights(sample_sentences):
    def weights_of_de(orderings):
        settings = {"character.edge_features": False, "trainer.orderings": orderings}
        model = spacy_cws.train(sample_sentences, "margin", settings=settings)._engine.model
        part, symbol = model.weights[0], model.lexicon.alphabet.symbols_of("的")[0]
        return dict(
            zip("SBEM", part.rows[part.first_rows()[part.keys == 1 << 56 | symbol][0] + 2], strict=True)
        )

    free, bound = weights_of_de([]), weights_of_de(["的:B"])
    assert free["S"] > free["B"] and bound["B"] == np.max(list(bound.values()))
    with pytest.raises(RecipeError, match="的:X"):
        weights_of_de(["的:X"])
