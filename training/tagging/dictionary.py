"""What the open word lists and our own say of a word's part of speech, and of what it names."""

import collections
import dataclasses
import re
from pathlib import Path

from spacy_cws.files.reading import read_lines
from training.embedded.script import ALL_HAN, simplified
from training.embedded.word_lists import counted_words, drug_names, jieba_file
from training.own.lists import LABELS, Name, own_names, own_words, parts, single_word_in

_CEDICT_LINE = re.compile(r"(\S+) (\S+) \[(.*?)\] /(.*)/")
_ASIDES = re.compile(r"^(?:\([^)]*\) *)+")
_NO_SENSE = re.compile(r"(?:old |erhua )?variant of|see |also written|also pr\.|Taiwan pr\.|used in|CL:")
# The first pattern that fits the glosses of a word with a capital says what it names.
_NAMED = {
    "surname": r"^(?:two-character )?surname",
    "place": r"^[^/(]*\b(?:[Cc]ounty|[Dd]istrict|[Cc]ity|[Pp]rovince|[Pp]refecture|[Tt]own(?:ship)?"
    r"|[Cc]apital|River|Mountains?|Mt|Mount|Lake|[Ii]slands?|Sea|Bay|Gulf|Strait|Desert|Peninsula"
    r"|Airport|Temple|US state|[Bb]anner)\b",
    "person": r"^[^/]*\((?:c\. )?\d{2,4}(?: BC)?[-–]|^[^/]*\((?:person )?name\)"
    r"|\b(?:[Ee]mperor|poet|general|writer)\b",
    "organisation": r"\b(?:[Uu]niversity|[Cc]ompany|Corporation|Inc|Ltd|Bank|Ministry|Party|Association"
    r"|Agency|Committee|Commission|Council|Organization|Airlines|Group|Institute|Academy|Bureau"
    r"|Congress|Conference|Administration|manufacturer|brand|chain|team|[Cc]lub)\b",
    "culture": r"^[^/]*\b(?:[Ll]anguages?|[Dd]ynast(?:y|ies)|Festival|Day|people|person|ethnic|\w+ism"
    r"|novel|War)\b",
}
_ADJECTIVE_TAGS = ("a", "ad", "an", "z")
_TRUSTED_TAGS = (*_ADJECTIVE_TAGS, "n", "d", "vn", "c", "r")  # jieba guessed many of its other tags
_TERM_LISTS = {"animal": "thing", "food": "thing", "medical": "thing", "chengyu": "idiom"}
_NAMED_BY_LABEL = {"PERSON": "person", "LOC": "place", "ORG": "organisation", "": "proper"}
_WELL_KNOWN = 30  # documents that name a person of THUOCL's list
_PLACE_ENDING = re.compile("(?:省|市|县|区|自治州)$")


@dataclasses.dataclass
class Known:
    jieba_tag: str = ""
    jieba_count: int = 0
    senses: set[str] = dataclasses.field(default_factory=set)  # in CC-CEDICT: verb, noun, adjective...
    named: str = ""  # a key of _NAMED, or "proper", if CC-CEDICT spells it with a capital
    listed_as: str = ""  # in the other lists: thing, idiom, place, person or foreign
    everyday_count: int = 0  # in the list of a keyboard for telephones
    own: Name | None = None  # in our lists of names

    @property
    def is_ordinary(self) -> bool:
        """Whether CC-CEDICT has it as a word that is no name."""
        return bool(self.senses)


Dictionary = dict[str, Known]


def _sense(gloss: str) -> str:
    bare = _ASIDES.sub("", gloss)
    if bare.startswith("to "):
        return "verb"
    return "adverb" if re.fullmatch(r"\w{4,}ly", bare) else "other"


def _add_adjectives(dictionary: Dictionary, glosses_of: dict[str, set[str]]) -> None:
    """CC-CEDICT marks none. A gloss is an adjective if jieba lists most other words that have it as such."""
    votes: dict[str, list[int]] = collections.defaultdict(lambda: [0, 0])
    for word, glosses in glosses_of.items():
        if (tag := dictionary[word].jieba_tag) in _TRUSTED_TAGS:
            for gloss in glosses:
                votes[gloss][tag in _ADJECTIVE_TAGS] += 1
    for word, glosses in glosses_of.items():
        others, adjectives = (sum(votes[gloss][k] for gloss in glosses) for k in (0, 1))
        if adjectives > others:
            dictionary[word].senses.add("adjective")


def _add_cedict(dictionary: Dictionary, file: Path) -> None:
    glosses_of: dict[str, set[str]] = collections.defaultdict(set)
    for match in filter(None, map(_CEDICT_LINE.match, read_lines(file))):
        _, word, pinyin, glosses = match.groups()
        known = dictionary[simplified(word)]
        if pinyin[:1].isupper():
            kinds = (kind for kind, pattern in _NAMED.items() if re.search(pattern, glosses))
            known.named = known.named or next(kinds, "proper")
        else:
            known.senses.update(_sense(gloss) for gloss in glosses.split("/") if not _NO_SENSE.match(gloss))
            known.senses.update(["noun"] if "CL:" in glosses else [])
            parts = (_ASIDES.sub("", part) for part in re.split("/|; | and ", glosses))
            glosses_of[simplified(word)].update(part for part in parts if part.isalpha())
    _add_adjectives(dictionary, glosses_of)


def _add_own(dictionary: Dictionary) -> None:
    names = dict(own_names())
    for name in own_names().values():
        if (word := simplified(single_word_in(name))) and word not in dictionary:
            names.setdefault(word, name._replace(text=word))
    for given in parts("latin_given_names"):
        names.setdefault(given.lower(), Name(given, "PER", True))
    for word, name in names.items():
        known = dictionary[word]
        known.own = name
        if name.is_certain:
            known.named, known.senses = _NAMED_BY_LABEL[LABELS[name.kind]], set()
    for word, entry in (own_words("terms") | own_words("recent")).items():
        known = dictionary[word]
        if not known.is_ordinary and not known.own:
            known.jieba_tag, known.named, known.senses = entry.tags[0].jieba, "", {"other"}


def read_dictionary(data: Path) -> Dictionary:
    """By the words' folded spelling."""
    dictionary: Dictionary = collections.defaultdict(Known)
    for word, count, tag in map(str.split, read_lines(jieba_file())):
        known = dictionary[simplified(word)]
        if int(count) > known.jieba_count:
            known.jieba_tag, known.jieba_count = tag, int(count)
    _add_cedict(dictionary, data / "words/cc-cedict.txt.gz")
    for word, frequency in counted_words(data / "words/android_pinyin.txt.gz"):
        dictionary[word].everyday_count = frequency
    for word, frequency in counted_words(data / "words/zhwiki_foreign_name_parts.txt.gz"):
        if len(word) > 1 and (frequency > 1 or word in dictionary):
            dictionary[word].listed_as = "foreign"
    for name, kind in _TERM_LISTS.items():
        for word, frequency in counted_words(data / f"words/thuocl_{name}.txt.gz"):
            if word in dictionary or (frequency and len(word) <= 4):
                dictionary[word].listed_as = kind
    for word, _ in counted_words(data / "words/admin_divisions.txt.gz"):
        if (stem := _PLACE_ENDING.sub("", word)) != word and len(word) <= 5:
            for name in (word, stem) if len(stem) > 1 else (word,):
                known = dictionary[name]
                known.listed_as = "place"
                known.named = "place" if known.named == "culture" else known.named  # as for a former capital
    for word, frequency in counted_words(data / "words/names_thuocl_people.txt.gz"):
        if frequency >= _WELL_KNOWN and len(word) > 2 and not dictionary[word].is_ordinary:
            dictionary[word].listed_as = dictionary[word].listed_as or "person"
    for word in sorted(drug_names(data)):
        dictionary[word].listed_as, dictionary[word].jieba_tag = "thing", "n"
    _add_own(dictionary)
    return {
        word: known
        for word, known in dictionary.items()
        if ALL_HAN.fullmatch(word) or (known.own and " " not in word)
    }
