"""Where the sentences of a Chinese text end, judged by its punctuation.

Each paragraph is read twice. The first reading pairs its quotation marks and brackets. The second judges
each run of sentence-final marks, together with the closing marks after it. A mark without a partner
encloses nothing, and a long pair does not hold its sentences together, so no stray mark can swallow a text.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

_QUOTES = {
    pair[0]: pair[1]
    for pair in ["“”", "‘’", "「」", "『』", "〝〞", "﹁﹂", "﹃﹄", "｢｣", '""', "''", "＂＂"]
}
_BRACKETS = {pair[0]: pair[1] for pair in ["（）", "()", "【】", "[]", "［］", "〔〕", "〖〗", "｛｝", "{}"]}
_TITLE_MARKS = {pair[0]: pair[1] for pair in ["《》", "〈〉"]}
_CLOSER_OF = _QUOTES | _BRACKETS | _TITLE_MARKS
_CLOSERS = frozenset(_CLOSER_OF.values())
_SAME_BRACKET = {")": "）", "]": "］", "}": "｝"}  # people mix the two widths within one pair
_PAIRED_MARK = re.compile(f"[{re.escape(''.join([*_CLOSER_OF, *_CLOSERS]))}]")

_STOPS = "。｡！？!?‼⁇⁈⁉﹗﹖"
_DOTS = ".．﹒"
_ELLIPSES = "…⋯"
_PAUSES = "，,、；;：:"
_RUN = re.compile(f"[{_STOPS}{_DOTS}{_ELLIPSES}]+")
# Emoji, tildes and footnote numbers belong to the sentence before them.
_TRAILER = re.compile(r"(?:[\U0001F300-\U0001FAFF☹☺❤\uFE0F\u200D~～]|\[\d{1,3}\])*")
_SPACES = re.compile(r"\s*")
_BREAK = r"(?:\r\n|\r(?!\n)|[\n\v\f\x85\u2028])"
_LINE_BREAK = re.compile(f"{_BREAK}|\u2029")
_BLANK_LINE = re.compile(f"{_BREAK}[ \t\u3000]*{_BREAK}|\u2029")

_FINAL_PARTICLES = tuple("了吧呢啊吗嗎呀啦嘛")
# Verbs of saying, but not the common words that only contain one, such as 小说, 问题 and 知道.
_SAYS = "(?<![小传傳学學据據听聽思理梦夢访訪知味街难難])[说說问問答喊叫嚷骂罵吼叹嘆想道](?![题題案法路理])"
_ENDS_IN_SAYING = re.compile(f"{_SAYS}$")
# A short clause that says who spoke, such as 她小声问. With a colon, it would introduce the next quotation.
_SPEAKER = re.compile(rf"[^{_STOPS}：:“「『\"]{{0,20}}?{_SAYS}\w{{0,3}}(?:[{_STOPS}，,.]|$)")
# Words that cannot start a sentence after a quotation, as in “加油！”的喊声.
_ATTACHED = re.compile("的(?![确確士])|之[类類]|等等(?![，,我！])|是(?![的啊呀吗嗎，,])")
_ABBREVIATION = re.compile(
    r"(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|Jr|Sr|No|Fig|Vol|Inc|Ltd|Co|Corp|vs|etc|al)$"
)
_LIST_NUMBER = re.compile(
    rf"(?:^|[\s{_STOPS}{_PAUSES}])(?:\d{{1,3}}(?:\.\d{{1,3}})*|[一二三四五六七八九十]{{1,3}})$"
)
_LOOK_BACK = 16  # characters, enough for any abbreviation or list number


def sentence_ends(text: str, line_breaks: bool, max_quote_length: int) -> Iterator[int]:
    """The offsets, in order, after which a new sentence may start."""
    start = 0
    breaks = (_LINE_BREAK if line_breaks else _BLANK_LINE).finditer(text)
    for end in [*(found.start() for found in breaks), len(text)]:
        yield from (start + offset for offset in _Paragraph(text[start:end], max_quote_length).ends())
        yield end
        start = end


def _is_latin(character: str) -> bool:
    """Whether it is a letter or digit of a script that puts spaces between its words."""
    return character.isalnum() and (character < "\u2e80" or "０" <= character <= "ｚ")


def _pair_marks(text: str) -> dict[int, int]:
    """The offset of each closing mark that has a partner, with the offset of that partner."""
    waiting: dict[str, list[int]] = defaultdict(list)
    opened_at = {}
    for found in _PAIRED_MARK.finditer(text):
        mark, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if mark in "'’" and _is_latin(before) and _is_latin(after):
            continue  # an apostrophe
        closer = _CLOSER_OF.get(mark, mark)
        openers = waiting[_SAME_BRACKET.get(closer, closer)]
        if _CLOSER_OF.get(mark) == mark:  # a straight quote, whose side only the context shows
            closes = bool(openers) and before not in ("：", ":")
            opens = not closes and not _is_latin(before)  # not inches, as in 27"
        else:
            closes, opens = mark in _CLOSERS and bool(openers), mark in _CLOSER_OF
        if closes:
            opened_at[at] = openers.pop()
        elif opens:
            openers.append(at)
    return opened_at


class _Paragraph:
    def __init__(self, text: str, max_quote_length: int) -> None:
        self.text = text
        self.has_chinese_stop = "。" in text
        self.opened_at = _pair_marks(text)
        self.enclosed: set[int] = set()
        for closer, opener in self.opened_at.items():
            if closer - opener - 1 <= max_quote_length:
                self.enclosed.update(range(opener + 1, closer + 1))

    def ends(self) -> Iterator[int]:
        sentence_start = self._skip(_SPACES, 0)
        for run in _RUN.finditer(self.text):
            closed = self._after_closers(run.end())
            end = self._skip(_TRAILER, closed)
            following = self._skip(_SPACES, end)
            if following == len(self.text) or end in self.enclosed:
                continue
            if self.text[following] in _PAUSES + _STOPS:
                continue
            if closed > run.end():
                is_end = self._ends_after_closer(run, closed - 1, sentence_start, following)
            else:
                is_end = self._ends_at_run(run, following)
            if is_end:
                yield end
                sentence_start = following

    def _skip(self, pattern: re.Pattern[str], offset: int) -> int:
        found = pattern.match(self.text, offset)
        return found.end() if found else offset

    def _after_closers(self, offset: int) -> int:
        while (at := self._skip(_SPACES, offset)) < len(self.text) and self.text[at] in _CLOSERS:
            is_stray_straight_quote = self.text[at] in _CLOSER_OF and at not in self.opened_at
            if is_stray_straight_quote and self.text[at + 1 : at + 2].strip():
                break  # it stands before a word, so it opens the next sentence
            offset = at + 1
        return offset

    def _before(self, offset: int) -> str:
        return self.text[max(0, offset - _LOOK_BACK) : offset]

    def _ends_after_closer(
        self, run: re.Match[str], closer: int, sentence_start: int, following: int
    ) -> bool:
        """For a quotation or a bracket that ends in a final mark: does the sentence around it end too?"""
        mark, opener = self.text[closer], self.opened_at.get(closer, sentence_start)
        if mark in _TITLE_MARKS.values():
            return False
        if mark in _BRACKETS.values():
            return opener <= sentence_start
        if _ATTACHED.match(self.text, following):
            return False
        if opener <= sentence_start:
            return not _SPEAKER.match(self.text, following)
        # It ends a sentence that introduces it, but not one that only mentions it: 他喊了声“跑！”就走了。
        lead_in = self._before(opener).rstrip()
        return lead_in.endswith(tuple("：:，,")) or bool(_ENDS_IN_SAYING.search(lead_in)) or "。" in run[0]

    def _ends_at_run(self, run: re.Match[str], following: int) -> bool:
        marks, before, after = run[0], self._before(run.start()), self.text[run.end()]
        if not marks.strip(_DOTS + _ELLIPSES):
            if len(marks) == 1 and marks in _DOTS:
                return self._is_full_stop(before, after, self.text[following])
            # An ellipsis is as often a hesitation or an "and so on" within a sentence.
            return before.endswith(_FINAL_PARTICLES) or self.text[following] in _QUOTES
        # In an address or in code, as in /search?q=1 or a!=b.
        is_inside_ascii = (before[-1:] + marks + after).isascii() and (after.isalnum() or after in "=/&")
        return bool(before.strip()) and not is_inside_ascii

    def _is_full_stop(self, before: str, after: str, next_visible: str) -> bool:
        if _is_latin(after) or after in "/\\" or not before[-1:].strip():
            return False  # 3.14, example.com, .NET
        if _ABBREVIATION.search(before) or _LIST_NUMBER.search(before) or next_visible.islower():
            return False
        # Among Chinese full stops, a dot between two characters joins the parts of a name, as in 约翰.史密斯.
        return after.isspace() or not self.has_chinese_stop
