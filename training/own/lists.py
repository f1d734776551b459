"""The lists of names, of words with their tags, and of the parts from which names are made up."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spacy_cws.errors import InputError
from spacy_cws.files.reading import read_lines
from spacy_cws.tagging.tag_sets import JIEBA, TREEBANK
from training.embedded.script import ALL_HAN, simplified

OWN = Path(__file__).parent
# The entity label of each kind of name. A product is a proper noun, but no entity.
LABELS = {
    **dict.fromkeys(("FIRM", "SHOP", "BODY", "SCHOOL", "PRESS", "TEAM"), "ORG"),
    **dict.fromkeys(("DATE", "DAY", "FEAST"), "DATE"),
    **{"PER": "PERSON", "LOC": "LOC", "PRODUCT": ""},
}
_HEADING = re.compile(r"\[(.+)\]")
_DEPENDS_ON_CONTEXT = "?"
# A name that ends with one of these, or with a trade, is several words.
_COMMON_ENDINGS = """
    公司 中国 大学 学院 中学 附中 医院 日报 时报 晚报 晨报 商报 早报 周刊 新闻 财经 卫视 视频 音乐 商城
    电影 酒店 超市 百货 快递 速运 咖啡 啤酒 手机 电信 移动 机场 车站 南站 北站 东站 西站 新区 车队 指数
    """
_FIRST_PLACES = re.compile("中国|中华|中央|北京|上海|广州|广东|山东|江苏|浙江|天津|台湾|香港|美国|日本|德国")


class Name(NamedTuple):
    text: str
    kind: str
    is_certain: bool  # False if it is also an ordinary word, or a name of another kind


class Tags(NamedTuple):
    treebank: str
    jieba: str  # perhaps with a universal tag after a slash


def _sections(file: Path) -> Iterator[tuple[str, str]]:
    """Each entry, after the heading that it stands under."""
    heading = ""
    for line in map(str.strip, read_lines(file)):
        if match := _HEADING.fullmatch(line):
            heading = match[1]
        elif line and not line.startswith("#"):
            if not heading:
                raise InputError(f"{file} has entries before its first heading")
            yield from ((heading, entry.replace("_", " ")) for entry in line.split())


def name_key(text: str) -> str:
    return simplified(text).lower()


@functools.cache
def own_names() -> dict[str, Name]:
    """By `name_key`. Of a name in two lists, the first counts."""
    names: dict[str, Name] = {}
    for file in sorted((OWN / "names").glob("*.txt")):
        for kind, entry in _sections(file):
            if kind not in LABELS:
                raise InputError(f"{file} has the heading [{kind}], which is no kind of name")
            text = entry.removesuffix(_DEPENDS_ON_CONTEXT)
            names.setdefault(name_key(text), Name(text, kind, text == entry))
    return names


@functools.cache
def parts(heading: str) -> list[str]:
    """A part that is listed twice is drawn twice as often."""
    return [entry for own, entry in _sections(OWN / "parts.txt") if own == heading]


@functools.cache
def _common_ending() -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join([*_COMMON_ENDINGS.split(), *parts('trades')])})$")


def single_word_in(name: Name) -> str:
    """The name if it is one word, else its own part, as 恒瑞 is of 恒瑞医药. "" if it has none."""
    if not ALL_HAN.fullmatch(name.text):
        return ""
    if len(name.text) <= 3 or name.kind == "PER":
        return name.text
    if name.kind not in ("FIRM", "TEAM", "PRODUCT") or _FIRST_PLACES.match(name.text):
        return ""
    stem = _common_ending().sub("", name.text)
    return stem if 1 < len(stem) <= 5 else ""


def _tags_in(heading: str, file: Path) -> tuple[Tags, ...]:
    pairs = [pair.split() for pair in heading.split(",")]
    if not all(len(p) == 2 and p[0] in TREEBANK and p[1].partition("/")[0] in JIEBA for p in pairs):
        raise InputError(f"{file} has the heading [{heading}], which is no list of pairs such as NN n")
    return tuple(Tags(*pair) for pair in pairs)


class Word(NamedTuple):
    tags: tuple[Tags, ...]  # the usual pair is first
    is_certain: bool  # False if its characters often meet by accident


@functools.cache
def own_words(list_name: str) -> dict[str, Word]:
    """`recent`, `terms` or `conventions`, by the words' folded spelling."""
    file, words = OWN / f"words/{list_name}.txt", dict[str, Word]()
    for heading, entry in _sections(file):
        text = entry.removesuffix(_DEPENDS_ON_CONTEXT)
        words.setdefault(simplified(text), Word(_tags_in(heading, file), text == entry))
    return words


@functools.cache
def false_words() -> dict[str, list[int]]:
    """Strings that the teachers take for a word, with the lengths of the words that they really are."""
    entries = (entry.split("|") for _, entry in _sections(OWN / "words/false.txt"))
    return {simplified("".join(words)): list(map(len, words)) for words in entries}
