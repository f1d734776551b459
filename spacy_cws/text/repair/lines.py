"""The lines of a text that are not blank, and what their two ends look like."""

import re
from typing import NamedTuple

from spacy_cws.text.repair.strays import DIVISION, INVISIBLE, NUMERAL, without_invisible

STOPS = "。｡．.！!？?…；;：:"
CLOSERS = "”’」』）)】》\"'"
PAUSES = "，,、"

_LINE = re.compile("[^\n\r\v\f\x85\u2028\u2029]+")
_VISIBLE = re.compile(rf"[^\s{INVISIBLE}](?:.*[^\s{INVISIBLE}])?")
_ONE_BREAK = re.compile("\f?(?:\r\n|[\n\r\v\x85\u2028])?\f?")  # a new page is no new paragraph
_ITEM = re.compile(
    rf"[•●○■□◆◇▪►▶※★☆①-⒛㈠-㈩\uf000-\uf0ff]|[-*+>–·]\s|#+\s|\||```|{DIVISION}\s"
    rf"|(?:\d{{1,2}}|{NUMERAL}{{1,3}})(?:[、)）]|[.．](?!\d))|\d{{1,2}}(?:\.\d{{1,2}})+\s|[A-Za-z][.)]\s"
    rf"|[(（](?:\d{{1,2}}|{NUMERAL}{{1,3}}|[a-z])[)）]|\[\d{{1,3}}\]\s"
)
_ASIDE = re.compile(r"(?<=[。！？])(?:（[^（）]{1,20}）|\[\d{1,3}\])+$")  # as in 谢谢。（掌声）
_STANDS_ALONE = re.compile(r"#+\s|\||```|.*\t|[-=_*─]{4,}$")


class Line(NamedTuple):
    start: int  # these two take in the whitespace at the line's ends,
    end: int
    first: int  # and these two do not
    last: int
    content: str  # from first to last, without invisible characters
    indent: int  # in columns
    stop: str  # the mark at its end that could end a paragraph, before any closing marks; or ""
    starts_item: bool  # it begins like a heading or an item of a list
    stands_alone: bool  # it is a row of a table, a rule, or a heading in Markdown
    follows_blank: bool

    @property
    def ends_in_phrase(self) -> bool:
        """Whether it ends where a writer would hardly end a line."""
        return not (self.stop or self.stands_alone or self.content[-1] in PAUSES)


def lines_of(text: str) -> list[Line]:
    lines: list[Line] = []
    for found in _LINE.finditer(text):
        if visible := _VISIBLE.search(text, *found.span()):
            content = without_invisible(visible[0])
            lead = without_invisible(text[found.start() : visible.start()])
            mark = _ASIDE.sub("", content).rstrip(CLOSERS + " ")[-1:]
            line = Line(
                *found.span(),
                *visible.span(),
                content=content,
                indent=len(lead.expandtabs(4)) + lead.count("\u3000"),
                stop=mark if mark in STOPS else "",
                starts_item=bool(_ITEM.match(content)),
                stands_alone=bool(_STANDS_ALONE.match(content)),
                follows_blank=bool(lines) and not _ONE_BREAK.fullmatch(text, lines[-1].end, found.start()),
            )
            lines.append(line)
    return lines
