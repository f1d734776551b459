"""Copies of labelled sentences that show what the open text has too little of.

A copy keeps its sentence's labels, so it needs no teacher.
"""

import collections
import random
from collections.abc import Sequence

from spacy_cws.learn.tagging.entities import DOUBTFUL, Example
from training.embedded.inventions import Urn
from training.own.lists import own_words
from training.tagging.conventions import LOC, ORG, PERSON
from training.tagging.dictionary import Dictionary, Known
from training.tagging.drawing import Chance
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
PAUSES = frozenset("，。！？、；")
_EMOJI = "😀 😂 😂😂 🙂 😭 👍 👍🏽 ❤️ 🎉 🙏 🔥 ✨ 🌹 😅 🤣 💪 🐶 🍎 ☀️ 🇨🇳 👨‍👩‍👧 ⭐ ✅"
_SYMBOLS = "+ = $ € £ ¥ ° × ÷ © → & % # @"
_MARKS = "…… —— ... ~ ～ ! ? , . ; 【 】 [ ] 〈 〉 「 」 * | · • _"
_LATIN = (
    "app offer bug email demo café vlog PPT CEO iPhone GPU Wi-Fi MP3 naïve logo KPI deadline OK AI API PDF "
    "DIY GDP IPO USB LED CT DNA KTV ETF SUV HR IT IP PK MV TV cm kg party style team meeting case link "
    "Happy Good Love Hello Thanks Pro Max Plus Mini Air Ultra Note Live Top Day Show Style Club Music New"
)
_FACES = "(^_^) (≧▽≦) (T_T) ^_^ O(∩_∩)O (*^▽^*) ╮(╯▽╰)╭ (๑´ڡ`๑) ヾ(•ω•`)o (｡･ω･｡)ﾉ♡ ٩(ˊᗜˋ*)و orz XD"
_CHATTY = "哒滴咯啦哟呐呗捏噢嘛呀咩丶酱控癌"
_STICKERS = "哈哈 嘻嘻 泪 心 爱你 赞 鼓掌 捂脸 偷笑 微笑 衰 汗 抓狂 威武 花心 害羞 馋嘴 酷 兔子 熊猫 玫瑰"
_ADDRESSES = "https://{0}.com/{1} http://www.{0}.org www.{0}.cn {1}@{0}.com {0}.com https://{0}.net/{1}?id=7"
_NAME_TAGS = {
    "treebank": dict.fromkeys((PERSON, LOC, ORG), "NR"),
    "jieba": {PERSON: "nr", LOC: "ns", ORG: "nt"},
}
# A firm can stand where one of these words starts a noun phrase, and takes its place so often.
_FOR_A_FIRM = dict.fromkeys(("公司", "企业", "银行", "政府", "学校", "医院", "单位", "厂商", "工厂"), 0.4)
_FOR_A_FIRM |= dict.fromkeys(("它", "他们", "他們", "我们", "我們"), 0.15)
_BEFORE_A_FIRM = ("PU", "P", "CC", "VV", "VC", "AD", "NT")
_DRAWN_TAGS = ("n", "v", "a", "i")
_RECENT_WEIGHT = 12.0  # about that of the commonest words
# For each tag set: the tags of a noun, a verb, an adjective, an emoji, a sign, an address and a Latin word.
_TAGS = {"treebank": "NN VV VA EM PU URL NN", "jieba": "n v a x x eng eng"}


def _classes_of(word: str, known: Known) -> list[str]:
    """n, v, a and i are nouns, verbs, adjectives and idioms. `either` may be a noun or a verb."""
    senses, tag = known.senses, known.jieba_tag
    if known.named not in ("", "surname") or len(word) > 4 or known.own:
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
        for word, entry in own_words("recent").items():
            if entry.tags[0].jieba in _DRAWN_TAGS:
                weights[entry.tags[0].jieba][word] = _RECENT_WEIGHT
        self._urns = {word_class: Urn(own) for word_class, own in weights.items()}

    def draw(self, word_class: str, generator: random.Random) -> str:
        return self._urns.get(word_class, self._urns["n"]).draw(generator)


class Generator:
    def __init__(self, names: DrawnNames, ordinary: OrdinaryWords) -> None:
        self._names, self._ordinary, self._chance = names, ordinary, Chance()

    def _address(self) -> str:
        parts = (
            "".join(self._chance.choices("abcdeghilmnorstu", k=self._chance.randint(3, 8))) for _ in "ab"
        )
        return self._chance.one_of(_ADDRESSES).format(*parts)

    def _label_for(self, word: str, following: str, own: str) -> str:
        """That of the name to put in a word's place, if any."""
        if own:
            return own if len(word) > 1 and self._chance.happens(0.8) else ""
        return PERSON if word in _PRONOUNS and following not in "们們" and self._chance.happens(0.3) else ""

    def tagged_copy(self, labelled: Labelled, tag_set: str) -> Pairs:
        """With other names and other words, and now and then written as in a chat."""
        noun, verb, adjective, emoji, sign, address, latin = _TAGS[tag_set].split()
        names = {(start, end): label for start, end, label in labelled.entities if label in (PERSON, LOC)}
        classes, drops_pauses = {noun: "n", verb: "v", adjective: "a"}, self._chance.happens(0.15)
        copy: Pairs = []
        for start, end, tag in getattr(labelled, tag_set):
            word = labelled.text[start:end]
            if label := self._label_for(
                word, labelled.text[end : end + 1] or " ", names.get((start, end), "")
            ):
                copy.append((self._names.draw(label), _NAME_TAGS[tag_set][label]))
            elif tag == noun and self._chance.happens(0.02):
                copy.append(
                    (self._address(), address)
                    if self._chance.happens(0.4)
                    else (self._chance.one_of(_LATIN), latin)
                )
            elif (
                tag in (noun, verb)
                and len(word) <= 2
                and word not in _GRAMMATICAL
                and self._chance.happens(0.15)
            ):
                copy.append((self._ordinary.draw(f"either{len(word)}", self._chance), tag))
            elif (
                tag in classes
                and len(word) == 2
                and word not in _GRAMMATICAL
                and self._chance.happens(0.2 if tag == noun else 0.1)
            ):
                copy.append((self._ordinary.draw(classes[tag], self._chance), tag))
            elif word in PAUSES and self._chance.happens(0.06):
                copy.append(
                    (self._chance.one_of(_EMOJI), emoji)
                    if self._chance.happens(0.6)
                    else (self._chance.one_of(_MARKS), sign)
                )
            elif word not in PAUSES or not drops_pauses:
                copy.append((word, tag))
        if self._chance.happens(0.03):
            odd = (
                (self._chance.one_of(_EMOJI), emoji),
                (self._chance.one_of(_SYMBOLS), sign),
                (self._address(), address),
            )
            copy.insert(self._chance.randint(0, len(copy)), self._chance.choice(odd))
        return copy

    def entity_copy(self, labelled: Labelled) -> Example:
        """With other names and dates, and with ordinary words that might be taken for names."""
        drops_pauses, pieces = self._chance.happens(0.2), []
        starts = {start: (end, label) for start, end, label in labelled.entities}
        words = {start: (end, tag) for start, end, tag in labelled.treebank}
        at, text, previous = 0, labelled.text, "PU"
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
            elif not own and previous in _BEFORE_A_FIRM and self._chance.happens(_FOR_A_FIRM.get(piece, 0)):
                pieces.append((self._names.bodies.draw("FIRM"), ORG))
            elif piece in PAUSES and drops_pauses:
                pieces.append((self._in_place_of_a_pause(), ""))
            else:
                pieces.append((piece if own or len(piece) != 2 else self._no_name_like(piece, tag), own))
            at, previous = end, tag
        return joined_pieces(pieces)

    def _in_place_of_a_pause(self) -> str:
        chance = self._chance
        if chance.happens(0.75):
            return chance.choice(("", "", "", " "))
        laughter = chance.choice("哈哈哈呵嘿啊呜嘻") * chance.randint(2, 7)
        stickers = f"[{chance.one_of(_STICKERS)}]" * chance.randint(1, 2)
        return chance.choice(
            (chance.one_of(_EMOJI), chance.one_of(_FACES), laughter, stickers, "~", "。。。")
        )

    def _no_name_like(self, word: str, tag: str) -> str:
        if tag == "NN" and self._chance.happens(0.01):
            return self._chance.one_of(_LATIN) if self._chance.happens(0.5) else self._address()
        word_class = {"NN": "n", "VA": "a", "VV": "i"}.get(tag)
        is_replaced = word_class and self._chance.happens(0.03 if word_class == "i" else 0.15)
        return self._ordinary.draw(word_class, self._chance) if word_class and is_replaced else word

    def loose_words(self) -> Example:
        """Names and ordinary words with no grammar between them, as in a table, a headline or a query."""
        pieces = []
        for _ in range(self._chance.randint(1, 5)):
            if self._chance.happens(0.4):
                label = self._chance.choice((LOC, LOC, PERSON, ORG))
                pieces.append((self._names.draw(label), label))
            pieces.append((self._ordinary.draw(self._chance.choice("nnnva"), self._chance), ""))
            pieces.append(
                (self._chance.choice(("", "", "", "，", "、", "：", "/", "12", "℃", "#", "@", " ", " ")), "")
            )
        return joined_pieces(pieces)

    def chatter(self) -> Example:
        """Odd strings that are no names, as in a post: doubled characters, stray ones, run-on English."""
        chance, pieces = self._chance, []
        for _ in range(chance.randint(2, 5)):
            word = self._ordinary.draw(chance.choice("nva"), chance)
            english = "".join(chance.one_of(_LATIN).lower() for _ in range(chance.randint(1, 6))).capitalize()
            odd = (word, word, word + word[-1], word + chance.choice(_CHATTY), word[-1], english)
            pieces += [chance.choice(odd), self._in_place_of_a_pause()]
        return chance.choice(("{}", "{}", "#{}#", "【{}】")).format("".join(pieces)), []

    def list_of_names(self) -> Example:
        """Of one label, with nothing but the same mark or gap between them."""
        label, between = (
            self._chance.choice((PERSON, PERSON, LOC, ORG)),
            self._chance.choice("   　、，/和与"),
        )

        def draw() -> str:
            if label != PERSON:
                return self._names.draw(label)
            return self._names.name_like_a_word() if self._chance.happens(0.1) else self._names.full_name()

        pieces = [
            piece for _ in range(self._chance.randint(2, 5)) for piece in ((between, ""), (draw(), label))
        ]
        return joined_pieces(pieces[1:])

    def spaced_copy(self, labelled: Labelled) -> Example:
        """With a blank between its words, so that a blank is not always inside a name."""
        entities, pieces, at = {start: (end, label) for start, end, label in labelled.entities}, [], 0
        for start, end, _ in labelled.treebank:
            if start >= at:
                at, label = entities.get(start, (end, ""))
                is_unsure = start in entities and not label
                if any(start < inner < at for inner in entities):
                    label, is_unsure = "", True
                pieces += [(labelled.text[start:at], _UNSURE if is_unsure else label), (" ", "")]
        return joined_pieces(pieces)


def joined_pieces(pieces: Sequence[tuple[str, str]]) -> Example:
    spans, start = [], 0
    for piece, label in pieces:
        if label:
            spans.append((start, start + len(piece), DOUBTFUL if label == _UNSURE else label))
        start += len(piece)
    return "".join(piece for piece, _ in pieces), spans
