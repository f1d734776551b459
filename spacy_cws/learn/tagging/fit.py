"""From words with their gold states to a model."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.errors import InputError
from spacy_cws.learn.progress import Monitor
from spacy_cws.learn.tagging.chains import Chains
from spacy_cws.learn.tagging.problem import ChainProblem, Design
from spacy_cws.learn.tagging.recipe import ChainRecipe
from spacy_cws.storage.container import NER
from spacy_cws.tagging.embedded import embedded_word_classes
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.model import MAX_STATES, ChainModel
from spacy_cws.tagging.word_classes import WordClasses, plain_folds

_LARGE_CORPUS = 500_000  # words


class Task(NamedTuple):
    """A labelled corpus, ready to be learnt."""

    design: Design
    chains: Chains
    first_words: np.ndarray  # int64[texts + 1]: each text's first word in the chains
    base: ChainModel | None
    sources: Sequence[int]  # for each state, the base's state that it starts as, or -1
    labelling_of: Callable[[ChainModel], Labelling]  # gives a model's states their labels


def design_for(
    recipe: ChainRecipe, n_states: int, base: ChainModel | None, classes: WordClasses | None = None
) -> Design:
    """A base model's weights were learnt for its own templates and classes, which therefore stay."""
    if n_states > MAX_STATES:
        raise InputError(
            f"The corpus has too many different labels: they need {n_states:,} states of {MAX_STATES:,}"
        )
    if base:
        return Design(base.templates, base.classes, base.by_pieces, n_states)
    if classes is None:
        classes = (
            embedded_word_classes() if recipe.training.word_classes else WordClasses.of({}, plain_folds())
        )
    return Design(recipe.templates, classes, recipe.kind == NER, n_states)


def problem_of(recipe: ChainRecipe, task: Task) -> ChainProblem:
    settings = recipe.training
    min_count = settings.min_count or 1 + (len(task.chains.word_starts) > _LARGE_CORPUS)
    return ChainProblem(task.design, task.chains, min_count, task.base, task.sources, settings.dense_weights)


def fit(
    recipe: ChainRecipe, task: Task, dev_score: Callable[[Labelling], float] | None = None, show: bool = False
) -> tuple[Labelling, float | None]:
    """The model of the pass with the best `dev_score`, and that score. Without one, that of the last pass."""
    settings, trainer, problem = recipe.training, recipe.trainer, problem_of(recipe, task)
    weights = problem.initial_weights()
    with Monitor[Callable[[], ChainModel]](
        recipe.kind,
        trainer.passes,
        trainer.patience,
        [],
        show,
        measure="F" if recipe.kind == NER else "accuracy",
    ) as monitor:

        def after_pass(present: np.ndarray, loss: float) -> bool:
            def make_model() -> ChainModel:
                return problem.model(present, settings.prune, settings.most_weights)

            if dev_score is None:  # only the last pass's model is ever made
                return monitor.after_pass(loss, None, lambda: make_model)
            model = make_model()
            return monitor.after_pass(
                loss, lambda: dev_score(task.labelling_of(model)), lambda: lambda: model
            )

        trainer.run(problem, weights, np.random.default_rng(settings.seed), after_pass)
    model = monitor.best() if monitor.best else problem.model(weights, settings.prune, settings.most_weights)
    return task.labelling_of(model), monitor.best_f if dev_score else None
