import sys

import catalogue
import pytest

import spacy_cws
from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.learn import trainers
from spacy_cws.learn.segmenting.incremental import Learner
from spacy_cws.learn.segmenting.recipe import load_recipe

SOURCE = """
import dataclasses

from spacy_cws import registry
from spacy_cws.learn.gradient import Update
from spacy_cws.learn.trainer import OnlineTrainer, Optimizer
from spacy_cws.settings import bounded


@registry.trainers.register("steady.v1")
@dataclasses.dataclass(frozen=True)
class Steady(OnlineTrainer):
    step: float = bounded(0.05, 0, 1)

    def start(self, indexed, weights):
        return SteadyOptimizer(self, indexed, weights)


class SteadyOptimizer(Optimizer):
    def update(self):
        return Update(self.weights, self.trainer.step)
"""


def test_one_file_adds_a_trainer(tmp_path, monkeypatch, sample_sentences):
    (tmp_path / "steady.py").write_text(SOURCE)
    monkeypatch.setattr(trainers, "__path__", [*trainers.__path__, str(tmp_path)])
    monkeypatch.setattr(catalogue, "REGISTRY", dict(catalogue.REGISTRY))
    trainers.register_all()
    del sys.modules[f"{trainers.__name__}.steady"]

    settings, words = {"trainer": "steady", "trainer.step": 0.1}, sample_sentences[0]
    model = spacy_cws.train(sample_sentences, settings=settings)
    assert model.cut("".join(words)) == words
    assert spacy_cws.train([["甲乙丙", "丁戊"]] * 20, base=model).cut("甲乙丙丁戊") == ["甲乙丙", "丁戊"]
    learner = Learner(load_recipe("default", settings), [words])
    assert learner.learn([words]) > learner.learn([words])
    with pytest.raises(RecipeError, match="trainer.step must be"):
        load_recipe("default", settings | {"trainer.step": 2})
    with pytest.raises(RecipeError, match="adagrad, adf, isgd, sgd, steady"):
        Learner(load_recipe("margin"), [words])


def test_a_registry_keeps_its_entries_when_catalogue_takes_over():
    names = registry._Registry("for_a_test")
    names.register("early.v1")(min)
    assert names.get_all() == {"early.v1": min} and "_made" not in vars(names)
    assert names.get("early.v1") is min and "early.v1" in names
    names("late.v1")(max)
    assert names.get_all() == {"early.v1": min, "late.v1": max} and names.get("late.v1") is max
