"""What counts as a DATE: a point or a stretch of the calendar, or a time of day. A duration is none.

The teachers disagree on this (one marks 目前, the other 五个月), so a grammar says where a date starts and
ends. A spelling that may mean something else, such as 三号 or 一点, also needs a teacher's word for it.
"""

import re
from collections.abc import Iterator

from training.tagging.conventions import DATE
from training.tagging.sentences import Sentence, Span

_DIGIT, _HAN_DIGIT, _ONE_TO_NINE = "[0-9０-９]", "[〇○零一二三四五六七八九]", "[一二三四五六七八九]"
_SMALL = f"(?:{_DIGIT}{{1,2}}|(?:[二三四五六七八九]?十|廿){_ONE_TO_NINE}?|[零两]|{_ONE_TO_NINE})"
_YEAR = (
    f"(?:(?:公元前?|西元前?|民国)(?:{_DIGIT}{{1,4}}|{_SMALL})年"
    f"|(?:[12１２]{_DIGIT}{{3}}|[一二]{_HAN_DIGIT}{{3}})年"
    "|[今去明前后同当次翌]年)(?:度|年?[初底末]|[上下]半年)?"
)
_AGE = (
    f"(?:(?:公元前?)?{_SMALL}|[上本])世纪(?:{_SMALL}年代)?(?:[初末]期?|中[叶期])?"
    f"|(?:{_DIGIT}{{4}}|{_SMALL})年代[初末]?"
)
_SEASON = "[春夏秋冬][天季]|[上下]半年|第?[一二三四1-4]季度|年[初底末]"
_MONTH = (
    f"(?:农历)?(?:{_SMALL}|[本上下当次正腊元]|[上下这]个)月份?(?:[上中下]旬|[底末]|初(?!{_ONE_TO_NINE}|十))?"
)
_DAY = (
    f"{_SMALL}[日号]|(?<=月)初(?:{_ONE_TO_NINE}|十)|(?<=月){_SMALL}(?![个0-9])"
    "|大?[今明昨前后][天日]|[当次翌][天日]"
)
_WEEK = "(?:(?:[上下这本]个?)?(?:星期|礼拜|周)[一二三四五六日天末]|[上下这本]个?(?:星期|礼拜|周))"
_FEAST = (
    "元旦|春节|除夕夜?|平安夜|跨年夜|七夕节?|双十[一二]|大?年(?:三十|初[一二三四五六七八])(?![年岁])|"
    "(?:端午|中秋|国庆)节?|(?:元宵|清明|重阳|圣诞|劳动|儿童|情人|母亲|父亲|教师|妇女|感恩|万圣)节"
)
_PART = "[今昨明][晚早夜晨]|凌晨|清晨|早[上晨]|[上中下]午|傍晚|晚[上间]|深夜|半夜|午夜|夜[里间]|(?<=[日号])晚"
_CLOCK = (
    f"{_SMALL}[点时](?:钟|半|整|[一三]刻|零?{_SMALL}分(?:{_SMALL}秒)?)?"
    f"|{_DIGIT}{{1,2}}[:：][0-5０-５]{_DIGIT}(?:[:：]{_DIGIT}{{2}})?"
)
_NUMERIC = f"[12]{_DIGIT}{{3}}[-/.]{_DIGIT}{{1,2}}[-/.]{_DIGIT}{{1,2}}"
_PIECES = (_NUMERIC, _AGE, _YEAR, _SEASON, _FEAST, _MONTH, _DAY, _WEEK, _PART, _CLOCK)
_DATE = re.compile("".join(f"((?:{piece}) ?)?" for piece in _PIECES))
_CERTAIN = re.compile(
    f"{_NUMERIC}|{_DIGIT}{{4}}年|{_DIGIT}月|[今昨明][天晚年]|去年|{_WEEK}|[上下]午|晚上|{_FEAST}"
)
_RARELY_A_TIME = ("一点", "一时", "两点", "当年")


def _by_teachers(sentence: Sentence) -> list[Span]:
    spans = [*sentence.lac, *sentence.spacy_entities]
    return [span for span in spans if span[2] in ("TIME", "DATE")]


def dates_in(sentence: Sentence) -> Iterator[Span]:
    """Each starts and ends where words do."""
    ends, taught, done = {end for _, end in sentence.spans}, _by_teachers(sentence), 0
    for start, _ in sentence.spans:
        longest = _DATE.match(sentence.plain, start)
        if start < done or longest is None or not longest[0]:
            continue
        for end in sorted((end for end in ends if start < end <= longest.end()), reverse=True):
            date = sentence.plain[start:end]
            votes = sum(a < end and start < b for a, b, _ in taught)
            if _DATE.fullmatch(date) and date not in _RARELY_A_TIME and _is_believed(date, votes):
                yield start, end, DATE
                done = end
                break


def _is_believed(date: str, votes: int) -> bool:
    return bool(_CERTAIN.search(date)) or votes > (len(date) <= 3 and date[-1] in "号点时日")
