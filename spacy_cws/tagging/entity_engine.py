"""Entities among words, as arrays: the model's, and over them amounts, new names and listed names."""

from typing import TYPE_CHECKING

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.entity_states import read_entities
from spacy_cws.tagging.labelling import AMOUNT_LABELS
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.name_lists import NameList
from spacy_cws.tagging.overlays import Found, are_within
from spacy_cws.tagging.probabilities import path_probabilities
from spacy_cws.text.kinds import kind_table
from spacy_cws.text.list_folds import ListFold, list_fold
from spacy_cws.text.words import Spans, Words

if TYPE_CHECKING:
    from spacy_cws.tagging.new_names.second_pass import NewNameList

_NO_ENTITIES = Spans.with_capacity(0), np.empty(0, np.int32)


def weighed_entities(
    model: ChainModel, words: Words, temperature: float
) -> tuple[Spans, np.ndarray, np.ndarray]:
    """The spans of the model's own entities, the numbers of their labels, and their probabilities."""
    found = model.predict(words, with_scores=True)
    probabilities, starts = path_probabilities(model, found, temperature), found.pieces.starts.copy()
    count = read_entities(kind_table(), words.batch.codes, found.pieces, found.states)
    spans = found.pieces.first(count)
    return spans, found.states[:count], probabilities[starts.searchsorted(spans.starts, "right") - 1]


class EntityEngine(LabelEngine):
    def entities(self, words: Words) -> tuple[Spans, np.ndarray, tuple[str, ...]]:
        """The entities' spans in the batch, a number for each, and the label of each number."""
        found = self.labelling.model.predict(words)
        return *self.read_states(words, words.firsts(), found.pieces, found.states), self.labels

    def read_states(
        self, words: Words, firsts: np.ndarray, spans: Spans, numbers: np.ndarray
    ) -> tuple[Spans, np.ndarray]:
        """The entities' spans and the numbers of their labels. They replace the pieces' spans and states."""
        count = read_entities(kind_table(), words.batch.codes, spans, numbers)
        if self._has_rules:
            own = Words(words.batch, words.spans.first(firsts[-1]))
            return self._with_rules(own, Found(spans.first(count), numbers[:count]))
        return (spans.first(count), numbers[:count]) if count else _NO_ENTITIES

    def weighed(self, words: Words) -> tuple[Spans, np.ndarray, np.ndarray]:
        """The spans and the numbers of `entities`, and the calibrated probability of each."""
        calibration = self.labelling.calibration
        spans, numbers, probabilities = weighed_entities(self.labelling.model, words, calibration.temperature)
        # The rules hand on the number of an entity that they keep, so a negative one tells which it was.
        spans, ruled = self._with_rules(words, Found(spans, ~np.arange(len(numbers), dtype=np.int32)))
        is_own, calibrated = ruled < 0, np.ones(len(ruled))
        kept = ~ruled[is_own]
        ruled[is_own], calibrated[is_own] = numbers[kept], calibration.rescaled(probabilities[kept])
        return spans, ruled, calibrated

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The model's, then those of amounts, and then those that only listed names have."""
        return self.labelling.entity_labels()

    def _with_rules(self, words: Words, found: Found) -> Found:
        if self.labelling.amounts:
            found = self._with_amounts(words, found)
        if self._new_names:
            found = self._new_names.corrected(words, found)
        return self._names.corrected(words, found) if self._names else found

    def _with_amounts(self, words: Words, found: Found) -> Found:
        """An amount within an entity, such as the 十里 of 十里长街, is part of a name."""
        from spacy_cws.tagging.amounts import find_amounts  # its patterns take a while to compile

        spans, kinds = find_amounts(words, self.labelling.model.classes.tables.folds)
        if not len(kinds):
            return found
        numbers = np.array(list(map(self.labels.index, AMOUNT_LABELS)), np.int32)[kinds]
        return found.overlaid_by(Found(spans, numbers).where(~are_within(spans, found.spans)))

    @cached_property
    def _has_rules(self) -> bool:
        return bool(self.labelling.names or self.labelling.new_names or self.labelling.amounts)

    @cached_property
    def _new_names(self) -> "NewNameList | None":
        if not self.labelling.new_names:
            return None
        from spacy_cws.tagging.new_names.second_pass import NewNameList

        return NewNameList(self.labelling.new_names, self.labels)

    @cached_property
    def _names(self) -> NameList | None:
        if not self.labelling.names:
            return None
        # The names are soft entries too. Where those match by a saved model's own folds, so do the names.
        soft = self.word_engine.soft_dictionary
        is_as_counts = soft is None or soft.list_fold is list_fold()
        fold = list_fold() if is_as_counts else ListFold(self.labelling.model.classes.tables.folds)
        return NameList(self.labelling.names, self.labels, fold)
