"""The short names that a document defines, as in 苏州锦川精密机械有限公司（以下简称“锦川精密”）."""

import bisect
import re
from collections.abc import Sequence

_DEFINITION = re.compile(r"[称稱][为為]?[:：]? ?([^()（）。;；,，\n]{2,60})[)）,，;；。]")
_INTRODUCTION = re.compile(r"[(（,，] ?(?:以下|下文|本文|后文|後文)?(?:[均统統合]?[简簡]|[下统統合])\Z")
_SEPARATOR = re.compile(r"[“”\"'‘’「」『』、/]|或者?")
# These are roles and kinds, which documents define in the same way.
_GENERIC = re.compile(
    r"[本该該我贵貴各双雙].{1,4}|.[方行司院局会會所社]|.{1,3}[人方商]"
    r"|.{0,3}(?:公司|集[团團]|企[业業]|股[东東]|机构|機構)"
    r"|.*(?:[协協][议議]|合同|[办辦]法|[条條]例|[规規]定|[计計][划劃]|[项項]目|交易|[报報]告|[《》].*)"
)
_BODY = re.compile(r"(?:公司|集[团團]|[银銀]行|[厂廠院所局会會社部]|中心|大[学學]|合[伙夥][)）]|企[业業])\Z")
_LEGAL_FORM = re.compile("股份|有限|公司|集[团團]")
_LONGEST = 12


def _is_name(short: str, full: str) -> bool:
    """锦川公司 is a name beside 锦川精密有限公司, whose characters it has. 目标公司 is none."""
    if not _GENERIC.fullmatch(short):
        return True
    stem = _LEGAL_FORM.sub("", short)
    return len(stem) > 1 and not full.endswith(short) and stem[1] in full.partition(stem[0])[2]


def defined_names(
    text: str, mentions: Sequence[tuple[int, int, str]], labels: Sequence[str]
) -> dict[str, str]:
    """Each has the label of the entity before its definition. `mentions` are the text's, in order."""
    names = {}
    for match in _DEFINITION.finditer(text):
        introduction = _INTRODUCTION.search(text, max(match.start() - 8, 0), match.start())
        if not introduction:
            continue
        end = introduction.start() - (text[introduction.start() - 1] == " ")
        k = bisect.bisect(mentions, (end,)) - 1
        if "ORG" in labels and _BODY.search(text, max(end - 4, 0), end):
            label = "ORG"
        elif k >= 0 and mentions[k][1] == end:
            label = mentions[k][2]
        else:
            continue
        full = re.split(r"[\n。，,；;：:]", text[max(end - 30, 0) : end])[-1]
        for short in map(str.strip, _SEPARATOR.split(match[1])):
            if 2 <= len(short) <= _LONGEST and _is_name(short, full):
                names[short] = label
    return names
