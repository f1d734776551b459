"""Tags for words, as arrays: the model's choice, unless a dictionary gives the word a tag."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from spacy_cws.lazy import cached_property
from spacy_cws.tagging.engine import LabelEngine
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.tagging.tag_sets import Tag, usual_universal
from spacy_cws.text.list_folds import exact_fold
from spacy_cws.text.words import Spans, Words


class TagNames(NamedTuple):
    """The model's states are the first numbers, and the dictionaries' tags follow. A later list overrules."""

    names: list[str]  # two numbers may have one name
    lists: list[Listed]

    def overrule(self, codes: np.ndarray, spans: Spans, numbers: np.ndarray) -> None:
        for listed in self.lists:
            found = listed.matches(codes, spans).numbers
            np.copyto(numbers, found, where=found != NOT_LISTED)


class TagEngine(LabelEngine):
    def tags(self, words: Words, universal: bool = False) -> tuple[np.ndarray, tuple[str, ...]]:
        """int32[words], and the tag of each number."""
        naming = self.universal_names if universal else self.own_names
        numbers = self.labelling.model.predict(words).states
        naming.overrule(words.batch.codes, words.spans, numbers)
        return numbers, tuple(naming.names)

    def tag_set(self) -> dict[str, Tag]:
        labelling, tags = self.labelling, dict[str, Tag]()
        for tag, universal in zip(labelling.labels, labelling.universals, strict=True):
            tags.setdefault(tag, Tag(labelling.meanings.get(tag, ""), universal))
        return tags

    @cached_property
    def own_names(self) -> TagNames:
        return self._with_dictionaries(self.labelling.labels, lambda tag: tag)

    @cached_property
    def universal_names(self) -> TagNames:
        """A dictionary's tag that has no universal tag leaves the choice to the model."""
        own = self.tag_set()
        return self._with_dictionaries(
            self.labelling.universals, lambda tag: own[tag].universal if tag in own else usual_universal(tag)
        )

    def _with_dictionaries(
        self, names_of_states: Iterable[str], name_of: Callable[[str], str | None]
    ) -> TagNames:
        naming = TagNames(list(names_of_states), [])
        soft, user = self.word_engine.soft_dictionary, self.word_engine.dictionary
        for dictionary, fold in ((soft, soft.list_fold if soft else None), (soft, None), (user, None)):
            if dictionary and (tags := dictionary.entries.tags):
                names = {tag: name for tag in dict.fromkeys(tags.values()) if (name := name_of(tag))}
                numbers = {tag: len(naming.names) + k for k, tag in enumerate(names)}
                naming.names.extend(names.values())
                listed = {entry: numbers[tag] for entry, tag in tags.items() if tag in numbers}
                naming.lists.append(Listed(listed, fold or exact_fold()))
        return naming
