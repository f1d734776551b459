"""The entity finder that users hold."""

import dataclasses
from collections.abc import Iterable
from typing import Any, NamedTuple

from spacy_cws.annotator import in_batches
from spacy_cws.dependencies import naming_missing_packages
from spacy_cws.segmenter import Segmenter
from spacy_cws.storage.container import NER
from spacy_cws.tagging.entity_engine import EntityEngine
from spacy_cws.tagging.labeller import Labeller
from spacy_cws.tagging.labelling import OVERLONG, Labelling
from spacy_cws.tagging.name_lists import knowing_names
from spacy_cws.tagging.single_call import LabellingCall
from spacy_cws.text.arguments import checked_text, checked_threads
from spacy_cws.text.batch import MARGIN, Batch


class Entity(NamedTuple):
    """`start` and `end` count code points, so that they slice `text` out of the input."""

    text: str
    label: str
    start: int
    end: int


class EntityFinder(Labeller[EntityEngine]):
    """`spacy_cws.load_ner` and `spacy_cws.train_ner` make one."""

    kind = NER
    _engine_type = EntityEngine

    def __init__(self, labelling: Labelling, segmenter: Segmenter) -> None:
        super().__init__(labelling, knowing_names(segmenter, labelling.names))

    def find(self, text: str) -> list[Entity]:
        """In the order of the text. They never overlap."""
        call = self._engine.call_with(text)
        if call is None:
            return self._find_in([checked_text(text)])[0]
        found = self._find_in_call(text, call)
        self._engine.calls.give(call)
        return found

    def confidence(self, text: str) -> list[tuple[Entity, float]]:
        """The entities of `find`, each with the probability that its start, end and label are all right.

        Listed names, new names and amounts come from rules and not from the model, so theirs is 1.
        """
        text, engine = checked_text(text), self._engine
        spans, numbers, probabilities = engine.weighed(engine.word_engine.words(Batch.of_one(text)))
        starts, ends = ((offsets - MARGIN).tolist() for offsets in spans)
        return [
            (Entity(text[start:end], engine.labels[k], start, end), p)
            for start, end, k, p in zip(starts, ends, numbers.tolist(), probabilities.tolist(), strict=True)
        ]

    def find_batch(self, texts: Iterable[str], n_threads: int = 1) -> list[list[Entity]]:
        """`find` for each text."""
        return in_batches(self._find_in, texts, n_threads)

    @naming_missing_packages()
    def find_arrow(self, column: Any, n_threads: int = 1) -> Any:
        """A pyarrow column or a Series as an Arrow column of lists of {text, label, start, end}."""
        from spacy_cws.tagging.arrow import entity_column

        return entity_column(column, self._engine, n_threads)

    def with_new_names(self, texts: Iterable[str], n_threads: int = 1) -> "EntityFinder":
        """A finder for a second pass over `texts`, which knows the names that they keep using."""
        from spacy_cws.tagging.new_names.learning import learnt_names

        labelling = self._engine.labelling
        names = labelling.new_names | learnt_names(self._engine, texts, checked_threads(n_threads))
        return EntityFinder(dataclasses.replace(labelling, new_names=names), self.segmenter)

    @property
    def new_names(self) -> dict[str, str]:
        """What `with_new_names` has learnt, commonest first, in the form that `load_ner` takes as `names`."""
        return {name: label for name, label in self._engine.labelling.new_names.items() if label != OVERLONG}

    @property
    def labels(self) -> tuple[str, ...]:
        """The model's, then those of amounts, and then those that only listed names have."""
        return self._engine.labels

    def _find_in_call(self, text: str, call: LabellingCall) -> list[Entity]:
        engine, states = self._engine, call.states[: call.predict()]
        spans, numbers = engine.read_states(call.words, call.firsts, call.pieces, states)
        if not len(numbers):
            return []
        labels, bounds = engine.labels, zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)
        return [
            tuple.__new__(
                Entity, (text[start - MARGIN : end - MARGIN], labels[k], start - MARGIN, end - MARGIN)
            )
            for (start, end), k in zip(bounds, numbers.tolist(), strict=True)
        ]

    def _find_in(self, texts: list[str]) -> list[list[Entity]]:
        batch = Batch.of(texts)
        spans, numbers, labels = self._engine.entities(self._engine.word_engine.words(batch))
        owners = batch.starts.searchsorted(spans.starts, "right") - 1
        starts, ends = ((offsets - batch.starts[owners]).tolist() for offsets in spans)
        found: list[list[Entity]] = [[] for _ in texts]
        for k, number, start, end in zip(owners.tolist(), numbers.tolist(), starts, ends, strict=True):
            found[k].append(tuple.__new__(Entity, (texts[k][start:end], labels[number], start, end)))
        return found
