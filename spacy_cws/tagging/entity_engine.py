"""Entities among words, as arrays: the model's, with amounts added, and corrected by the listed names."""

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.entity_states import read_entities
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.name_lists import NOT_A_NAME, NameList
from spacy_cws.tagging.probabilities import path_probabilities
from spacy_cws.text.kinds import kind_table
from spacy_cws.text.list_folds import ListFold, list_fold
from spacy_cws.text.words import Spans, Words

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
            return self._with_rules(own, spans.first(count), numbers[:count])
        return (spans.first(count), numbers[:count]) if count else _NO_ENTITIES

    def weighed(self, words: Words) -> tuple[Spans, np.ndarray, np.ndarray]:
        """The spans and the numbers of `entities`, and the calibrated probability of each."""
        calibration = self.labelling.calibration
        spans, numbers, probabilities = weighed_entities(self.labelling.model, words, calibration.temperature)
        # The rules hand on the number of an entity that they keep, so a negative one tells which it was.
        spans, ruled = self._with_rules(words, spans, ~np.arange(len(numbers), dtype=np.int32))
        is_own, calibrated = ruled < 0, np.ones(len(ruled))
        kept = ~ruled[is_own]
        ruled[is_own], calibrated[is_own] = numbers[kept], calibration.rescaled(probabilities[kept])
        return spans, ruled, calibrated

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The model's, then those of amounts, and then those that only listed names have."""
        listed = (label for label in self.labelling.names.values() if label != NOT_A_NAME)
        return tuple(dict.fromkeys([*self.labelling.labels, *listed]))

    def _with_rules(self, words: Words, spans: Spans, numbers: np.ndarray) -> tuple[Spans, np.ndarray]:
        if self._names:
            spans, numbers = self._names.corrected(words, spans, numbers)
        return spans, numbers

    @cached_property
    def _has_rules(self) -> bool:
        return bool(self.labelling.names or self.labelling.amounts)

    @cached_property
    def _names(self) -> NameList | None:
        labelling, soft = self.labelling, self.word_engine.soft_dictionary
        if not labelling.names:
            return None
        # The names are soft entries too. Where those match by a saved model's own folds, so do the names.
        is_as_counts = soft is None or soft.list_fold is list_fold()
        fold = list_fold() if is_as_counts else ListFold(labelling.model.classes.tables.folds)
        return NameList(labelling.names, self.labels, fold)
