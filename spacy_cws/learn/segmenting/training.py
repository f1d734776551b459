"""`train`: from what users have to a Segmenter."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

from spacy_cws.annotator import engine_of
from spacy_cws.errors import RecipeError
from spacy_cws.learn.progress import History
from spacy_cws.learn.segmenting.fine_tuning import continued_recipe, with_counts_set_aside
from spacy_cws.learn.segmenting.fit import Fitting
from spacy_cws.learn.segmenting.inputs import paths_in, read_outside_words, read_raw_text, read_sentences
from spacy_cws.learn.segmenting.provenance import trained_contents, training_meta
from spacy_cws.learn.segmenting.recipe import load_recipe
from spacy_cws.learn.segmenting.rule_choice import choose_rules
from spacy_cws.loading import ModelSource, load
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.features.statistics import Statistics
from spacy_cws.segmenting.saving.naming import named_after
from spacy_cws.storage.directory import check_output


def train(
    corpus: Any,
    recipe: Any = "default",
    *,
    dev: Any = None,
    raw: Any = None,
    lexicon: Any = None,
    base: "ModelSource | None" = None,
    pretrained: bool = False,
    auxiliary: Any = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    progress: bool = False,
    history: History | None = None,
) -> Segmenter:
    """Train a model on paths, lists of words or a Dataset. docs/training.md describes the options."""
    settings = dict(settings or {}) | ({} if seed is None else {"training.seed": seed})
    base = "coarse" if pretrained and base is None else base
    start = None if base is None else engine_of(load(base))
    if start and pretrained:
        start = dataclasses.replace(start, model=with_counts_set_aside(start.model))
    plan = continued_recipe(start, settings, recipe, pretrained) if start else load_recipe(recipe, settings)
    if raw is not None and (start or not any(isinstance(group, Statistics) for group in plan.groups)):
        advice = (
            "A base model keeps its own statistics"
            if start
            else "Use unsupervised, or set features.statistics=true"
        )
        raise RecipeError(f"The recipe {plan.name} has no use for raw text. {advice}")
    if auxiliary is not None and plan.word:
        raise RecipeError(
            "A word model cannot learn from an auxiliary standard. Use a character model's recipe"
        )
    if output is not None:
        check_output(output)
    options = {"encoding": encoding, "column": column}
    sentences = read_sentences(corpus, split=split, **options)
    dev_sentences = None if dev is None else read_sentences(dev, usual_split="validation", **options)
    fitting = Fitting(
        plan,
        choose_rules(plan.rules, sentences),
        auxiliary=() if auxiliary is None else read_sentences(auxiliary, **options),
        outside=None if lexicon is None else read_outside_words(lexicon, encoding),
        raw=None if raw is None else read_raw_text(raw, encoding),
        base=start.model if start else None,
        show=progress,
        history=[] if history is None else history,
    )
    model = fitting.fit(sentences, dev_sentences)
    paths = paths_in(corpus, auxiliary)
    meta = training_meta(
        plan, sentences, paths, start, outside_lexicon=lexicon is not None, raw_text=raw is not None
    )
    if fitting.found.f is not None:
        meta["scores"] = [
            {"data": "held-out sentences" if dev is None else "development data", "f": fitting.found.f}
        ]
    engine = trained_contents(model, fitting.rules, meta, plan, start)
    if output is None:
        return Segmenter(engine)
    segmenter = Segmenter(named_after(engine, output))
    segmenter.save(output)
    return segmenter
