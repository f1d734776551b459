"""Words that are no part of a text's vocabulary, since any number of them can be made. They come folded."""

import re

_NUMBER = r"[\d〇零一二三四五六七八九十廿卅百千万亿两壹贰叁肆伍陆柒捌玖拾佰仟]"
_FIGURES = rf"{_NUMBER}(?:{_NUMBER}|点(?![钟半整])|[.,·多余几半来]|分之)*+"
_UNIT = (
    r"(?:[年月日号时分秒天周岁个位名次届期条款项章节页级倍成元米克吨亩瓦升度%]|年[代度初中底末间]|世纪|月[份初底]"
    r"|点[钟半整]|小时|分钟|周年|季度|[美欧日港]元|公[里斤顷])"
)
_NUMERAL = re.compile(
    rf"(?:公元前?|民国|[上下中]午|凌晨|[早晚]上|星期|礼拜|[第初负数几上近约])?(?:{_FIGURES}{_UNIT}?)+|(?:星期|礼拜|周)[一二三四五六日天]"
)
_ADDRESS = re.compile(
    rf"\w+://.*|www\..*|.+@.+\..+|.+\.(?:com|net|org|gov|edu|cn|tw|hk|中国|公司|网络)(?:[/:].*)?"
    rf"|.*{_NUMBER}(?:号[楼院]|弄|栋|幢|单元|室)|.*[路街巷道弄]{_FIGURES}号"
)


def is_numeral(plain: str) -> bool:
    """A number, an ordinal, an amount, a date or a time."""
    return bool(_NUMERAL.fullmatch(plain))


def is_address(plain: str) -> bool:
    """Of a web page, a mailbox or a door."""
    return bool(_ADDRESS.fullmatch(plain))
