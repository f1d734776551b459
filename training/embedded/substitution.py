"""Copies of sentences in which some words are replaced by others of their kind.

The treebanks are too small to show most names, idioms and numerals. A copy keeps its sentence's cuts, so it
needs no labelling.
"""

import collections
import itertools
import random
import re
from collections.abc import Container, Iterable, Sequence

from training.embedded.inventions import Names, Urn, draw_integer, draw_quantity, draw_year
from training.embedded.script import simplified
from training.embedded.word_lists import WordLists

_PRONOUNS = frozenset("他她我你佢")
_NUMBER = re.compile(r"(第?)(?:[0-9][0-9.,]*[万亿]?|[二三四五六七八九十][一二三四五六七八九十百千万]+)")
_YEAR = re.compile(r"(?:1[0-9]|20)[0-9]{2}(年?)")
_STOCK_NAMES = ("汤姆", "玛丽")  # every other example sentence of Tatoeba is about these two
_PAUSES = frozenset("，。！？、；,.!?")
_LAUGHTER = ("哈", "哈", "哈", "呵", "嘿", "啊", "呜")
_FLATTENING = 0.15


def _clauses(words: Sequence[str]) -> list[Sequence[str]]:
    bounds = [0, *(k + 1 for k, word in enumerate(words) if word in _PAUSES), len(words)]
    return [words[a:b] for a, b in itertools.pairwise(bounds)]


class Substitution:
    """`splits_names` is for the GSD standard, in which a surname and a given name are two words."""

    def __init__(self, lists: WordLists, names: Names, splits_names: bool, seed: int = 0) -> None:
        self._lists, self._names, self._splits_names = lists, names, splits_names
        self._random = random.Random(seed)
        self._idioms = Urn(
            {w: (2 + listed.counts.get("jieba", 0)) ** 0.4 for w, listed in lists.items() if listed.is_idiom}
        )
        self.invented: set[str] = set()  # these must stay out of the lexicon

    def copy(self, words: Sequence[str]) -> list[str] | None:
        """None if the sentence has nothing to replace."""
        copy: list[str] = []
        for k, word in enumerate(words):
            following = simplified(words[k + 1]) if k + 1 < len(words) else ""
            copy += self._replacement(simplified(word), following) or [word]
        return None if copy == list(words) else copy

    def _people_in(self, words: Sequence[str]) -> list[int]:
        plain = [*map(simplified, words), ""]
        pairs = enumerate(itertools.pairwise(plain))
        return [
            k
            for k, (w, after) in pairs
            if (w in _PRONOUNS and after != "们") or w in _STOCK_NAMES or self._is_name(w)
        ]

    def with_names(self, sentences: Iterable[Sequence[str]], n: int) -> list[list[str]]:
        """n places where these sentences speak of a person, in their order, each with a drawn name there.

        Only the nearest words stay, since a CRF sees no further. A place counts for less the commoner the
        word after it is, because it is the rarer verbs that a name swallows.
        """
        places = [
            (tuple(clause[max(k - 3, 0) : k]), tuple(clause[k + 1 : k + 4]))
            for words in sentences
            for clause in _clauses(words)
            for k in self._people_in(clause)
        ]
        if not places:
            return []
        followers = collections.Counter(after[:1] for _, after in places)
        weights = [followers[after[:1]] ** -_FLATTENING for _, after in places]
        chosen = (places[k] for k in sorted(self._random.choices(range(len(places)), weights, k=n)))
        return [[*before, *self._invent(*self._name()), *after] for before, after in chosen]

    def with_other_people(self, words: Sequence[str], people: Container[str]) -> list[str]:
        """Each of these people gets a drawn name, or only a given name."""
        copy = []
        for word in words:
            if word not in people:
                copy.append(word)
                continue
            surname, given = self._names.draw(self._random)
            is_familiar = len(given) == 2 and given not in self._lists and self._random.random() < 0.3
            copy += self._invent(given if is_familiar else surname + given)
        return copy

    def as_chat(self, words: Sequence[str]) -> list[str]:
        """Without its punctuation, and now and then with laughter before or after it."""
        copy = [word for word in words if word not in _PAUSES] or list(words)
        if self._random.random() < 0.1:
            laughter = self._invent(self._random.choice(_LAUGHTER) * self._random.randint(2, 6))
            return laughter + copy if self._random.random() < 0.6 else copy + laughter
        return copy

    def _replacement(self, word: str, following: str) -> list[str]:
        listed, chance = self._lists.get(word), self._random.random()
        if word in _PRONOUNS and following != "们":
            return self._invent(*self._name()) if chance < 0.6 else []
        if self._is_name(word) or word in _STOCK_NAMES:
            return self._invent(*self._name())
        if (year := _YEAR.fullmatch(word)) and "年" in (year[1], following):
            return self._invent(draw_year(self._random) + year[1])
        if (number := _NUMBER.fullmatch(word)) and following not in ("月", "日", "时", "世纪"):
            drawn = draw_integer(self._random, 4) if number[1] else draw_quantity(self._random)
            return self._invent(number[1] + drawn) if chance < 0.7 else []
        if listed and listed.is_idiom:
            return [self._idioms.draw(self._random)]
        if listed and len(word) == 2 and listed.word_class in ("verb", "adjective") and chance < 0.03:
            return [self._idioms.draw(self._random)]
        return []

    def _is_name(self, word: str) -> bool:
        listed = self._lists.get(word)
        is_person = listed is not None and listed.word_class == "person"
        is_only_a_name = listed is not None and ("cedict" not in listed.counts or listed.is_proper)
        return len(word) == 3 and word[0] in self._names.surnames and is_person and is_only_a_name

    def _name(self) -> Sequence[str]:
        parts = self._names.draw(self._random)
        return parts if self._splits_names else ["".join(parts)]

    def _invent(self, *words: str) -> list[str]:
        self.invented.update(words)
        return list(words)
