"""What a tagger and an entity finder share: a model of labels, and the segmenter whose words it reads."""

import copy
import functools
import operator
import os
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Self

from spacy_cws.native.threads import map_on_threads
from spacy_cws.output.forms import COUNT, DECLINED
from spacy_cws.segmenter import MAX_THREADS, Segmenter, contents_of
from spacy_cws.storage.container import FORMAT_VERSION
from spacy_cws.storage.directory import check_output
from spacy_cws.tagging import model_files
from spacy_cws.tagging.labelling import Labelling, component_name
from spacy_cws.tagging.line_rooms import LineRoom
from spacy_cws.text.arguments import checked_count, in_portions


class Labeller:
    """Immutable, thread-safe and picklable."""

    kind: ClassVar[str]
    segmenter: Segmenter
    _labelling: Labelling
    _idle_rooms: list[LineRoom]

    def __init__(self, labelling: Labelling, segmenter: Segmenter) -> None:
        self.__dict__.update(_labelling=labelling, segmenter=segmenter, _idle_rooms=[])

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A {type(self).__name__} is immutable. Load it again with other arguments")

    def __reduce__(self) -> tuple[Callable[..., "Labeller"], tuple[Any, ...]]:
        return _from_bytes, (type(self), model_files.to_bytes(self._labelling), self.segmenter)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._labelling.meta['name']!r}>"

    def _room_with(self, text: str) -> LineRoom | None:
        """A room with the text's words, which the caller puts back. None if the fused call declines."""
        try:
            room = self._idle_rooms.pop()
        except IndexError:
            room = LineRoom.of(contents_of(self.segmenter), self._labelling.model)
        if type(text) is str and (count := room.cut(text, COUNT)) is not DECLINED:
            room.firsts[1] = count
            return room
        self._idle_rooms.append(room)
        return None

    def save(self, directory: str | os.PathLike[str]) -> None:
        """Write a spaCy pipeline directory, with the segmenter as its tokenizer."""
        from spacy_cws.pipeline.labelling import save_labeller

        save_labeller(self, check_output(directory, component_name(self.kind)))

    @property
    def info(self) -> dict[str, Any]:
        """What the model is, where it came from, and its licence and credits."""
        labelling = self._labelling
        return copy.deepcopy(labelling.meta) | {
            "kind": self.kind,
            "format_version": FORMAT_VERSION,
            "weights": len(labelling.model.values),
            "labels": list(dict.fromkeys(labelling.labels)),
        }


def in_batches(job: Callable[[list[str]], list], texts: Iterable[str], n_threads: int) -> list:
    """A result for each text, from a job that gives those of a portion of them."""
    n_threads = checked_count(n_threads, "n_threads", MAX_THREADS)
    return functools.reduce(operator.iadd, map_on_threads(job, in_portions(texts), n_threads), [])


def labelling_of(labeller: Labeller) -> Labelling:
    """For the package's other modules."""
    return labeller._labelling


def _from_bytes(kind: type[Labeller], data: bytes, segmenter: Segmenter) -> Labeller:
    """Stored pickles name this function."""
    return kind(model_files.from_bytes(data, kind.kind), segmenter)
