"""From the words that the model has cut to the things that are counted: words, phrases or entities.

A selection works on arrays, and on any thread. It decides whatever depends on a word's neighbours. What
depends on the word alone, such as being a stop word, is left to `Filters`, once for each distinct word.
"""

import abc
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from spacy_cws.analysis.filters import Filters
from spacy_cws.analysis.model_choice import ModelChoice
from spacy_cws.analysis.negations import find_negations
from spacy_cws.analysis.numbering import span_keys
from spacy_cws.analysis.phrases import Phrases, inside_runs
from spacy_cws.analysis.stop_words import function_words, is_punctuation
from spacy_cws.analysis.verdicts import find_verdicts
from spacy_cws.analysis.vocabulary import chosen_spans
from spacy_cws.annotator import engine_of
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.files.source_kinds import WordList
from spacy_cws.loading import load_ner
from spacy_cws.segmenter import Segmenter
from spacy_cws.tagging.tag_sets import UNIVERSAL_TAGS
from spacy_cws.text.words import Spans, Words

if TYPE_CHECKING:
    from spacy_cws.tagging.entity_finder import EntityFinder
    from spacy_cws.tagging.tagger import Tagger

_LONGEST_STOP_PHRASE = 30  # characters. A longer line of a stop list is a row of words


class Selected(NamedTuple):
    words: Words
    keys: np.ndarray  # their `span_keys`, so that the threads share that work too
    n_places: int  # how many words there were before any was left out
    places: np.ndarray | None = None  # each one's number among those, if any was left out
    prefixes: np.ndarray | None = None  # of negations, as indices into `PREFIXES`
    labels: np.ndarray | None = None  # of entities, as indices into `label_names`
    label_names: tuple[str, ...] = ()

    @classmethod
    def of(cls, words: Words) -> "Selected":
        return cls(words, span_keys(words.batch.codes, words.spans), len(words.spans.starts))

    def chosen(self, is_chosen: np.ndarray) -> "Selected":
        numbers = np.flatnonzero(is_chosen)
        return Selected(
            Words(self.words.batch, chosen_spans(self.words.spans, numbers)),
            self.keys[numbers],
            self.n_places,
            numbers if self.places is None else self.places[numbers],
            None if self.prefixes is None else self.prefixes[numbers],
            None if self.labels is None else self.labels[numbers],
            self.label_names,
        )


class Selection(abc.ABC):
    has_labels = False

    def __init__(self, segmenter: Segmenter, filters: Filters) -> None:
        self.segmenter, self.filters = segmenter, filters

    @abc.abstractmethod
    def select(self, words: Words) -> Selected: ...


class WordSelection(Selection):
    """Words, where a listed phrase or a negation with its word is one. A phrase has its last word's tag."""

    def __init__(
        self, segmenter: Segmenter, filters: Filters, tagger: "Tagger | None" = None, tags: Iterable[str] = ()
    ) -> None:
        """Tags and negations need the tagger. A tag is one of its own, or a universal one."""
        super().__init__(segmenter, filters)
        self._tag_engine = engine_of(tagger) if tagger else None
        own = self._tag_engine.own_names.names if self._tag_engine else []
        self._own_tags = {tag for tag in tags if tag in own}
        self._universal_tags = {tag if tag in own else tag.upper() for tag in tags} & set(UNIVERSAL_TAGS)
        phrases = [*filters.names, *_cut_apart(segmenter, filters.stop_words - function_words())]
        self._phrases = Phrases(phrases) if phrases else None

    def select(self, words: Words) -> Selected:
        if self._phrases:
            words = self._phrases.freed(words)
        filters, cut = self.filters, words
        lasts = np.arange(len(words.spans.starts), dtype=np.int32)  # of each phrase, among the words as cut
        if self._phrases:
            firsts, ends = self._phrases.find(words)
            if filters.only is not None and not filters.negations:
                words, lasts = _with_spans(words, words.spans.starts[firsts], words.spans.ends[ends]), ends
            else:
                words, lasts = _joined(words, lasts, firsts, ends)
        if filters.has_default_stop_words:
            verdicts = find_verdicts(words)
            words, lasts = _joined(words, lasts, verdicts - 1, verdicts)
        selected = Selected.of(words)
        return self._by_tags(selected, cut, lasts) if self._tag_engine else selected

    def _by_tags(self, selected: Selected, cut: Words, lasts: np.ndarray) -> Selected:
        assert self._tag_engine
        is_chosen = np.full(len(lasts), not (self._own_tags or self._universal_tags))
        if self._own_tags:
            numbers, names = self._tag_engine.tags(cut)
            is_chosen |= _are_among(names, self._own_tags)[numbers[lasts]]
        if self._universal_tags or self.filters.negations:
            numbers, names = self._tag_engine.tags(cut, universal=True)
            is_chosen |= _are_among(names, self._universal_tags)[numbers[lasts]]
        if self.filters.negations:
            found = find_negations(selected.words, numbers[lasts], names)
            is_chosen &= ~inside_runs(len(lasts), found.firsts, found.targets)
            prefixes = np.zeros(len(lasts), np.uint8)
            prefixes[found.targets] = found.prefixes
            selected = selected._replace(keys=selected.keys ^ prefixes, prefixes=prefixes)
        return selected.chosen(is_chosen)


class EntitySelection(Selection):
    """The entities with one of some labels, or with any."""

    has_labels = True

    def __init__(self, finder: "EntityFinder", filters: Filters, labels: Iterable[str] = ()) -> None:
        super().__init__(finder.segmenter, filters)
        self.finder, self._engine, known = finder, engine_of(finder), finder.labels
        self.labels = {
            name.upper() if name not in known and name.upper() in known else name for name in labels
        }
        if unknown := sorted(self.labels.difference(known)):
            raise InputError(f"Unknown label {unknown[0]!r}. This model's are {' '.join(known)}")

    def select(self, words: Words) -> Selected:
        spans, labels, names = self._engine.entities(words)
        selected = Selected.of(Words(words.batch, spans))._replace(labels=labels, label_names=names)
        return selected.chosen(_are_among(names, self.labels)[labels]) if self.labels else selected


def _are_among(names: Iterable[str], wanted: Iterable[str]) -> np.ndarray:
    return np.array([name in wanted for name in names], bool)


def _with_spans(words: Words, starts: np.ndarray, ends: np.ndarray) -> Words:
    return Words(words.batch, Spans(starts, ends))


def _joined(
    words: Words, numbers: np.ndarray, firsts: np.ndarray, lasts: np.ndarray
) -> tuple[Words, np.ndarray]:
    """With each run from firsts[k] to lasts[k] as one word, which takes the number of its last."""
    if (firsts == lasts).all():
        return words, numbers
    starts = words.spans.starts.copy()
    starts[lasts] = starts[firsts]
    stays = ~inside_runs(len(starts), firsts, lasts)
    return _with_spans(words, starts[stays], words.spans.ends[stays]), numbers[stays]


def _cut_apart(segmenter: Segmenter, stop_words: Iterable[str]) -> list[str]:
    """The stop words that the model never gives as one word, such as [捂脸].

    The others are not looked for as phrases: 个人 as a stop word must leave 这 个 人 alone.
    """
    words = [word for word in stop_words if len(word) <= _LONGEST_STOP_PHRASE and not is_punctuation(word)]
    return [word for word, parts in zip(words, segmenter.cut_batch(words), strict=True) if len(parts) > 1]


def _names_in(value: Any, what: str) -> set[str]:
    """The names in "NOUN,VERB" or ["NOUN", "VERB"]."""
    listed = value.replace(",", " ").replace("，", " ").split() if isinstance(value, str) else value
    names = list(listed) if isinstance(listed, Iterable) else [listed]
    if not all(isinstance(name, str) for name in names):
        raise InputTypeError(f"{what} must be a list of str, or a str with commas between its parts")
    if not names:
        raise InputError(f"{what} is empty, so nothing would be kept")
    return set(names)


def word_selection(
    choice: ModelChoice, filters: Filters, pos: str | Iterable[str] | None = None
) -> WordSelection:
    if pos is None and not filters.negations:
        return WordSelection(choice.segmenter(), filters)
    tags = set() if pos is None else _names_in(pos, "pos")
    tagger = choice.tagger(tags)
    return WordSelection(tagger.segmenter, filters, tagger, tags)


def selection_of(
    choice: ModelChoice,
    filters: Filters,
    pos: str | Iterable[str] | None = None,
    entities: bool | str | Iterable[str] | None = False,
    names: WordList | None = None,
    amounts: bool = False,
) -> Selection:
    """`entities` is True or some labels. `names` are the user's, for the entity finder."""
    if entities is False or entities is None:
        if names is not None:
            raise InputError("names is a list of entities, so it needs entities=True")
        return word_selection(choice, filters, pos)
    if pos is not None:
        raise InputError("Entities have no tags, so pos and entities cannot go together")
    if filters.negations:
        raise InputError("Entities are not negated, so negations and entities cannot go together")
    labels = () if entities is True else _names_in(entities, "entities")
    return EntitySelection(_finder(choice, labels, names, amounts), filters, labels)


def _finder(
    choice: ModelChoice, labels: Collection[str], names: WordList | None, amounts: bool
) -> "EntityFinder":
    """Asking for an amount's label switches amounts on, and names without a label get a single one."""
    from spacy_cws.tagging.labelling import AMOUNT_LABELS
    from spacy_cws.tagging.name_lists import read_names

    finder = choice.finder()
    wants_amounts = any(
        label.upper() in AMOUNT_LABELS for label in labels if label.upper() not in finder.labels
    )
    if names is not None and len(labels) == 1:
        (label,) = labels
        is_miscased = label not in finder.labels and label.upper() in finder.labels
        names = read_names(names, usual=label.upper() if is_miscased else label)
    return load_ner(finder, names=names, amounts=amounts or wants_amounts or None)
