"""How often each word occurs in a collection, and in how many of its documents."""

import collections
import copy
from collections.abc import Hashable, Iterable
from typing import Any

from spacy_cws.analysis.collection import portions_of
from spacy_cws.analysis.filters import Filters, synonym_groups, words_to_count
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.analysis.selection import selection_of
from spacy_cws.analysis.stop_words import read_stop_words
from spacy_cws.analysis.tally import Counted, Tally
from spacy_cws.analysis.wrapped_text import warning_of_wraps
from spacy_cws.files.source_kinds import WordList
from spacy_cws.loading import ModelSource
from spacy_cws.text.arguments import checked_count
from spacy_cws.text.batch import MAX_TEXT_LENGTH
from spacy_cws.text.entries import Categories


class WordCounts(collections.Counter[str]):
    """A Counter of words, the commonest first, with what else was counted."""

    def __init__(self, *arguments: Any, **counts: int) -> None:
        super().__init__(*arguments, **counts)
        self.documents: collections.Counter[str] = collections.Counter()  # how many hold each word
        self.labels: dict[str, str] = {}  # each entity's commonest
        self.groups: dict[Hashable, WordCounts] = {}
        # With `only`: the sum for each category, and the number of all words, listed or not.
        self.categories: collections.Counter[str] = collections.Counter()
        self.total_words: int | None = None

    def copy(self) -> "WordCounts":
        result = WordCounts(self)
        vars(result).update({name: copy.copy(value) for name, value in vars(self).items()})
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),), vars(self)


def category_sums(counted: Counted, only: Categories) -> dict[str, int]:
    """In the order of the list."""
    sums = {category: 0 for categories in only.values() for category in categories}
    for word, count in zip(counted.words, counted.counts.tolist(), strict=True) if sums else ():
        for category in only[word]:
            sums[category] += count
    return sums


def as_counter(counted: Counted) -> WordCounts:
    result = WordCounts()
    dict.update(result, zip(counted.words, counted.counts.tolist(), strict=True))
    dict.update(result.documents, zip(counted.words, counted.documents.tolist(), strict=True))
    result.labels = {word: label for word, label in zip(result, counted.labels or (), strict=False) if label}
    result.groups = {group: as_counter(own) for group, own in counted.groups.items()}
    result.total_words = counted.total_words
    return result


def _checked_limit(value: int | None, name: str) -> int | None:
    return None if value is None else checked_count(value, name, MAX_TEXT_LENGTH)


def count_words(
    texts: Iterable[str | None],
    *,
    model: "ModelSource | None" = None,
    soft_dict: WordList | None = None,
    user_dict: WordList | None = None,
    by: Iterable[Hashable] | None = None,
    only: WordList | None = None,
    synonyms: WordList | None = None,
    negations: bool = False,
    pos: str | Iterable[str] | None = None,
    entities: bool | str | Iterable[str] = False,
    names: WordList | None = None,
    stop_words: WordList | None = "default",
    punctuation: bool = False,
    min_length: int = 1,
    min_count: int | None = None,
    top: int | None = None,
    n_threads: int = 1,
    progress: bool = False,
) -> WordCounts:
    """A Counter of the words, whose `documents` says how many of the texts hold each.

    - `model` is `coarse` unless another is given, as for `load`, or as a Tagger or EntityFinder.
    - `by` has a group for each text, and `groups` then has the counts of each.
    - `only` is a file, a list of words, or a mapping from each to its category. Just these are counted.
    - `synonyms` is a file, or a mapping from a word to the others that are counted under it.
    - `negations` counts a negated word apart, as 不新鲜 for 不太新鲜.
    - `pos` keeps only some tags. `entities` is True or some labels, and `names` adds to the model's.
    - `stop_words` is a file, a list, or None for none. By default it is a short list of function words,
      which does not apply to entities.
    """
    min_count, top = _checked_limit(min_count, "min_count"), _checked_limit(top, "top")
    is_default = isinstance(stop_words, str) and stop_words == "default"
    filters = Filters.of(
        read_stop_words(None if entities and is_default else stop_words),
        punctuation=punctuation,
        min_length=checked_count(min_length, "min_length", MAX_TEXT_LENGTH),
        negations=negations,
        only=words_to_count(only),
        synonyms=synonym_groups(synonyms),
    )
    selection = selection_of(ModelChoice.of(model, soft_dict, user_dict), filters, pos, entities, names)
    tally = Tally(selection, by_group=by is not None, with_totals=only is not None)
    portions = portions_of(texts, by)
    if only is not None:
        portions = warning_of_wraps(portions, lambda document: f"Text {document}", "Use repair_text")
    tally.read(portions, n_threads, progress)
    counted = tally.counted()
    if filters.only is None:
        return as_counter(counted.shortened(min_count, top))
    result = as_counter(counted.with_zeros(filters.only).shortened(min_count, top))
    result.categories.update(category_sums(counted, filters.only))
    for group, own in counted.groups.items():
        result.groups[group].categories.update(category_sums(own, filters.only))
    return result
