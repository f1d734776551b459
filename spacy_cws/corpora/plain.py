"""Corpora with a sentence a line and no tags, whose words are parted by spaces, slashes or bars."""

import re
from collections.abc import Callable, Iterable, Iterator

from spacy_cws.corpora.clues import mostly, with_head
from spacy_cws.corpora.parts import Lines
from spacy_cws.corpora.sentence import Sentence

PARAGRAPH_ID = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}(?:/m)?")  # People's Daily
_COMPOUND_END = re.compile(r"(.+?)((?:\]/?(?:n[a-z]{0,3}|[ijl]))+)")
_BARE_COMPOUND_END = re.compile(r"([^\[]+?)((?:\](?:/?[a-z]{1,4})?)+)")
_MARKS = "/|／｜"

Splitter = Callable[[str], list[str]]


def read_lines(file: Lines) -> Iterator[Sentence]:
    origin = f"{file.name}, line"
    return (Sentence(origin, number, line.split()) for number, line in enumerate(file.lines, 1))


def read_plain(file: Lines) -> Iterator[Sentence]:
    """Without People's Daily's paragraph numbers and brackets."""
    origin, other_fields = f"{file.name}, line", tuple(Sentence._field_defaults.values())
    for number, line in enumerate(file.lines, 1):
        words = line.split()
        has_id = "-" in line and bool(PARAGRAPH_ID.fullmatch(words[0]))
        if has_id:
            del words[0]
        if "]" in line:
            words = _without_brackets(words, has_id)
        # Sentence(origin, number, words), without the call that would slow a large corpus by a tenth.
        yield tuple.__new__(Sentence, (origin, number, words) + other_fields)


def _without_brackets(words: list[str], is_peoples_daily: bool) -> list[str]:
    """People's Daily puts a name of several words in brackets: [中央 电台]nt. Other brackets stay."""
    words, opened = list(words), []
    for index, word in enumerate(words):
        if word.startswith("[") and word.strip("["):
            opened += [index] * (len(word) - len(word.lstrip("[")))
        end = _COMPOUND_END.fullmatch(word) or is_peoples_daily and _BARE_COMPOUND_END.fullmatch(word)
        if end and (closed := end[2].count("]")) <= len(opened):
            words[index] = end[1]
            for _ in range(closed):
                start = opened.pop()
                words[start] = words[start][1:]
        elif word.endswith("]") and opened:
            opened.pop()
    return [word for word in words if word]


def split_at_marks(sentences: Iterable[Sentence]) -> Iterable[Sentence]:
    """If most sentences have a mark between every two words, split them there. Else they stay as they are."""
    head, sentences = with_head(sentences)
    lines = [" ".join(sentence.tokens) for sentence in head if not sentence.tags]
    for mark in _MARKS:
        if any(mark in line for line in lines) and (split := _splitter(lines, mark)):
            return (each._replace(tokens=split(" ".join(each.tokens))) for each in sentences)
    return sentences


def _splitter(lines: list[str], mark: str) -> Splitter | None:
    def has_lone_marks(line: str) -> bool:  # 我们 / 喜欢
        tokens = line.split()
        return 2 * tokens.count(mark) >= len(tokens) - 1 - len(tokens) // 8 and mark in tokens

    def has_marks_after(line: str) -> bool:  # 我们/ 喜欢
        return mostly(line.split()[:-1], lambda token: token.endswith(mark) and token != mark, 0.7)

    def has_only_marks(line: str) -> bool:  # 我们/喜欢
        return not line.isascii() and line.count(mark) >= 2 * len(line.split())

    escaped = re.escape(mark)
    # In each form the mark itself may be a word, between two others that part the words.
    lone = re.compile(rf"(\S+)(?:\s+{escaped}(?!\S))?")
    glued = re.compile(rf"([^\s{escaped}]+|(?<={escaped}){escaped}(?={escaped}))(?:{escaped})?")
    several_words = [line for line in lines if len(line.split()) > 1]
    if len(several_words) >= len(lines) / 4:
        if mostly(several_words, has_lone_marks, 0.8):
            return lone.findall
        if mostly(several_words, has_marks_after, 0.8):
            return lambda line: [word for token in line.split() if (word := token.removesuffix(mark))]
    is_everywhere = mostly(lines, lambda line: mark in line, 0.7)
    return glued.findall if is_everywhere and mostly(lines, has_only_marks, 0.4) else None
