"""The tagger that users hold."""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.lazy import cached_property
from spacy_cws.segmenter import contents_of
from spacy_cws.tagging.labeller import Labeller, in_batches
from spacy_cws.tagging.labelling import TAGGER
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.tagging.pairs import pair_lists
from spacy_cws.tagging.tag_sets import SPACE_TAG, Tag, usual_universal
from spacy_cws.text.arguments import checked_text
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import N_CODES
from spacy_cws.text.words import Spans, Words

Pairs = list[tuple[str, str]]


class _Naming(NamedTuple):
    """The model's states are the first numbers, and the dictionaries' tags follow. A later list overrules."""

    names: list[str]
    lists: list[Listed]

    def overrule(self, codes: np.ndarray, spans: Spans, numbers: np.ndarray) -> None:
        for listed in self.lists:
            found = listed.matches(codes, spans).numbers
            np.copyto(numbers, found, where=found != NOT_LISTED)


@functools.cache
def _no_folds() -> np.ndarray:
    return np.arange(N_CODES, dtype=np.uint32)


class Tagger(Labeller):
    """`spacy_cws.load_tagger` and `spacy_cws.train_tagger` make one."""

    kind = TAGGER

    def tag(self, text: str, universal: bool = False) -> Pairs:
        """(word, tag) for each word of the segmenter's `cut`."""
        room = self._room_with(text)
        if room is None:
            return self._tag_portion([checked_text(text)], universal)[0]
        naming, n_words = self._universal_naming if universal else self._own_naming, room.predict()
        if naming.lists:
            naming.overrule(room.words.batch.codes, room.words.spans.first(n_words), room.states[:n_words])
        (pairs,) = pair_lists([text], room.words, room.firsts, room.states, naming.names)
        self._idle_rooms.append(room)
        return pairs

    def tag_words(self, words: Iterable[str], universal: bool = False) -> Pairs:
        """For words that are already cut. One that is all whitespace gets the tag _SP, or SPACE."""
        if isinstance(words, str | bytes) or not isinstance(words, Iterable):
            raise InputTypeError(f"Expected a list of words, not {type(words).__name__}. For a text, use tag")
        given = [str(checked_text(word, f"Word {k}")) for k, word in enumerate(words)]
        if "" in given:
            raise InputError(f"Word {given.index('')} is empty")
        real = [word for word in given if not word.isspace()]
        lengths = np.fromiter(map(len, real), np.int32, len(real))
        ends = MARGIN + lengths.cumsum(dtype=np.int32)
        numbers, tags = numbered_tags(
            self, Words(Batch.of(["".join(real)]), Spans(ends - lengths, ends)), universal
        )
        own = map(tags.__getitem__, numbers.tolist())
        space = SPACE_TAG[bool(universal)]
        return [(word, space if word.isspace() else next(own)) for word in given]

    def tag_batch(self, texts: Iterable[str], n_threads: int = 1, universal: bool = False) -> list[Pairs]:
        """`tag` for each text."""
        return in_batches(lambda portion: self._tag_portion(portion, universal), texts, n_threads)

    def tag_arrow(self, column: Any, n_threads: int = 1, universal: bool = False) -> Any:
        """A pyarrow column or a Series of strings as an Arrow column of lists of {word, tag}."""
        from spacy_cws.tagging.arrow import tagged_column

        return tagged_column(column, self.segmenter, lambda w: numbered_tags(self, w, universal), n_threads)

    @property
    def tags(self) -> dict[str, Tag]:
        """Each tag with its meaning and its usual universal tag."""
        labelling, tags = self._labelling, dict[str, Tag]()
        for tag, universal in zip(labelling.labels, labelling.universals, strict=True):
            tags.setdefault(tag, Tag(labelling.meanings.get(tag, ""), universal))
        return tags

    def _tag_portion(self, texts: list[str], universal: bool) -> list[Pairs]:
        words = contents_of(self.segmenter).words(Batch.of(texts))
        numbers, tags = numbered_tags(self, words, universal)
        return pair_lists(texts, words, words.firsts(), numbers, list(tags))

    @cached_property
    def _own_naming(self) -> _Naming:
        return self._with_dictionaries(self._labelling.labels, lambda tag: tag)

    @cached_property
    def _universal_naming(self) -> _Naming:
        """A dictionary's tag that has no universal tag leaves the choice to the model."""
        own = self.tags
        return self._with_dictionaries(
            self._labelling.universals, lambda tag: own[tag].universal if tag in own else usual_universal(tag)
        )

    def _with_dictionaries(self, names_of_states: Iterable[str], name_of: Any) -> _Naming:
        contents, naming = contents_of(self.segmenter), _Naming(list(names_of_states), [])
        soft, user = contents.soft_dictionary, contents.dictionary
        for dictionary, folds in ((soft, soft.folds if soft else None), (soft, None), (user, None)):
            if dictionary and (tags := dictionary.entries.tags):
                names = {tag: name for tag in dict.fromkeys(tags.values()) if (name := name_of(tag))}
                numbers = {tag: len(naming.names) + k for k, tag in enumerate(names)}
                naming.names.extend(names.values())
                listed = {entry: numbers[tag] for entry, tag in tags.items() if tag in numbers}
                naming.lists.append(Listed(listed, _no_folds() if folds is None else folds))
        return naming


def numbered_tags(
    tagger: Tagger, words: Words, universal: bool = False
) -> tuple[np.ndarray, tuple[str, ...]]:
    """For the package's other modules: int32[words], and the tag of each number. Two may have one tag."""
    naming = tagger._universal_naming if universal else tagger._own_naming
    numbers = np.empty(len(words.spans.starts), np.int32)
    tagger._labelling.model.predict(words.batch.codes, words.spans, words.firsts(), numbers)
    naming.overrule(words.batch.codes, words.spans, numbers)
    return numbers, tuple(naming.names)
