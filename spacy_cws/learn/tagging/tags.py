"""Training a tagger: from sentences of tagged words to states, and on to a model."""

import collections
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws.learn.tagging.chains import Chains, Positions
from spacy_cws.learn.tagging.fit import Task, design_for, fit
from spacy_cws.learn.tagging.likelihood import UNKNOWN
from spacy_cws.learn.tagging.recipe import ChainRecipe
from spacy_cws.storage.container import TAGGER
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.tag_sets import UNIVERSAL, known_tag, usual_universal
from spacy_cws.tagging.word_classes import WordClasses
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.words import Spans, Words

Sentences = Sequence[Sequence[tuple[str, str, str]]]  # each word with its tag and its universal tag
State = tuple[str, str]  # a tag and its universal tag


class _Tagged(NamedTuple):
    words: Words
    labels: list[State]  # by word. Either part may be "".

    @classmethod
    def of(cls, sentences: Sentences) -> "_Tagged":
        batch = Batch.of(["".join(word for word, _, _ in sentence) for sentence in sentences])
        every = list(itertools.chain.from_iterable(sentences))
        lengths = np.array([len(word) for word, _, _ in every])
        margins = np.repeat(MARGIN * np.arange(1, len(sentences) + 1), list(map(len, sentences)))
        ends = (lengths.cumsum() + margins).astype(np.int32)
        spans = Spans((ends - lengths).astype(np.int32), ends)
        return cls(Words(batch, spans), [(tag, u if u in UNIVERSAL else "") for _, tag, u in every])

    def states_by(self, model: ChainModel) -> list[int]:
        return model.predict(self.words).states.tolist()

    def accuracy_of(self, labelling: Labelling) -> float:
        pairs = zip(self.labels, self.states_by(labelling.model), strict=True)
        return float(np.mean([tag == labelling.labels[state] for (tag, _), state in pairs if tag]))


def _with_universals(labels: list[State], base: Labelling | None, guesses: list[int]) -> list[State]:
    """A word without a universal tag gets the base's, if that agrees on its tag, or else the usual one."""
    given = collections.Counter(label for label in labels if label[1])
    usual = {tag: usual_universal(tag) or "X" for tag, _ in set(labels)}
    usual |= dict(reversed(list(zip(base.labels, base.universals, strict=True)))) if base else {}
    usual |= {tag: universal for (tag, universal), _ in reversed(given.most_common())}
    if base is None:
        return [label if label[1] else (label[0], usual[label[0]]) for label in labels]
    return [
        (tag, universal or (base.universals[guess] if base.labels[guess] == tag else usual[tag]))
        for (tag, universal), guess in zip(labels, guesses, strict=True)
    ]


def _states(labels: list[State], base: Labelling | None, guesses: list[int]) -> dict[State, int]:
    """The new model's states, each with the base's state that it starts from, or -1.

    A corpus in the base's own tag set keeps all of those tags. Any other tag starts as the one that the base
    gives its words most often, so a base helps with another tag set too.
    """
    counts = collections.Counter(label for label in labels if label[0])
    states = {state: -1 for state, _ in counts.most_common()}
    if base is None:
        return states
    own = {state: k for k, state in enumerate(zip(base.labels, base.universals, strict=True))}
    for (state, guess), _ in reversed(collections.Counter(zip(labels, guesses, strict=True)).most_common()):
        if state in states:
            states[state] = own.get(state, guess)
    shared = sum(count for (tag, _), count in counts.items() if tag in base.labels)
    return own | states if shared > counts.total() / 2 else states


def tagger_task(
    recipe: ChainRecipe, sentences: Sentences, base: Labelling | None, classes: WordClasses | None = None
) -> Task:
    """The tag "" teaches nothing."""
    corpus, base_model = _Tagged.of(sentences), base.model if base else None
    guesses = corpus.states_by(base.model) if base else []
    labels = _with_universals(corpus.labels, base, guesses)
    states = _states(labels, base, guesses)
    numbers = {state: k for k, state in enumerate(states)}
    tags, universals = zip(*states, strict=True)
    meanings = {tag: known.meaning for tag in tags if (known := known_tag(tag))}
    design = design_for(recipe, len(states), base_model, classes)
    positions = Positions.of(corpus.words, design.classes.tables, design.layout, by_pieces=False)
    gold = np.array([numbers.get(label, UNKNOWN) for label in labels], np.int16)
    return Task(
        design,
        Chains.of(positions, design.classes.tables, gold),
        corpus.words.firsts(),
        base_model,
        list(states.values()),
        lambda model: Labelling(TAGGER, model, tags, {}, universals, meanings),
    )


def fit_tagger(
    recipe: ChainRecipe,
    sentences: Sentences,
    dev: Sentences | None = None,
    base: Labelling | None = None,
    show: bool = False,
    classes: WordClasses | None = None,
) -> tuple[Labelling, float | None]:
    """The model, with no description yet, and its accuracy on `dev`."""
    accuracy = _Tagged.of(dev).accuracy_of if dev else None
    return fit(recipe, tagger_task(recipe, sentences, base, classes), accuracy, show)
