"""Copies of labelled sentences that show what the open text has too little of.

A copy keeps its sentence's labels, so it needs no teacher.
"""

import collections
import random
from collections.abc import Sequence

from spacy_cws.learn.tagging.entities import DOUBTFUL, Example
from training.embedded.inventions import Urn
from training.tagging.conventions import LOC, ORG, PERSON
from training.tagging.dictionary import Dictionary, Known
from training.tagging.drawn_names import DrawnNames
from training.tagging.settled import Labelled

Pairs = list[tuple[str, str]]

_UNSURE = "?"  # stands for DOUBTFUL, which is empty like the label of no entity
_PRONOUNS = ("他", "她", "我", "你")
_GRAMMATICAL = (
    "是",
    "有",
    "会",
    "能",
    "要",
    "想",
    "可",
    "为",
    "可以",
    "没有",
    "应当",
    "应该",
    "能够",
    "可能",
)
_PAUSES = frozenset("，。！？、；")
_EMOJI = "😀 😂 😂😂 🙂 😭 👍 👍🏽 ❤️ 🎉 🙏 🔥 ✨ 🌹 😅 🤣 💪 🐶 🍎 ☀️ 🇨🇳 👨‍👩‍👧 ⭐ ✅"
_SYMBOLS = "+ = $ € £ ¥ ° × ÷ © → & % # @"
_MARKS = "…… —— ... ~ ～ ! ? , . ; 【 】 [ ] 〈 〉 「 」 * | · • _"
_LATIN = "app offer bug email demo café vlog PPT CEO iPhone GPU Wi-Fi MP3 naïve logo KPI deadline"
_ADDRESSES = "https://{0}.com/{1} http://www.{0}.org www.{0}.cn {1}@{0}.com {0}.com https://{0}.net/{1}?id=7"
_NAME_TAGS = {
    "treebank": dict.fromkeys((PERSON, LOC, ORG), "NR"),
    "jieba": {PERSON: "nr", LOC: "ns", ORG: "nt"},
}
# For each tag set: the tags of a noun, a verb, an adjective, an emoji, a sign, an address and a Latin word.
_TAGS = {"treebank": "NN VV VA EM PU URL NN", "jieba": "n v a x x eng eng"}


def _classes_of(word: str, known: Known) -> list[str]:
    """n, v, a and i are nouns, verbs, adjectives and idioms. `either` may be a noun or a verb."""
    senses, tag = known.senses, known.jieba_tag
    if known.named not in ("", "surname") or len(word) > 4:
        return []
    if known.listed_as == "idiom":
        return ["i"]
    if "verb" in senses and ("noun" in senses or (tag in ("n", "vn") and "other" in senses)):
        return [f"either{len(word)}"] if known.everyday_count else []
    if len(word) == 1:
        return []
    if (tag == "a" and known.is_ordinary) or ("adjective" in senses and "verb" not in senses and tag != "d"):
        return ["a"]
    if senses == {"verb"}:
        return ["v"] if len(word) == 2 else []
    is_noun = (tag == "n" and known.is_ordinary) or known.listed_as == "thing"
    return ["n"] if is_noun and not senses & {"verb", "adverb"} else []


class OrdinaryWords:
    """Words of the dictionaries, by their class. Those that look like a name are drawn more often."""

    def __init__(self, dictionary: Dictionary) -> None:
        surnames = {word for word, known in dictionary.items() if known.named == "surname"}
        weights: dict[str, dict[str, float]] = collections.defaultdict(dict)
        for word, known in dictionary.items():
            for word_class in _classes_of(word, known):
                weights[word_class][word] = (2 + known.jieba_count) ** 0.25 * (1 + (word[0] in surnames))
        self._urns = {word_class: Urn(own) for word_class, own in weights.items()}

    def draw(self, word_class: str, generator: random.Random) -> str:
        return self._urns.get(word_class, self._urns["n"]).draw(generator)


class Generator:
    def __init__(self, names: DrawnNames, ordinary: OrdinaryWords) -> None:
        self._names, self._ordinary, self._random = names, ordinary, random.Random(0)

    def _one_of(self, choices: str) -> str:
        return self._random.choice(choices.split())

    def _happens(self, probability: float) -> bool:
        return self._random.random() < probability

    def _address(self) -> str:
        parts = (
            "".join(self._random.choices("abcdeghilmnorstu", k=self._random.randint(3, 8))) for _ in "ab"
        )
        return self._one_of(_ADDRESSES).format(*parts)

    def _label_for(self, word: str, following: str, own: str) -> str:
        """That of the name to put in a word's place, if any."""
        if own:
            return own if len(word) > 1 and self._happens(0.8) else ""
        return PERSON if word in _PRONOUNS and following not in "们們" and self._happens(0.3) else ""

    def tagged_copy(self, labelled: Labelled, tag_set: str) -> Pairs:
        """With other names and other words, and now and then written as in a chat."""
        noun, verb, adjective, emoji, sign, address, latin = _TAGS[tag_set].split()
        names = {(start, end): label for start, end, label in labelled.entities if label in (PERSON, LOC)}
        classes, drops_pauses = {noun: "n", verb: "v", adjective: "a"}, self._happens(0.15)
        copy: Pairs = []
        for start, end, tag in getattr(labelled, tag_set):
            word = labelled.text[start:end]
            if label := self._label_for(
                word, labelled.text[end : end + 1] or " ", names.get((start, end), "")
            ):
                copy.append((self._names.draw(label), _NAME_TAGS[tag_set][label]))
            elif tag == noun and self._happens(0.02):
                copy.append(
                    (self._address(), address) if self._happens(0.4) else (self._one_of(_LATIN), latin)
                )
            elif tag in (noun, verb) and len(word) <= 2 and word not in _GRAMMATICAL and self._happens(0.15):
                copy.append((self._ordinary.draw(f"either{len(word)}", self._random), tag))
            elif (
                tag in classes
                and len(word) == 2
                and word not in _GRAMMATICAL
                and self._happens(0.2 if tag == noun else 0.1)
            ):
                copy.append((self._ordinary.draw(classes[tag], self._random), tag))
            elif word in _PAUSES and self._happens(0.06):
                copy.append(
                    (self._one_of(_EMOJI), emoji) if self._happens(0.6) else (self._one_of(_MARKS), sign)
                )
            elif word not in _PAUSES or not drops_pauses:
                copy.append((word, tag))
        if self._happens(0.03):
            odd = ((self._one_of(_EMOJI), emoji), (self._one_of(_SYMBOLS), sign), (self._address(), address))
            copy.insert(self._random.randint(0, len(copy)), self._random.choice(odd))
        return copy

    def entity_copy(self, labelled: Labelled) -> Example:
        """With other names and dates, and with ordinary words that might be taken for names."""
        drops_pauses, pieces = self._happens(0.15), []
        starts = {start: (end, label) for start, end, label in labelled.entities}
        words = {start: (end, tag) for start, end, tag in labelled.treebank}
        at, text = 0, labelled.text
        while at < len(text):
            (end, tag), own = words.get(at, (at + 1, "")), ""
            if at in starts:
                end, own = starts[at]
                own = own or _UNSURE
            elif inner := [start for start in starts if at < start < end]:
                end, tag = min(inner), ""
            piece = text[at:end]
            if own != _UNSURE and (label := self._label_for(piece, text[end : end + 1] or " ", own)):
                pieces += self._names.mention(label)
            elif piece in _PAUSES and drops_pauses:
                pieces.append((self._one_of(_EMOJI) if self._happens(0.2) else "", ""))
            else:
                pieces.append((piece if own or len(piece) != 2 else self._no_name_like(piece, tag), own))
            at = end
        return _joined(pieces)

    def _no_name_like(self, word: str, tag: str) -> str:
        if tag == "NN" and self._happens(0.01):
            return self._one_of(_LATIN) if self._happens(0.5) else self._address()
        word_class = {"NN": "n", "VA": "a", "VV": "i"}.get(tag)
        is_replaced = word_class and self._happens(0.03 if word_class == "i" else 0.15)
        return self._ordinary.draw(word_class, self._random) if word_class and is_replaced else word

    def loose_words(self) -> Example:
        """Names and ordinary words with no grammar between them, as in a table, a headline or a query."""
        pieces = []
        for _ in range(self._random.randint(1, 5)):
            if self._happens(0.4):
                label = self._random.choice((LOC, LOC, PERSON, ORG))
                pieces.append((self._names.draw(label), label))
            pieces.append((self._ordinary.draw(self._random.choice("nnnva"), self._random), ""))
            pieces.append((self._random.choice(("", "", "", "，", "、", "：", "/", "12", "℃", "#", "@")), ""))
        return _joined(pieces)


def _joined(pieces: Sequence[tuple[str, str]]) -> Example:
    spans, start = [], 0
    for piece, label in pieces:
        if label:
            spans.append((start, start + len(piece), DOUBTFUL if label == _UNSURE else label))
        start += len(piece)
    return "".join(piece for piece, _ in pieces), spans
