"""The one form that every corpus is parsed into, and the forms of its three views."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
ENTITY_TAG = re.compile(r"[Oo]|([BIMELSUbimelsu])[-_](\S+)")  # IOB1, IOB2, BIOES, BMES or BILUO
POSITION_TAG = re.compile(r"[BMIES][1-3]?(?:[-_](\S+))?|[bmies]")  # of a character in its word: 音 B-NN


class EntitySpan(NamedTuple):
    start: int
    end: int
    label: str


class Sentence(NamedTuple):
    """All that a corpus says about one sentence. A column of tags is empty, or has a tag for each token."""

    origin: str  # what `number` counts, such as "gold.txt, line"
    number: int
    tokens: list[str]  # words or characters. Where there are tags, "" stands for whitespace
    text: str = ""  # if the corpus records it
    tags: Sequence[str] = ()
    universals: Sequence[str] = ()
    entity_tags: Sequence[str] = ()
    entities: Sequence[EntitySpan] = ()  # in `text`, if the corpus gives offsets
    lines: Sequence[int] = ()  # of the tokens, if each has its own
    may_lack_tags: bool = False  # whether the format has a way to say that a word is not annotated

    def place(self, token: int = 0) -> str:
        return f"{self.origin} {self.lines[token] if self.lines else self.number}"


class TaggedWord(NamedTuple):
    word: str
    tag: str  # "" for a word that a treebank leaves unannotated
    universal: str = ""  # "" unless the corpus has both kinds of tag


class TaggedSentence(NamedTuple):
    words: list[TaggedWord]
    text: str  # as a segmenter should see it
    line: int


class Annotated(NamedTuple):
    """A text with its entities."""

    text: str
    entities: list[EntitySpan]
    place: str  # the file and line, for messages


class SpacedWords(list[str]):
    """The words of a sentence whose corpus records spaces between some of its Latin words."""

    spaced: frozenset[int] = frozenset()  # indices of the words that such a space follows


def sentence_text(words: Sequence[str]) -> str:
    """A sentence as a segmenter should see it: no boundary shows but a recorded space between Latin words."""
    if isinstance(words, SpacedWords):
        return "".join(f"{word} " if index in words.spaced else word for index, word in enumerate(words))
    return "".join(words)


def with_spaces_of(words: list[str], text: str) -> list[str]:
    """`words`, remembering where their original `text` has a space between two Latin letters."""
    if " " not in text:
        return words
    spaced, position = set(), 0
    for index, word in enumerate(words):
        start = text.find(word, position)
        if start < 0 or text[position:start].strip():
            return words
        if index and start > position and _is_latin(words[index - 1][-1]) and _is_latin(word[0]):
            spaced.add(index - 1)
        position = start + len(word)
    if not spaced:
        return words
    sentence = SpacedWords(words)
    sentence.spaced = frozenset(spaced)
    return sentence


def _is_latin(char: str) -> bool:
    return "LATIN" in unicodedata.name(char, "")


def tag_or_blank(tag: str) -> str:
    """Treebanks write _ for a word that is not annotated."""
    return "" if tag == "_" else tag.strip()


def trimmed(entity: EntitySpan, text: str) -> EntitySpan | None:
    """Without the whitespace at its edges, or None if it has nothing else."""
    surface = text[entity.start : entity.end]
    if not (core := surface.strip()):
        return None
    start = entity.start + surface.index(core)
    return EntitySpan(start, start + len(core), entity.label)
