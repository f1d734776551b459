"""Cutting between changes to a dictionary, without building all its tables after each change.

A text's words depend only on the entries that occur in it. So until a new build is worth its cost:

    no changed entry occurs in the text    the Segmenter of the last build gives the right words
    one does                               so does a Segmenter of just the entries in the text

A build is due once the work since the last change, or the number of changes since the last cut, is in
proportion to the dictionary's size. Thus any mixture of changes and cuts takes linear time.
"""

import itertools
from collections.abc import Iterable

from spacy_cws.jieba.vocabulary import with_entries
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.constraints.soft_dictionary import pieces_of
from spacy_cws.text.entries import Entries
from spacy_cws.text.list_folds import list_fold

# Costs are counted in entries of a build. These are a small build, and searching one character.
_SMALL_BUILD, _CHARACTER = 100, 0.25


class EntryIndex:
    """Finds the entries that bear on a text. Adding one takes constant time."""

    def __init__(self) -> None:
        self._fold = list_fold()
        self._words_of_form: dict[str, tuple[str, ...]] = {}
        self._lengths: dict[str, set[int]] = {}  # of the forms that start with a character
        self._ranks: dict[str, int] = {}
        self._counter = itertools.count()

    def add(self, words: dict[str, tuple[int, ...]]) -> list[str]:
        """Put these entries last in the order, and return the forms under which they are found."""
        self._ranks.update(zip(words, self._counter, strict=False))
        pieces = [(piece, word) for word, cuts in words.items() if cuts for piece in pieces_of(word, cuts)]
        forms, added = self._fold.forms([*words, *(piece for piece, _ in pieces)]), []
        for own_form, word in zip(forms, [*words, *(word for _, word in pieces)], strict=True):
            for form in self._fold.spellings(own_form):
                added.append(form)
                if word not in (known := self._words_of_form.get(form, ())):
                    self._words_of_form[form] = (*known, word)
                    self._lengths.setdefault(form[0], set()).add(len(form))
        return added

    def forms_in(self, text: str) -> set[str]:
        return {
            form
            for line in self._fold.forms([text])
            for start, character in enumerate(line)
            for length in self._lengths.get(character, ())
            if (form := line[start : start + length]) in self._words_of_form
        }

    def words_of(self, forms: Iterable[str]) -> list[str]:
        """In the dictionary's order, which decides between spellings that match alike."""
        words = {word for form in forms for word in self._words_of_form[form]}
        return sorted(words, key=self._ranks.__getitem__)


class RecentChanges:
    """What has happened to a dictionary since its last build. The caller holds the dictionary's lock."""

    def __init__(self) -> None:
        self._built: Segmenter | None = None
        self._index: EntryIndex | None = None  # made only for a program that mixes changes and cuts
        self._waiting: dict[str, tuple[int, ...]] = {}  # changed, and not yet in the index
        self._changed_forms: set[str] = set()
        self._work = 0.0  # since the last change

    def note(self, word: str, cuts: tuple[int, ...] = ()) -> None:
        """An entry has been removed, or put last in the dictionary."""
        self._waiting.pop(word, None)
        self._waiting[word], self._work = cuts, 0

    def forget_build(self) -> None:
        """For a change that bears on other strings too: a new pattern, or the loss of an entry with cuts."""
        self._built = None

    def build(self, plain: Segmenter, entries: Entries) -> Segmenter:
        self._built = with_entries(plain, entries)
        if self._index:
            self._index.add(self._waiting)
        self._waiting, self._changed_forms = {}, set()
        return self._built

    def is_build_due(self, entries: Entries, text: str) -> bool:
        return self._work + 2 * len(self._waiting) + _CHARACTER * len(text) >= len(entries.words)

    def segmenter_for(self, text: str, plain: Segmenter, entries: Entries) -> Segmenter:
        """One that treats this text as a build of all the entries would."""
        if self._index is None:
            self._index = EntryIndex()
            self._index.add(entries.words)
        if self._waiting:
            self._changed_forms.update(self._index.add(self._waiting))
            self._waiting = {}
        forms = self._index.forms_in(text)
        self._work += 1 + _CHARACTER * len(text)
        if self._built and forms.isdisjoint(self._changed_forms):
            return self._built
        words = {word: entries.words[word] for word in self._index.words_of(forms) if word in entries.words}
        counts = {word: entries.counts[word] for word in words if word in entries.counts}
        self._work += _SMALL_BUILD + len(words)
        return with_entries(plain, Entries(words, entries.patterns, counts))
