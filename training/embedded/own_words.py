"""What the project's own lists teach the segmenters: words to keep whole, terms, and where not to join."""

import collections
import itertools
import random
import re
from collections.abc import Iterable, Iterator, Sequence

from training.embedded.gold import Sentences
from training.embedded.script import simplified
from training.embedded.word_lists import TERM, WordLists
from training.own.lists import false_words, parts

Place = tuple[Sequence[str], Sequence[str]]  # the words before and after one that can be replaced

_REACH = 3  # a CRF sees no further
_PLACES_FOR_A_WORD = 4  # one for each fold
_NAME_CLASSES = ("person", "foreign", "organisation", "place", "proper")
_SCORE = re.compile(r"(?<=[0-9])(比)(?=[0-9])")
_CONDITION = re.compile("如果|要是|若|假如|假设|万一|只要|是")
_COMMON = 300  # a count in jieba
_RIVALS_FOR_A_TERM = 3


def _means_words(words: Sequence[str], k: int) -> bool:
    """Whether 的话 is what someone said, and not the particle that ends a condition."""
    before = simplified("".join(words[:k]))
    return simplified(words[k - 1]) in parts("person") and not _CONDITION.search(before)


def without_false_words(words: Sequence[str]) -> list[str]:
    result = []
    for k, word in enumerate(words):
        if k and simplified(word) == "的话" and _means_words(words, k):
            result += list(word)
        elif lengths := false_words().get(simplified(word)):
            result += [word[a:b] for a, b in itertools.pairwise(itertools.accumulate(lengths, initial=0))]
        else:
            result += _SCORE.split(word) if "比" in word else [word]
    return result


class Places:
    """Where real sentences have a noun, a verb, an adjective or a name, and so could have another."""

    def __init__(self, lists: WordLists, sentences: Iterable[Sequence[str]]) -> None:
        self._lists, self._random = lists, random.Random(0)
        self._places: dict[str, list[Place]] = collections.defaultdict(list)
        for words in sentences:
            k = self._random.randrange(len(words))
            if len(words[k]) > 1 and (listed := lists.get(simplified(words[k]))):
                word_class = "name" if listed.word_class in _NAME_CLASSES else listed.word_class
                self._places[word_class].append(
                    (words[max(k - _REACH, 0) : k], words[k + 1 : k + 1 + _REACH])
                )

    def around(self, words: Sequence[str], word_class: str) -> list[str]:
        before, after = self._random.choice(self._places[word_class] or [((), ())])
        return [*before, *words, *after]

    def lessons(self, words: Iterable[str]) -> Sentences:
        """Each word several times, far apart."""
        classes = {word: self._lists[word].word_class for word in sorted(words)}
        return [
            self.around([word], "name" if word_class in _NAME_CLASSES else word_class)
            for _ in range(_PLACES_FOR_A_WORD)
            for word, word_class in classes.items()
        ]


def rival_readings(lists: WordLists, terms: Iterable[str]) -> Iterator[list[str]]:
    """Two common words that spell a term only by accident, as 提高 and 水平 spell 高水平."""
    common = {w: n for w, listed in lists.items() if (n := listed.counts.get("jieba", 0)) >= _COMMON}
    ending_with: dict[str, list[str]] = collections.defaultdict(list)
    starting_with: dict[str, list[str]] = collections.defaultdict(list)
    for word in sorted(common, key=lambda word: -common[word]):
        if len(word) == 2 and lists[word].word_class in ("verb", "noun", "adjective"):
            ending_with[word[1]] += [word] if lists[word].word_class == "verb" else []
            starting_with[word[0]].append(word)
    for term in sorted(term for term in terms if len(term) == 3 and lists[term].own == TERM):
        if term[1:] in common:
            yield from ([word, term[1:]] for word in ending_with[term[0]][: 2 * _RIVALS_FOR_A_TERM])
        if term[:-1] in common:
            yield from ([term[:-1], word] for word in starting_with[term[-1]][:_RIVALS_FOR_A_TERM])
