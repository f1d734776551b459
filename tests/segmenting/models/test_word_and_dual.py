import dataclasses

import numpy as np
import pytest

import spacy_cws
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.models.dual import DualModel, Joint
from spacy_cws.text.batch import FREE, Batch
from tests.oracles import cut_patterns


@pytest.fixture(scope="module")
def problems(assets):
    """Short pieces of unseen text, cut out anywhere, each with all its segmentations."""
    text = (assets / "sample_raw.txt").read_text("utf-8").replace("\n", "")
    batches = [Batch.of([text[start : start + 9]]) for start in range(0, len(text) - 9, 7)]
    return [(batch, gaps := Rules().gaps(batch.codes), cut_patterns(gaps)) for batch in batches]


@pytest.fixture(scope="module")
def exact(small_model):
    return dataclasses.replace(small_model("perceptron")._engine.model, beam=16)


def test_a_wide_beam_is_exact_and_lists_the_n_best(exact, problems):
    for batch, gaps, everything in problems:
        best = np.sort(exact.rate(batch, gaps, everything))[::-1][:12]
        assert exact.rate(batch, gaps, exact.cuts(batch, gaps)[None])[0] == best[0]
        listed = exact.candidates(batch, gaps, 12)
        assert exact.rate(batch, gaps, listed).tolist() == best.tolist()
        assert len(np.unique(listed, axis=0)) == len(listed)


def test_a_beam_of_one_still_obeys_the_constraints(exact, problems):
    narrow = dataclasses.replace(exact, beam=1)
    for batch, gaps, everything in problems:
        assert narrow.cuts(batch, gaps).tolist() in everything.tolist()


@pytest.mark.parametrize("recipe", ["default", "crf", "unsupervised", "margin"])
def test_agreement_means_the_joint_optimum(small_model, exact, problems, recipe):
    model = DualModel(small_model(recipe)._engine.model, exact, Joint())
    outcomes = []
    for batch, gaps, everything in problems:
        outcomes += model.agreement(batch, gaps)
        if outcomes[-1].agreed:
            found = model.rate(batch, gaps, model.cuts(batch, gaps)[None])[0]
            assert found == pytest.approx(model.rate(batch, gaps, everything).max(), abs=1e-3)
    assert np.mean([outcome.agreed for outcome in outcomes]) > 0.9
    assert any(outcome.agreed and outcome.iterations > 1 for outcome in outcomes)


@pytest.mark.parametrize("recipe", ["default", "crf", "unsupervised"])
@pytest.mark.parametrize("lead", [0.5, 3.0])
def test_a_lead_leaves_only_the_close_gaps_to_both_models(small_model, exact, problems, recipe, lead):
    model, n_settled, n_free = DualModel(small_model(recipe)._engine.model, exact, Joint(lead=lead)), 0, 0
    for batch, gaps, everything in problems:
        alone, left = model.character.rate(batch, gaps, everything), np.ones(len(everything), bool)
        for has_cut in everything.T[gaps == FREE].astype(bool):
            difference = alone[has_cut].max() - alone[~has_cut].max()
            if abs(difference) > lead:
                left &= has_cut == (difference > 0)
            n_settled, n_free = n_settled + (abs(difference) > lead), n_free + 1
        cuts = model.cuts(batch, gaps)
        assert cuts.tolist() in everything[left].tolist()
        if model.agreement(batch, gaps)[0].agreed:
            best = model.rate(batch, gaps, everything[left]).max()
            assert model.rate(batch, gaps, cuts[None])[0] == pytest.approx(best, abs=1e-3)
    assert 0 < n_settled < n_free


def test_a_lead_does_not_overrule_a_soft_entry(small_model):
    engine = small_model("dual")._engine
    hasty = dataclasses.replace(engine.model, joint=Joint(lead=0.01))
    segmenter = spacy_cws.Segmenter(dataclasses.replace(engine, model=hasty))
    assert "喜欢音乐" not in segmenter.cut("我们喜欢音乐")
    assert "喜欢音乐" in segmenter.with_soft_dict(["喜欢音乐"]).cut("我们喜欢音乐")


def test_without_agreement_the_better_candidate_wins(small_model, exact, problems):
    model = DualModel(small_model("crf")._engine.model, exact, Joint(iterations=1))
    disagreements = [
        (batch, gaps) for batch, gaps, _ in problems if not model.agreement(batch, gaps)[0].agreed
    ]
    assert disagreements
    for batch, gaps in disagreements:
        scores = model.rate(
            batch, gaps, np.array([m.cuts(batch, gaps) for m in (model, model.character, exact)])
        )
        assert scores[0] >= scores[1:].max() - 1e-4


@pytest.mark.parametrize("recipe", ["default", "latent", "margin"])
def test_any_character_model_combines_and_saves(small_model, assets, tmp_path, recipe):
    other_lexicon = spacy_cws.train(assets / "sample_dev.txt", "perceptron").with_user_dict(["云杉苑"])
    joined = spacy_cws.combine(small_model(recipe), other_lexicon, dev=assets / "sample_dev.txt")
    joined.save(tmp_path)
    loaded, texts = spacy_cws.load(tmp_path), (assets / "sample_raw.txt").read_text("utf-8").splitlines()
    assert loaded.cut_batch(texts) == joined.cut_batch(texts)
    assert loaded.agreement(texts) == joined.agreement(texts)
    assert "云杉苑" in loaded.cut("住云杉苑东门")


@pytest.mark.parametrize(
    "first, second, reason",
    [
        ("perceptron", "crf", "wrong order"),
        ("crf", "crf", "second model"),
        ("best", "perceptron", "first model"),
    ],
)
def test_models_that_cannot_be_combined(small_model, first, second, reason):
    with pytest.raises(spacy_cws.CWSError, match=reason):
        spacy_cws.combine(small_model(first), small_model(second))
