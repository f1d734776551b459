"""The characters that split words within a line: invisible ones, and spaces between Chinese characters."""

import re
from collections.abc import Iterator

# These are the insides of character classes.
HAN = "\u2e80-\u2fdf々〆〇\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
CHINESE_SIGNS = "、。〈-】〔-〟\ufe30-\ufe6b！-／：-＠［-｀｛-･"
SHARED_SIGNS = "“”‘’…—·"  # Latin text has these too
INVISIBLE = "\u00ad\u180e\u200b\u2060\ufeff"
_STEERING = "\u200c-\u200f"  # joiners and marks of direction, which emoji and other scripts need
_SPACES = " \u00a0\u2000-\u200a\u202f\u205f\u3000"

_CHINESE = HAN + CHINESE_SIGNS
_UNSEEN = f"[{INVISIBLE}{_STEERING}]*"
_GAP = f"{_UNSEEN}(?:[{_SPACES}]{_UNSEEN}){{1,3}}"  # a wider gap, like a tab, parts the cells of a table
_STRAY = re.compile(
    f"(?=[{_SPACES}{INVISIBLE}{_STEERING}])(?:"
    f"(?<=[{_CHINESE}]){_GAP}(?=[{_CHINESE}{SHARED_SIGNS}])"
    f"|(?<=[{SHARED_SIGNS}]){_GAP}(?=[{_CHINESE}])"
    f"|(?<=[{_CHINESE}!-~])[{INVISIBLE}{_STEERING}]+"
    f"|[{INVISIBLE}]+"
    f"|[{_STEERING}](?=[{_CHINESE}]))"
)
NUMERAL = "[〇零一二三四五六七八九十百千]"
DIVISION = rf"第(?:{NUMERAL}{{1,9}}|\d{{1,4}})(?:[编編篇章节節条條课課回卷]|部分)(?:之{NUMERAL})?"
_AFTER_DIVISION = re.compile(rf"^[{_SPACES}\t#]*{DIVISION}(?=[{_SPACES}])", re.MULTILINE)


def stray_spans(text: str) -> Iterator[tuple[int, int]]:
    """The space after the number of a chapter or an article, as in 第一章 总则, is meant, and stays."""
    meant = {found.end() for found in _AFTER_DIVISION.finditer(text)}
    return (found.span() for found in _STRAY.finditer(text) if found.start() not in meant)


def without_invisible(text: str) -> str:
    return re.sub(f"[{INVISIBLE}]", "", text)
