"""The user's choices about words: which ones are kept, and under which name each is counted."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from spacy_cws.analysis.negations import PLAIN, PREFIXES, without_degree
from spacy_cws.analysis.phrases import spacings
from spacy_cws.analysis.stop_words import function_words, is_punctuation
from spacy_cws.text.entries import Categories
from spacy_cws.text.folding import folded


@dataclasses.dataclass(frozen=True)
class Filters:
    """`Filters.of` makes one from the user's lists. Its sets and keys are folded words."""

    stop_words: frozenset[str] = frozenset()
    punctuation: bool = True
    min_length: int = 1
    negations: bool = False
    only: Categories | None = None  # by the name that each word has in the results
    names: Mapping[str, str] = dataclasses.field(default_factory=dict)  # of listed words and synonyms
    has_default_stop_words: bool = False

    @classmethod
    def of(
        cls,
        stop_words: frozenset[str],
        *,
        punctuation: bool = False,
        min_length: int = 1,
        negations: bool = False,
        only: Categories | None = None,
        synonyms: Mapping[str, str] | None = None,
    ) -> "Filters":
        """`synonyms` has the name of each word's group."""
        names = {form: name for word, name in (synonyms or {}).items() for form in spacings(folded(word))}
        if only is not None:
            only, names = _with_synonyms(only, names)
            return cls(negations=negations, only=only, names=names)
        is_default = function_words() <= stop_words
        if is_default:  # whoever names a group wants to see it
            stop_words -= function_words().intersection(map(folded, names.values()))
        return cls(stop_words, punctuation, min_length, negations, None, names, is_default)

    @property
    def renames(self) -> bool:
        return self.negations or bool(self.names)

    def name_of(self, word: str, prefix_number: int = PLAIN) -> str:
        """The spelling that a word of the text is counted under. `prefix_number` says if it is negated."""
        prefix = PREFIXES[prefix_number]
        if self.negations and folded(prefix + word) not in self.names:
            prefix, word = without_degree(prefix, word)
        word = self.names.get(" ".join(folded(word).split()), word)
        if not prefix or folded(word) in self.stop_words:  # a negated stop word is still one
            return word
        return self.names.get(folded(prefix + word), prefix + word)

    def keeps(self, plain: str) -> bool:
        """Whether a word belongs in the results. `plain` is its name, folded."""
        if self.only is not None:
            return self.names.get(plain) in self.only
        if len(plain) < self.min_length or plain in self.stop_words:
            return False
        return self.punctuation or not is_punctuation(plain)


def words_to_count(source: Any) -> Categories | None:
    """The readers of lists are imported on use, so that a plain count starts sooner."""
    if source is None:
        return None
    from spacy_cws.corpora.word_lists.categories import read_categories

    return read_categories(source)


def synonym_groups(source: Any, encoding: str | None = None) -> dict[str, str]:
    """The name of each synonym's group, and none for None."""
    if source is None:
        return {}
    from spacy_cws.corpora.word_lists.synonyms import read_synonyms

    return read_synonyms(source, encoding)


def _with_synonyms(only: Categories, groups: Mapping[str, str]) -> tuple[Categories, dict[str, str]]:
    """The listed words without repeats, and the name for each form of them or of their synonyms.

    Listed words of one group become one. If the group's own name is not listed, the first of them names it.
    """
    listed = {folded(word): word for word in reversed(only)}
    chosen: dict[str, str] = {}  # by the group's folded name
    merged: Categories = {}
    names = dict(groups)
    for word, categories in only.items():
        group = folded(names.get(folded(word), word))
        name = chosen.setdefault(group, listed.get(group, word))
        merged[name] = tuple(dict.fromkeys(merged.get(name, ()) + categories))
        names |= dict.fromkeys(spacings(folded(word)), name)
    return merged, {form: chosen.get(folded(name), name) for form, name in names.items()}
