"""cws_ner, which finds entities in a Doc's text, whatever the tokenizer takes for a word."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import ENT_IOB, ENT_TYPE
from spacy.language import Language
from spacy.scorer import get_ner_prf
from spacy.tokens import Doc
from spacy.training import Example

from spacy_cws.output.doc_arrays import mark_entities
from spacy_cws.pipeline.doc_batches import DocBatch, rows_of
from spacy_cws.pipeline.doc_notes import finders_of, text_of
from spacy_cws.pipeline.entity_confidence import entity_components
from spacy_cws.pipeline.label_component import LabelComponent
from spacy_cws.pipeline.retokenize import offsets_of
from spacy_cws.pipeline.splitting import split_at

if TYPE_CHECKING:
    from spacy_cws.learn.tagging.fit import Task
    from spacy_cws.learn.tagging.incremental import ChainLearner
    from spacy_cws.learn.tagging.recipe import ChainRecipe
    from spacy_cws.segmenter import Segmenter
    from spacy_cws.tagging.entity_finder import EntityFinder
    from spacy_cws.tagging.labelling import Labelling

Labelled = tuple[str, tuple[tuple[int, int, str], ...]]  # a text, and each entity's start, end and label
_SPLITS_TOKENS = "splits_tokens"  # in the description of a model that this component has trained


class EntityComponent(LabelComponent["EntityFinder", Labelled]):
    kind, what_it_learns = "ner", "entities"
    # These defaults also serve the pickles that are older than the attributes.
    amounts: bool | None = None
    _trained_with: "Segmenter | None" = None  # whose words the learner reads
    _checked_at = 0  # how many samples had been learnt when that was last compared with the pipeline's

    def __init__(
        self,
        nlp: Language,
        name: str,
        model: str | None,
        names: str | dict[str, str] | None,
        split_tokens: bool | None,
        amounts: bool | None = None,
    ) -> None:
        super().__init__(nlp, name, model)
        self._names, self.split_tokens, self.amounts = names, split_tokens, amounts
        self._listed_for_training: dict[str, str] = {}
        entity_components.add(self)

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"_trained_with": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        entity_components.add(self)

    def _needs_files(self) -> bool:
        return super()._needs_files() or isinstance(self._names, str)

    def _load(self, model: str) -> "Labelling":
        from spacy_cws.annotator import engine_of
        from spacy_cws.loading import load_ner

        return engine_of(load_ner(model, names=self._names)).labelling

    def _hold(self, labelling: "Labelling") -> None:
        if self.amounts not in (None, labelling.amounts):
            labelling = dataclasses.replace(labelling, amounts=bool(self.amounts))
        super()._hold(labelling)

    def _joined(self, labelling: "Labelling", segmenter: "Segmenter") -> "EntityFinder":
        from spacy_cws.tagging.entity_finder import EntityFinder

        return EntityFinder(labelling, segmenter)

    def _samples_of(self, gold: Doc) -> list[Labelled]:
        """A token that is neither in an entity nor marked as outside teaches nothing."""
        from spacy_cws.learn.tagging.entity_gold import DOUBTFUL

        is_missing = gold.to_array(ENT_IOB) == 0
        if is_missing.all():
            return []
        spans = [(span.start_char, span.end_char, span.label_) for span in gold.ents]
        if is_missing.any():
            starts, ends = (offsets[is_missing].tolist() for offsets in offsets_of(gold))
            spans += [(start, end, DOUBTFUL) for start, end in zip(starts, ends, strict=True)]
        return [(text_of(gold), tuple(spans))]

    def _has_labels(self, samples: list[Labelled]) -> bool:
        return any(label for _, spans in samples for _, _, label in spans)

    def _start_training(self, samples: list[Labelled], base: str | None, settings: dict[str, Any]) -> None:
        from spacy_cws.tagging.name_lists import read_names

        self._listed_for_training = {} if self._names is None else read_names(self._names)
        self._checked_at = 0
        super()._start_training(samples, base, settings)

    def _task_of(self, recipe: "ChainRecipe", samples: list[Labelled]) -> "Task":
        from spacy_cws.learn.tagging.entities import entity_task

        self._trained_with = self.segmenter
        return entity_task(recipe, self._trained_with, samples, self._base)

    def _learn(self, learner: "ChainLearner[Labelled]", samples: list[Labelled]) -> float:
        """A cws_segmenter may be in training too. Whenever the work has doubled, its words are taken."""
        if learner.seen >= 2 * self._checked_at:
            self._checked_at = max(learner.seen, len(learner.samples) // 8)
            if self.segmenter is not self._trained_with:
                learner.start_again()
        return learner.learn(samples)

    def _trained(self, learner: "ChainLearner[Labelled]") -> "Labelling":
        labelling, base = super()._trained(learner), self._base
        return dataclasses.replace(
            labelling,
            meta=labelling.meta | {_SPLITS_TOKENS: True},
            names=base.names if base else self._listed_for_training,
            amounts=base.amounts if base else False,
        )

    @property
    def labels(self) -> tuple[str, ...]:
        return self.labelling.entity_labels()

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        finder, id_of = self.labeller, docs[0].vocab.strings.add
        found = finder.find_batch(list(map(text_of, docs))) if docs[1:] else [finder.find(text_of(docs[0]))]
        entities = rows_of(
            [(k, start, end, id_of(label)) for k, own in enumerate(found) for _, label, start, end in own], 4
        )
        batch, inner_edges = DocBatch(docs, [ENT_IOB, ENT_TYPE]), np.empty((2 * len(entities), 2), np.int64)
        marks = batch.empty_rows(2)
        n_edges = mark_entities(batch.tokens, entities, marks, inner_edges)
        if n_edges and self._splits_tokens():
            offsets = defaultdict(set)
            for k, offset in inner_edges[:n_edges].tolist():
                offsets[k].add(offset)
            batch.replace({k: split_at(docs[k], sorted(offsets[k]), self.name) for k in offsets})
            marks = batch.empty_rows(2)
            mark_entities(batch.tokens, entities, marks, inner_edges)
        for doc in batch.docs:
            finders_of(doc)[finder] = None
        return batch.write([ENT_IOB, ENT_TYPE], marks)

    def _splits_tokens(self) -> bool:
        return (
            bool(self.labelling.meta.get(_SPLITS_TOKENS)) if self.split_tokens is None else self.split_tokens
        )

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        return get_ner_prf(examples)
