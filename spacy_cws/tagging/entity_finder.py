"""The entity finder that users hold."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.segmenter import Segmenter, contents_of
from spacy_cws.tagging.entity_states import read_entities
from spacy_cws.tagging.labeller import Labeller, in_batches
from spacy_cws.tagging.labelling import NER, Labelling
from spacy_cws.tagging.name_lists import NOT_A_NAME, NameList, knowing_names
from spacy_cws.text.arguments import checked_text
from spacy_cws.text.batch import Batch
from spacy_cws.text.kinds import kind_table
from spacy_cws.text.words import Spans, Words


class Entity(NamedTuple):
    """`start` and `end` count code points, so that they slice `text` out of the input."""

    text: str
    label: str
    start: int
    end: int


class EntityFinder(Labeller):
    """`spacy_cws.load_ner` and `spacy_cws.train_ner` make one."""

    kind = NER

    def __init__(self, labelling: Labelling, segmenter: Segmenter) -> None:
        super().__init__(labelling, knowing_names(segmenter, labelling.names))

    def find(self, text: str) -> list[Entity]:
        """In the order of the text. They never overlap."""
        return self._find_in([checked_text(text)])[0]

    def find_batch(self, texts: Iterable[str], n_threads: int = 1) -> list[list[Entity]]:
        """`find` for each text."""
        return in_batches(self._find_in, texts, n_threads)

    def find_arrow(self, column: Any, n_threads: int = 1) -> Any:
        """A pyarrow column or a Series as an Arrow column of lists of {text, label, start, end}."""
        from spacy_cws.tagging.arrow import entity_column

        return entity_column(column, self.segmenter, lambda words: entity_spans(self, words), n_threads)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The model's, and then those that only listed names have."""
        listed = (label for label in self._labelling.names.values() if label != NOT_A_NAME)
        return tuple(dict.fromkeys([*self._labelling.labels, *listed]))

    @cached_property
    def _names(self) -> NameList | None:
        labelling = self._labelling
        folds = labelling.model.classes.tables.folds
        return NameList(labelling.names, self.labels, folds) if labelling.names else None

    def _find_in(self, texts: list[str]) -> list[list[Entity]]:
        batch = Batch.of(texts)
        spans, numbers, labels = entity_spans(self, contents_of(self.segmenter).words(batch))
        owners = batch.starts.searchsorted(spans.starts, "right") - 1
        starts, ends = ((offsets - batch.starts[owners]).tolist() for offsets in spans)
        found: list[list[Entity]] = [[] for _ in texts]
        for k, number, start, end in zip(owners.tolist(), numbers.tolist(), starts, ends, strict=True):
            found[k].append(tuple.__new__(Entity, (texts[k][start:end], labels[number], start, end)))
        return found


def entity_spans(finder: EntityFinder, words: Words) -> tuple[Spans, np.ndarray, tuple[str, ...]]:
    """For the package's other modules: the entities' spans in the batch, their numbers, and those labels."""
    codes = words.batch.codes
    spans, numbers = Spans.with_room(len(codes)), np.empty(len(codes), np.int32)
    n_pieces = finder._labelling.model.predict(codes, words.spans, words.firsts(), numbers, spans)
    count = read_entities(kind_table(), codes, spans, numbers[:n_pieces])
    found = spans.first(count), numbers[:count]
    return *(finder._names.corrected(words, *found) if finder._names else found), finder.labels
