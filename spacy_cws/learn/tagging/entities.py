"""Training an entity model: from texts with spans to the states of pieces, and on to a model."""

import collections
import dataclasses
from collections.abc import Sequence

from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError
from spacy_cws.learn.tagging.calibration import fitted_calibration
from spacy_cws.learn.tagging.chains import Positions
from spacy_cws.learn.tagging.entity_gold import DOUBTFUL, Example, Span, entity_chains, warn_of_unlearnt
from spacy_cws.learn.tagging.fit import Task, design_for, fit
from spacy_cws.learn.tagging.recipe import ChainRecipe
from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.container import NER
from spacy_cws.tagging.entity_finder import EntityFinder
from spacy_cws.tagging.entity_states import OUTSIDE, n_states_for
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.layout import Layout
from spacy_cws.tagging.name_lists import NOT_A_NAME
from spacy_cws.tagging.word_classes import WordClasses
from spacy_cws.text.batch import Batch


def _found(finder: EntityFinder, examples: Sequence[Example]) -> list[set[Span]]:
    found = finder.find_batch([text for text, _ in examples])
    return [{(entity.start, entity.end, entity.label) for entity in entities} for entities in found]


def f_score(finder: EntityFinder, examples: Sequence[Example]) -> float:
    """Over the labels that the examples have."""
    labels = {label for _, spans in examples for _, _, label in spans}
    right = total = 0
    for (_, gold), found in zip(examples, _found(finder, examples), strict=True):
        right += len(found.intersection(gold))
        total += len(gold) + sum(label in labels for _, _, label in found)
    return 2 * right / max(total, 1)


def _label_sources(
    labels: Sequence[str], base: Labelling, examples: Sequence[Example], guesses: list[set[Span]]
) -> dict[str, str | None]:
    """For each new label, the base's for the same things: its namesake, or as PERSON is to PER."""
    totals: collections.Counter[str] = collections.Counter()
    together: collections.Counter[tuple[str, str]] = collections.Counter()
    for (_, spans), found in zip(examples, guesses, strict=True):
        guessed = {(start, end): label for start, end, label in found}
        totals.update(label for _, _, label in spans)
        together.update(
            (label, guessed[start, end]) for start, end, label in spans if (start, end) in guessed
        )
    likeliest = {label: old for (label, old), n in reversed(together.most_common()) if n > totals[label] / 3}
    return {label: label if label in base.labels else likeliest.get(label) for label in labels}


def _inheriting(
    labels: Sequence[str], base: Labelling, segmenter: Segmenter, examples: Sequence[Example]
) -> tuple[dict[str, str | None], list[Example]]:
    """The labels with their sources, and the examples with what the base finds of the labels that they lack.

    Without those, a corpus of drugs alone would teach that people and places are no entities.
    """
    bare = dataclasses.replace(base, names={}, new_names={}, amounts=False)
    guesses = _found(EntityFinder(bare, segmenter), examples)
    sources = _label_sources(labels, base, examples, guesses)
    kept = [label for label in base.labels if label not in sources.values()]
    completed: list[Example] = []
    for (text, spans), found in zip(examples, guesses, strict=True):
        free = (s for s in found if s[2] in kept and all(s[1] <= a or b <= s[0] for a, b, _ in spans))
        completed.append((text, [*spans, *free]))
    return {label: label for label in kept} | sources, completed


def entity_task(
    recipe: ChainRecipe,
    segmenter: Segmenter,
    examples: Sequence[Example],
    base: Labelling | None,
    classes: WordClasses | None = None,
) -> Task:
    labels = tuple(sorted({label for _, spans in examples for _, _, label in spans} - {DOUBTFUL}))
    if not labels or NOT_A_NAME in labels:
        raise InputError(f"The corpus has no entities, or has {NOT_A_NAME} as the label of one")
    sources, n_entities = [], sum(label != DOUBTFUL for _, spans in examples for _, _, label in spans)
    if base:
        inherited, examples = _inheriting(labels, base, segmenter, examples)
        labels, sources = tuple(inherited), [OUTSIDE]
        for old in inherited.values():
            first = n_states_for(base.labels.index(old)) if old else None
            sources += [first + role if first else -1 for role in range(n_states_for(1) - 1)]

    base_model = base.model if base else None
    design = design_for(recipe, n_states_for(len(labels)), base_model, classes)
    words = engine_of(segmenter).words(Batch.of([text for text, _ in examples]))
    chains, layout, unlearnt = entity_chains(
        words, examples, labels, design.classes.tables, base.model.layout if base else Layout()
    )
    if unlearnt:
        warn_of_unlearnt(unlearnt, n_entities)
    return Task(
        dataclasses.replace(design, layout=layout),
        chains,
        Positions.of(words, design.classes.tables, layout, by_pieces=True).words.firsts(),
        base_model,
        sources,
        lambda model: Labelling(NER, model, labels, {}),
    )


def fit_entities(
    recipe: ChainRecipe,
    segmenter: Segmenter,
    examples: Sequence[Example],
    dev: Sequence[Example] | None = None,
    base: Labelling | None = None,
    show: bool = False,
    classes: WordClasses | None = None,
) -> tuple[Labelling, float | None]:
    """The model, with no description yet, and its F on `dev`, on which it is calibrated too."""

    def dev_score(labelling: Labelling) -> float:
        return f_score(EntityFinder(labelling, segmenter), dev or ())

    task = entity_task(recipe, segmenter, examples, base, classes)
    labelling, score = fit(recipe, task, dev_score if dev else None, show)
    if dev:
        labelling = dataclasses.replace(labelling, calibration=fitted_calibration(labelling, segmenter, dev))
    if base:
        labelling = dataclasses.replace(labelling, names=base.names, amounts=base.amounts)
    return labelling, score
