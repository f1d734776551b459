"""`train_tagger` and `train_ner`: from what users have to a Tagger or an EntityFinder."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import Any

from spacy_cws.annotator import engine_of
from spacy_cws.corpora.parts import RecordOptions
from spacy_cws.corpora.reading import read_entity_corpus, read_tagged_corpus
from spacy_cws.learn.segmenting.inputs import paths_in
from spacy_cws.learn.tagging.description import labelling_meta
from spacy_cws.learn.tagging.entities import Example, fit_entities
from spacy_cws.learn.tagging.recipe import ChainRecipe, load_recipe
from spacy_cws.learn.tagging.segmenter_choice import closest_segmenter, given_segmenter
from spacy_cws.learn.tagging.tags import fit_tagger
from spacy_cws.loading import ModelSource, load, load_ner, load_tagger
from spacy_cws.storage.container import NER, TAGGER
from spacy_cws.tagging.entity_finder import EntityFinder
from spacy_cws.tagging.labeller import Labeller
from spacy_cws.tagging.labelling import Labelling
from spacy_cws.tagging.tagger import Tagger


def _recipe(kind: str, settings: Mapping[str, Any] | None, seed: int | None) -> ChainRecipe:
    return load_recipe(kind, dict(settings or {}) | ({} if seed is None else {"training.seed": seed}))


def _described(
    labelling: Labelling, score: float | None, recipe: ChainRecipe, corpus: Any, n: int, base: Labeller | None
) -> Labelling:
    meta = labelling_meta(recipe, paths_in(corpus), n, engine_of(base).labelling if base else None)
    if score is not None:
        meta["scores"] = [{"data": "development data", "f": score}]
    return dataclasses.replace(labelling, meta=meta)


def train_tagger(
    corpus: Any,
    dev: Any = None,
    base: "ModelSource | None" = None,
    *,
    tags: str | None = None,
    segmenter: "ModelSource | None" = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    output: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    progress: bool = False,
) -> Tagger:
    """Train on paths, a Dataset or sentences of (word, tag). docs/ner-pos.md describes the options."""
    recipe = _recipe(TAGGER, settings, seed)
    start = None if base is None else load_tagger(base)
    chosen = given_segmenter(TAGGER, segmenter, output)
    options: dict[str, Any] = {"tags": tags, "encoding": encoding, "column": column}
    sentences = read_tagged_corpus(corpus, split=split, **options)
    held_out = None if dev is None else read_tagged_corpus(dev, usual_split="validation", **options)
    fitted = fit_tagger(recipe, sentences, held_out, engine_of(start).labelling if start else None, progress)
    tagger = Tagger(
        _described(*fitted, recipe, corpus, len(sentences), start),
        chosen
        or closest_segmenter(
            [[w.word for w in words] for words in sentences], start.segmenter if start else None
        ),
    )
    if output is not None:
        tagger.save(output)
    return tagger


def train_ner(
    corpus: Any,
    dev: Any = None,
    base: "ModelSource | None" = None,
    *,
    segmenter: "ModelSource | None" = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    output: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    inclusive_end: bool = False,
    tag_names: str | Sequence[str] = (),
    record_options: RecordOptions | None = None,
    progress: bool = False,
) -> EntityFinder:
    """Train on paths, a Dataset or pairs of a text and its (start, end, label). See docs/ner-pos.md."""
    record_options = record_options or RecordOptions.of(inclusive_end, tag_names)

    def read(source: Any, **choice: Any) -> list[Example]:
        items = read_entity_corpus(
            source, encoding=encoding, column=column, record_options=record_options, **choice
        )
        return [(item.text, item.entities) for item in items]

    recipe = _recipe(NER, settings, seed)
    start = None if base is None else load_ner(base)
    chosen = given_segmenter(NER, segmenter, output) or (start.segmenter if start else load())
    examples, held_out = (
        read(corpus, split=split),
        None if dev is None else read(dev, usual_split="validation"),
    )
    fitted = fit_entities(
        recipe, chosen, examples, held_out, engine_of(start).labelling if start else None, progress
    )
    finder = EntityFinder(_described(*fitted, recipe, corpus, len(examples), start), chosen)
    if output is not None:
        finder.save(output)
    return finder
