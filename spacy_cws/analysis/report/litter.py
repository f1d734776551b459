"""What a report leaves out, because it says nothing about a text's subject. The table still has it.

Some words are litter wherever they stand, such as 元 and 哈哈哈. Others are litter only in some places:
微笑 as the sticker [微笑], and 米 after a number.
"""

import re

import numpy as np

from spacy_cws.analysis.numerals import is_address, is_numeral, is_pointing
from spacy_cws.text.words import Words

_UNIT_OR_DETERMINER = re.compile(
    "[年月日号天时秒元个次件项条位名种些份张只本该第余此每各某其系及之]|[美港欧]元|[万亿]股"
)
_LAUGHTER = re.compile(
    r"[哈呵嘿嘻吼啊嗯哦噢喔呃额哇呀哎唉嗷呜嘤哼咯嘎哒滴啦耶诶欸嘞]{2,}|[哈呵嘿嘻啊嗯哦噢喔呃哇哎唉呜哼呐咯诶欸嘞]"
    r"|h{2,}|(?:ha|he){2,}h?|e+m{2,}|w{3,}"
)
_IN_PLACE = re.compile(
    r"\[[^\W\d_][\w ]{0,11}\]"  # a sticker or a placeholder: [捂脸], [图片], [doge]
    r"|@(?<![A-Za-z0-9]@)[\w-]{1,30}(?=[\s:：@])"  # a mention
    r"|[√□☑☐■☒✓] ?(?:不?适用|不?適用|是|否|有|无|無)"  # a box in a form
    r"|[\d一二两兩三四五六七八九十百千万萬亿億几幾] ?"
    r"(?:[米克吨噸股台家人户戶岁歲倍度分点點块塊斤页頁期届屆笔筆套间間层層]|[公千厘毫][里斤米克升]|平方米|分钟|分鐘|小时|小時)"
)


def is_litter(plain: str) -> bool:
    """Whether a folded word is a number, a unit, a determiner, an address or laughter."""
    if _UNIT_OR_DETERMINER.fullmatch(plain) or _LAUGHTER.fullmatch(plain):
        return True
    return is_numeral(plain) or is_address(plain) or is_pointing(plain)


def are_litter_in_place(words: Words) -> np.ndarray:
    """bool[words]: whether each lies within a sticker, a mention, a box of a form, or an amount."""
    text = str(words.batch.codes.data, "utf-32-le", "surrogatepass")
    places = [(0, 0), *(found.span() for found in _IN_PLACE.finditer(text))]
    starts, ends = np.array(places, np.int32).T
    return np.asarray(words.spans.ends <= ends[starts.searchsorted(words.spans.starts, "right") - 1])
