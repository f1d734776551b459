"""Entities among words, as arrays: the model's, corrected by the listed names."""

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.entity_states import read_entities
from spacy_cws.tagging.name_lists import NOT_A_NAME, NameList
from spacy_cws.text.kinds import kind_table
from spacy_cws.text.words import Spans, Words

_NO_ENTITIES = Spans.with_capacity(0), np.empty(0, np.int32)


class EntityEngine(LabelEngine):
    def entities(self, words: Words) -> tuple[Spans, np.ndarray, tuple[str, ...]]:
        """The entities' spans in the batch, a number for each, and the label of each number."""
        codes, firsts = words.batch.codes, words.firsts()
        pieces, states = Spans.with_capacity(len(codes)), np.empty(len(codes), np.int32)
        n_pieces = self.labelling.model.predict(codes, words.spans, firsts, states, pieces)
        return *self.read_states(words, firsts, pieces, states[:n_pieces]), self.labels

    def read_states(
        self, words: Words, firsts: np.ndarray, spans: Spans, numbers: np.ndarray
    ) -> tuple[Spans, np.ndarray]:
        """The entities' spans and the numbers of their labels. They replace the pieces' spans and states."""
        count = read_entities(kind_table(), words.batch.codes, spans, numbers)
        if self._names:
            listed = Words(words.batch, words.spans.first(firsts[-1]))
            return self._names.corrected(listed, spans.first(count), numbers[:count])
        return (spans.first(count), numbers[:count]) if count else _NO_ENTITIES

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The model's, and then those that only listed names have."""
        listed = (label for label in self.labelling.names.values() if label != NOT_A_NAME)
        return tuple(dict.fromkeys([*self.labelling.labels, *listed]))

    @cached_property
    def _names(self) -> NameList | None:
        labelling = self.labelling
        folds = labelling.model.classes.tables.folds
        return NameList(labelling.names, self.labels, folds) if labelling.names else None
