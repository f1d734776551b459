"""Kinds of text that the open data has too little of, made from the word lists: addresses, strings of
keywords, firms, and our own patterns of phrases.
"""

import random
import re
from pathlib import Path

from training.embedded.inventions import Urn
from training.embedded.word_lists import WordLists, counted_words
from training.own.lists import parts

_LEVELS = (("省",), ("市",), ("县", "区"), ("镇", "乡"))
_SMALL_PLACES = ("村", "村", "路", "路", "街", "巷")
_KEYWORD_CLASSES = ("noun", "adjective", "proper")
_SLOT = re.compile(r"\{(\w+)\}")


class MadeUp:
    """`splits_suffixes` is for the GSD standard, in which 山东省 is 山东 and 省."""

    def __init__(self, data: Path, lists: WordLists, splits_suffixes: bool) -> None:
        self._random, self._splits_suffixes = random.Random(0), splits_suffixes
        places = [
            word for word, _ in counted_words(data / "words/admin_divisions.txt.gz") if 3 <= len(word) <= 4
        ]
        self._levels = [[place for place in places if place.endswith(level)] for level in _LEVELS]
        keywords = {
            word: listed.counts["jieba"] ** 0.5
            for word, listed in lists.items()
            if len(word) == 2
            and listed.word_class in _KEYWORD_CLASSES
            and {"jieba", "cedict"} <= listed.counts.keys()
        }
        self._keywords = Urn(keywords)
        self.invented: set[str] = set()

    def address(self) -> list[str]:
        chance = self._random
        levels = [level for level in self._levels if level]
        places = [chance.choice(level) for level in levels if chance.random() < 0.75]
        small = chance.choice(levels[-1])[:-1] + chance.choice(_SMALL_PLACES)
        self.invented.add(small)
        number = [] if small.endswith("村") else [str(chance.randint(1, 999)), "号"]
        if self._splits_suffixes:
            return [part for place in [*places, small] for part in (place[:-1], place[-1])] + number
        return [*places, small, *number]

    def keywords(self) -> list[str]:
        """Words with no grammar between them, as in a search query or the title of an item in a shop."""
        return [self._keywords.draw(self._random) for _ in range(self._random.randint(1, 8))]

    def phrase(self) -> list[str]:
        """One of our own patterns, such as a score or the title of an item in a shop."""
        pattern = self._random.choice(parts("phrases"))
        return _SLOT.sub(lambda slot: self._random.choice(parts(slot[1])), pattern).split("|")

    def firm(self) -> list[str]:
        """A short name: an invented word and a trade."""
        stem = "".join(self._random.choices(parts("firm_characters"), k=2))
        self.invented.add(stem)
        return [stem, self._random.choice(parts("trades"))]
