"""One line of a word list: ours, jieba's, pkuseg's, HanLP's or Sogou's."""

import re

from spacy_cws.files.headers import INVISIBLE
from spacy_cws.text.entries import PATTERN_PREFIX
from spacy_cws.text.han import HAN_RANGES

Fields = tuple[str, int | None, str]  # an entry, its count if it has one, and its tag

_JIEBA_TAGS = frozenset(
    "a ad ag an b c d df dg e eng f g h i j k l m mg mq n ng nr nrfg nrt ns nt nw nx nz o p q r rg "  # noqa: SIM905
    "rr rz s t tg u ud ug uj ul uv uz v vd vg vi vn vq w x xc y z zg PER LOC ORG TIME".split()
)
KNOWN_TAGS = _JIEBA_TAGS | frozenset(  # with HanLP's
    "al bg bl cc dl gb gbc gc gg gi gm gp nb nba nbc nbp nf nh nhd nhm ni nic nis nit nl nm nmc nn "  # noqa: SIM905
    "nnd nnt nr1 nr2 nrf nrj nsf ntc ntcb ntcf ntch nth nto nts ntu pba pbei qg qt qv ry rys ryt ryv "
    "rzs rzt rzv ude1 ude2 ude3 udeng udh uguo ule ulian uls usuo uyy uzhe uzhi vf vl vshi vx vyou "
    "xu xx yg".split()
)
# The treebank's tags of open classes, the universal ones, and the labels of entities.
_CAPITAL_TAGS = frozenset(
    "AD CD IJ JJ NN NR NT OD PN VA VV ADJ ADV INTJ NOUN NUM PRON PROPN VERB PERSON DATE".split()  # noqa: SIM905
)
# "# 5 x" is the entry # with a count and a tag, and "//example.com" is an address.
_COMMENT = re.compile(rf"\s*(?:(?:#+|//+)\s+(?![0-9]+(?:\s+[A-Za-z]+)?\s*$)\S|//[{HAN_RANGES}]|```\w*\s*$)")
# Neither "Symphony #5" nor "关注 #话题#" holds a comment.
_LATE_COMMENT = re.compile(rf"(?<!\s)\s+(?:(?:#+|//)\s.*|//[{HAN_RANGES}].*|#[{HAN_RANGES}][^#]*)$")
_INVISIBLE_EDGE = re.compile(rf"(?<!\S)[{INVISIBLE}]+|(?<![{INVISIBLE}])[{INVISIBLE}]+(?!\S)")
_PROTECTED = re.compile(r"[^\t]+\t[0-9]*")
_TAGS_AND_COUNTS = re.compile(r"(\S+)((?:\s+[A-Za-z][A-Za-z0-9_]*\s+[0-9]+)+)")
_PINYIN = r"(?P<pinyin>'?[a-z]+(?:'[a-z]+)*)"
_WORD = r"(?P<word>[^\sa-z']\S*)"
_WITH_PINYIN = [
    re.compile(rf"{first}\s+{second}(?:\s+(?P<count>[0-9]+))?")
    for first, second in ((_PINYIN, _WORD), (_WORD, _PINYIN))
]


def _is_count(field: str) -> bool:
    return field.isascii() and field.isdigit()


def _as_count(digits: str | None) -> int | None:
    return int(digits[:18]) if digits else None


def is_protected(line: str) -> bool:
    """Whether a tab ends the entry, so that it is meant as it stands."""
    return "\t" in line and bool(_PROTECTED.fullmatch(line))


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and not is_protected(line)


def _is_tag(last: str, word: str, has_count: bool) -> bool:
    """Upper-case letters are a tag only after a Chinese word, since "5G NR" and "Mate 60 RS" are names."""
    is_letters, may_have_capitals = last.isascii() and last.isalpha(), not word[-1].isascii()
    if last in _JIEBA_TAGS or (may_have_capitals and last in _CAPITAL_TAGS):
        return True
    return has_count and is_letters and (last.islower() or (may_have_capitals and last.isupper()))


def split_fields(line: str) -> Fields:
    """The entry, its count if it has one, and its tag."""
    entry, tab, rest = line.lstrip().partition("\t")
    if tab:
        fields = rest.split()
        count = fields.pop(0) if fields and _is_count(fields[0]) else ""
        return entry.rstrip(), _as_count(count), fields[0] if fields else ""
    entry, count, tag = entry.rstrip(), "", ""
    fields = entry.rsplit(None, 2)
    if len(fields) > 1 and not entry.startswith(PATTERN_PREFIX):
        last, has_count = fields[-1], len(fields) == 3 and _is_count(fields[1])
        if _is_tag(last, fields[-2 - has_count], has_count):
            entry, tag = entry.rsplit(None, 1)
            fields = entry.rsplit(None, 1)
        if len(fields) > 1 and _is_count(fields[-1]):
            entry, count = entry.rsplit(None, 1)
    return entry, _as_count(count), tag


def read_line(line: str, is_hanlp_file: bool = False) -> Fields:
    """Like `split_fields`, for comments and the other programs' forms too. A comment has no entry."""
    parts = line.split()
    if 1 < len(parts) < 4 and parts[0].isalpha() and _is_count(parts[1]):  # the commonest form, quickly
        if len(parts) == 2 and line[len(parts[0])] in " \t" and not line.endswith("\t"):
            return parts[0], _as_count(parts[1]), ""
        if parts[-1] in _JIEBA_TAGS and line.count("\t") != 1 and not line.endswith("\t"):
            return parts[0], _as_count(parts[1]), parts[2]
    if line.lstrip().startswith(PATTERN_PREFIX):
        return split_fields(line)
    if not line.endswith("\t"):
        line = _INVISIBLE_EDGE.sub("", line)
    if ("#" in line or "//" in line or "```" in line) and not is_protected(line):
        if is_comment(line):
            return "", None, ""
        line = _LATE_COMMENT.sub("", line.lstrip())
    if len(parts) > 1 and (fields := _with_pinyin(line) or hanlp_fields(line, is_hanlp_file)):
        return fields
    return split_fields(line)


def hanlp_fields(line: str, is_hanlp_file: bool = False) -> Fields | None:
    """Of `word tag count`, perhaps with more tags and counts. The counts add up."""
    found = _TAGS_AND_COUNTS.fullmatch(line.strip())
    if not found or "\t" in line and "\t" not in line.lstrip()[len(found[1]) :][:2]:
        return None
    word, rest = found[1], found[2].split()
    tags = rest[::2]
    # "华为 mate 60" and "Vitamin c 100" are a name and its count, unless the file says otherwise.
    is_plain_to_see = KNOWN_TAGS.issuperset(tags) and (not word.isascii() or len(tags[0]) > 1 or tags[1:])
    if is_hanlp_file or is_plain_to_see or "\t" in line:
        return word, sum(int(count[:18]) for count in rest[1::2]), tags[0]
    return None


def _with_pinyin(line: str) -> Fields | None:
    """Of an input method's export, which has a syllable for each character."""
    for form in _WITH_PINYIN if "'" in line else ():
        if (found := form.fullmatch(line.strip())) and not found["word"].isascii():
            pinyin = found["pinyin"]
            if pinyin.startswith("'") or pinyin.count("'") + 1 == len(found["word"]) > 1:
                return found["word"], _as_count(found["count"]), ""
    return None
