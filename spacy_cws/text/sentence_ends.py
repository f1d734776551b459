"""Where the sentences of a paragraph end, judged by its punctuation.

A paragraph is read twice. The first reading pairs its quotation marks and brackets. The second judges
each run of sentence-final marks, together with the closing marks after it. A mark without a partner
encloses nothing, and a long pair does not hold its sentences together, so no stray mark can swallow a text.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from spacy_cws.text.folding import folded

_QUOTES = {
    pair[0]: pair[1]
    for pair in ["“”", "‘’", "「」", "『』", "〝〞", "﹁﹂", "﹃﹄", "｢｣", '""', "''", "＂＂"]
}
_BRACKETS = {pair[0]: pair[1] for pair in ["（）", "()", "【】", "[]", "［］", "〔〕", "〖〗", "｛｝", "{}"]}
_TITLE_MARKS = {pair[0]: pair[1] for pair in ["《》", "〈〉"]}
CLOSER_OF = _QUOTES | _BRACKETS | _TITLE_MARKS
CLOSERS = frozenset(CLOSER_OF.values())
_SAME_BRACKET = {")": "）", "]": "］", "}": "｝"}  # people mix the two widths within one pair
_PAIR_OF = {mark: _SAME_BRACKET.get(pair[1], pair[1]) for pair in CLOSER_OF.items() for mark in pair}
_STRAIGHT_QUOTES = CLOSERS.intersection(CLOSER_OF)
_PAIRED_MARK = re.compile(f"[{re.escape(''.join(_PAIR_OF))}]")

STOPS = "。｡！？!?‼⁇⁈⁉﹗﹖"
DOTS = ".．﹒"
ELLIPSES = "…⋯"
PAUSES = "，,、；;：:"
FINAL_MARKS = STOPS + DOTS + ELLIPSES
_RUN = re.compile(f"[{FINAL_MARKS}][{FINAL_MARKS}]*")  # `re` searches for this faster than for [...]+
# Emoji, tildes and footnote numbers belong to the sentence before them.
TRAILING_SIGNS = "\U0001f300-\U0001faff☹☺❤\ufe0f\u200d~～"
_TRAILER = re.compile(rf"(?:[{TRAILING_SIGNS}]|\[\d{{1,3}}\])*")
_SPACES = re.compile(r"\s*")

_FINAL_PARTICLES = tuple("了吧呢啊吗嗎呀啦嘛")
# Verbs of saying, but not the common words that only contain one, such as 小说, 问题 and 知道.
_SAYS = "(?<![小传傳学學据據听聽思理梦夢访訪知味街难難])[说說问問答喊叫嚷骂罵吼叹嘆想道](?![题題案法路理])"
_ENDS_IN_SAYING = re.compile(f"{_SAYS}$")
# A short clause that says who spoke, such as 她小声问. With a colon, it would introduce the next quotation.
_SPEAKER = re.compile(rf"[^{STOPS}：:“「『\"]{{0,20}}?{_SAYS}\w{{0,3}}(?:[{STOPS}，,.]|$)")
# Words that cannot start a sentence after a quotation, as in “加油！”的喊声.
_ATTACHED = re.compile("的(?![确確士])|之[类類]|等等(?![，,我！])|是(?![的啊呀吗嗎，,])")
_ABBREVIATION = re.compile(
    r"(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|Jr|Sr|No|Fig|Vol|Inc|Ltd|Co|Corp|vs|etc|al)$"
)
_LIST_NUMBER = re.compile(
    rf"(?:^|[\s{STOPS}{PAUSES}])(?:\d{{1,3}}(?:\.\d{{1,3}})*|[一二三四五六七八九十]{{1,3}})$"
)
# The characters that most often spell the sounds of foreign names.
_IN_FOREIGN_NAMES = frozenset(
    "斯尔克德特拉里罗尼夫阿利维马卡亚格奥米伊布安科奇纳西雷姆弗哈托洛埃迪诺蒂基巴瓦莱塔约恩萨森达娜普"
    "多兰贝曼伯勒艾伦希鲁吉塞耶比杰赫帕玛莫威加翰古丽林菲梅莉乔列沃麦兹凯戈波查索费史霍佩穆库顿什文朗"
    "谢茨瑟韦博丹乌杜妮瑞路皮沙迈华廉丁蒙金劳苏泰雅莎卢扎默福丝彼詹坦盖施桑努戴娅琳汉爱亨娃登逊根鲍芬"
    "欧佐泽汤松罕肯辛温柯昂宾隆坎厄摩柏芙奎勃纽蕾吐"
)
_LOOK_BACK = 16  # characters, enough for any abbreviation or list number


def _is_latin(character: str) -> bool:
    """Whether it is a letter or digit of a script that puts spaces between its words."""
    return character.isalnum() and (character < "\u2e80" or "０" <= character <= "ｚ")


def _pair_marks(text: str) -> dict[int, int]:
    """The offset of each closing mark that has a partner, with the offset of that partner."""
    waiting: dict[str, list[int]] = defaultdict(list)
    opened_at = {}
    for found in _PAIRED_MARK.finditer(text):
        mark, at = found[0], found.start()
        if mark in "'’" and _is_latin(text[at - 1 : at]) and _is_latin(text[at + 1 : at + 2]):
            continue  # an apostrophe
        openers = waiting[_PAIR_OF[mark]]
        if mark in _STRAIGHT_QUOTES:  # only the context shows their side
            before = text[at - 1 : at]
            closes = bool(openers) and before not in ("：", ":")
            opens = not closes and not _is_latin(before)  # not inches, as in 27"
        else:
            closes, opens = mark in CLOSERS and bool(openers), mark in CLOSER_OF
        if closes:
            opened_at[at] = openers.pop()
        elif opens:
            openers.append(at)
    return opened_at


class Paragraph:
    """A paragraph, or the rest of one after a sentence."""

    def __init__(self, text: str, max_quote_length: int) -> None:
        self.text = text
        self.last_chinese_stop = text.rfind("。")
        self.opened_at = _pair_marks(text)
        self.is_enclosed = bytearray(len(text) + 1)
        for closer, opener in self.opened_at.items():
            if closer - opener - 1 <= max_quote_length:
                self.is_enclosed[opener + 1 : closer + 1] = b"\1" * (closer - opener)

    def sentences(self) -> Iterator[tuple[int, int]]:
        """(start, end), without the whitespace around them."""
        sentence_start = self._skip(_SPACES, 0)
        for run in _RUN.finditer(self.text):
            end = run.end()
            if run[0] == "。" and end - 1 > sentence_start and self.text[end : end + 1].isalnum():
                if not self.is_enclosed[end]:  # the usual case, before a word
                    yield sentence_start, end
                    sentence_start = end
                continue
            closed = self._after_closers(run.end())
            end = self._skip(_TRAILER, closed)
            following = self._skip(_SPACES, end)
            if following == len(self.text) or self.is_enclosed[end]:
                continue
            if self.text[following] in PAUSES + STOPS:
                continue
            if closed > run.end():
                is_end = self._ends_after_closer(run, closed - 1, sentence_start, following)
            else:
                is_end = self._ends_at_run(run, following)
            if is_end:
                yield sentence_start, end
                sentence_start = following
        if sentence_start < len(self.text):
            yield sentence_start, len(self.text.rstrip())

    def _skip(self, pattern: re.Pattern[str], offset: int) -> int:
        found = pattern.match(self.text, offset)
        return found.end() if found else offset

    def _after_closers(self, offset: int) -> int:
        while (at := self._skip(_SPACES, offset)) < len(self.text) and self.text[at] in CLOSERS:
            is_stray_straight_quote = self.text[at] in CLOSER_OF and at not in self.opened_at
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
        if not marks.strip(DOTS + ELLIPSES):
            if len(marks) == 1 and marks in DOTS:
                return self._is_full_stop(run.start(), self.text[following])
            # An ellipsis is as often a hesitation or an "and so on" within a sentence.
            return before.endswith(_FINAL_PARTICLES) or self.text[following] in _QUOTES
        # In an address or in code, as in /search?q=1 or a!=b.
        is_inside_ascii = (before[-1:] + marks + after).isascii() and (after.isalnum() or after in "=/&")
        return bool(before.strip()) and not is_inside_ascii

    def _is_full_stop(self, at: int, next_visible: str) -> bool:
        before, dot, after = self._before(at), self.text[at], self.text[at + 1]
        if _is_latin(after) or after in "/\\" or not before[-1:].strip():
            return False  # 3.14, example.com, .NET
        if _ABBREVIATION.search(before) or _LIST_NUMBER.search(before) or next_visible.islower():
            return False
        if after.isspace():
            return True
        if _IN_FOREIGN_NAMES.issuperset(folded(before[-1] + after)):
            return False  # 约翰.史密斯
        # Before a Chinese full stop, a wide dot only parts a name, and one after a letter belongs to that.
        return (dot == "." and not _is_latin(before[-1])) or at > self.last_chinese_stop
