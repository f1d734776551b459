"""Words that are no part of a text's vocabulary, since any number of them can be made.

Keywords, terms, new words and the report all ask here. The functions take folded words.
"""

import re

_NUMBER = r"[\d〇○零一二三四五六七八九十廿卅百千万亿两壹贰叁肆伍陆柒捌玖拾佰仟]"
_FIGURES = rf"(?:{_NUMBER}|[几半])(?:{_NUMBER}|点(?![钟半整])|[.,·多余几半来]|分之)*+"
_UNIT = (
    r"(?:[年月日号时分秒天周岁个位名次种些件届期条款项章节页级倍成元米克吨亩瓦升度%]|年[代度初中底末间]|世纪|月[份初底]"
    r"|点[钟半整]|小时|分钟|周年|季度|[美欧日港]元|公[里斤顷])"
)
_NUMERAL = re.compile(
    rf"(?:公元前?|民国|[上下中]午|凌晨|[早晚]上|星期|礼拜|[第初负数上近约])?(?:{_FIGURES}{_UNIT}?)+"
    r"|(?:星期|礼拜|周)[一二三四五六日天]"
    r"|[\W_]*\d[\W\d_]*"  # 2024-05-01, 12:30, -3.5%
    r"|(?!\d[dgks]$)\d[\d.,]*[a-z]{1,3}"  # 500ml, but not 5G, 3D, 4K or 4S
)
_LOOK_LIKE_NUMERALS = frozenset(["百度", "万岁"])
_ADDRESS = re.compile(
    r"\w+://.*|www\..*|.+@.+\..+"
    r"|.+\.(?:com|net|org|gov|edu|info|io|co|cc|me|tv|xyz|top|cn|tw|hk|中国|公司|网络)(?:[/:?].*)?"
    rf"|.*{_NUMBER}(?:号[楼院]|弄|栋|幢|单元|室)|.*[路街巷道弄]{_FIGURES}号"
)
_POINTING = re.compile(
    r"[这那哪每各某该][一两几]?[个些种样么里儿边位次条件项时天年]|本(?:[期年月周次项]|年度|报告期)"
)


def is_numeral(plain: str) -> bool:
    """A number, an ordinal, an amount, a date or a time."""
    return bool(_NUMERAL.fullmatch(plain)) and plain not in _LOOK_LIKE_NUMERALS


def is_address(plain: str) -> bool:
    """The address of a web page, a mailbox or a door."""
    return bool(_ADDRESS.fullmatch(plain))


def is_pointing(plain: str) -> bool:
    """A determiner with its measure word, such as 这几天 or 本期."""
    return bool(_POINTING.fullmatch(plain))
