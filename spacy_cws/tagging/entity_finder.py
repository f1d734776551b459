"""The entity finder that users hold."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.segmenter import Segmenter, contents_of
from spacy_cws.tagging.entity_states import read_entities
from spacy_cws.tagging.labeller import Labeller, in_batches
from spacy_cws.tagging.labelling import NER, Labelling
from spacy_cws.tagging.line_rooms import LineRoom
from spacy_cws.tagging.name_lists import NOT_A_NAME, NameList, knowing_names
from spacy_cws.text.arguments import checked_text
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import kind_table
from spacy_cws.text.words import Spans, Words

_NO_ENTITIES = Spans.with_room(0), np.empty(0, np.int32)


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
        room = self._room_with(text)
        if room is None:
            return self._find_in([checked_text(text)])[0]
        found = self._find_in_room(text, room)
        self._idle_rooms.append(room)
        return found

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

    def _find_in_room(self, text: str, room: LineRoom) -> list[Entity]:
        spans, numbers = self._spans(room.words, room.firsts, room.pieces, room.states[: room.predict()])
        if not len(numbers):
            return []
        labels, bounds = self.labels, zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)
        return [
            tuple.__new__(
                Entity, (text[start - MARGIN : end - MARGIN], labels[k], start - MARGIN, end - MARGIN)
            )
            for (start, end), k in zip(bounds, numbers.tolist(), strict=True)
        ]

    def _spans(
        self, words: Words, firsts: np.ndarray, spans: Spans, numbers: np.ndarray
    ) -> tuple[Spans, np.ndarray]:
        """The entities' spans and the numbers of their labels. They replace the pieces' spans and states."""
        count = read_entities(kind_table(), words.batch.codes, spans, numbers)
        if self._names:
            listed = Words(words.batch, words.spans.first(firsts[-1]))
            return self._names.corrected(listed, spans.first(count), numbers[:count])
        return (spans.first(count), numbers[:count]) if count else _NO_ENTITIES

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
    codes, firsts = words.batch.codes, words.firsts()
    pieces, states = Spans.with_room(len(codes)), np.empty(len(codes), np.int32)
    n_pieces = finder._labelling.model.predict(codes, words.spans, firsts, states, pieces)
    return *finder._spans(words, firsts, pieces, states[:n_pieces]), finder.labels
