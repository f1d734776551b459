"""Short phrases from our own patterns, which show a word's tag in contexts that the open text lacks."""

import re

from training.own.lists import own_words
from training.tagging.drawing import Chance
from training.tagging.generated import OrdinaryWords, Pairs
from training.tagging.jieba_labels import jieba_tag_for

_SLOT = re.compile(r"\{(\w+)\}")
_CLASSES = {"noun": ("n", "NN"), "verb": ("v", "VV"), "adjective": ("a", "VA")}


class Phrases:
    def __init__(self, ordinary: OrdinaryWords) -> None:
        self._ordinary, self._chance = ordinary, Chance()
        self._recent = {
            slot: [word for word, entry in own_words("recent").items() if entry.tags[0].treebank == tag]
            for slot, (_, tag) in _CLASSES.items()
        }

    def _word_for(self, slot: re.Match[str], tag: str) -> str:
        """A noun in an adjective's place is not drawn from our recent words, whose tags it would weaken."""
        if slot[1] not in _CLASSES:
            return self._chance.part(slot[1])
        word_class, usual_tag = _CLASSES[slot[1]]
        if tag == usual_tag and self._chance.happens(0.5):
            return self._chance.choice(self._recent[slot[1]])
        return self._ordinary.draw(word_class, self._chance)

    def draw(self, tag_set: str) -> Pairs:
        pairs = []
        for word, _, tag in (item.partition("/") for item in self._chance.part("tagged_phrases").split("|")):
            filled = self._word_for(slot, tag) if (slot := _SLOT.fullmatch(word)) else word
            pairs.append((filled, tag if tag_set == "treebank" else jieba_tag_for(tag, filled)))
        return pairs
