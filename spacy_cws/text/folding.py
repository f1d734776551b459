"""One spelling for an index or a count: lower case, half width and Simplified characters.

A model's folds only have to bring variants together, so they may end at any of them: 着 becomes 著 there.
These end at the spelling that a reader of Simplified Chinese expects.
"""

import array
import re
import unicodedata

from spacy_cws.lazy import cached
from spacy_cws.text.alphabet import standard_folds

_N_FOLDED = 0x40000  # no later code point has a plainer form, and `translate` keeps what its table lacks
# Compatibility ideographs that the models' folds leave out, and the letters and digits of formulas.
_MORE_COMPATIBILITY_FORMS = (range(0x2F800, 0x2FA1E), range(0x1D400, 0x1D800))
_VARIANTS = dict(zip("擡砲姪瑯瞇暱鎗舖邨祇窰餘鉅", "抬炮侄琅眯昵枪铺村只窑余巨", strict=True))
_VARIANTS["\u3000"] = " "
# `lower` makes two characters of İ, and picks a small sigma by its place in the word. µ is the micro sign.
_LETTERS = {"İ": "i", "Σ": "σ", "ς": "σ", "µ": "μ"}

# Simplified text replaces each of these characters by the other one, except in the words after them.
MOSTLY_REPLACED = {
    "著": ("着", "著名 著作 著称 著述 著录 著书 著者 著文 著有 著译 显著 专著 土著 名著 论著 卓著 合著 巨著 "
           "编著 译著 原著 遗著 撰著 昭著 所著"),
    "乾": ("干", "乾隆 乾坤 乾嘉 乾县 乾陵 乾元 乾清 乾卦 承乾"),
    "藉": ("借", "慰藉 狼藉 蕴藉 枕藉"),
    "瞭": ("了", "瞭望"),
    "吒": ("咤", "哪吒 金吒 木吒"),
}  # fmt: skip
_KEPT_PAIRS = frozenset(word for _, words in MOSTLY_REPLACED.values() for word in words.split())
# Words that Taiwan and Hong Kong write with other characters, each of which Simplified text has too.
RESPELLED = {"甚么": "什么", "彷佛": "仿佛", "计画": "计划", "回覆": "回复", "答覆": "答复", "反覆": "反复"}
_DEPENDS_ON_WORD = re.compile("|".join([*MOSTLY_REPLACED, *RESPELLED]))


@cached
def character_folds() -> dict[str, str]:
    """For the characters that fold whatever their neighbours are. Case is left to `lower`."""
    folds = {chr(variant): chr(plain) for variant, plain in standard_folds().tolist()}
    for kept in ("着", "抬", *MOSTLY_REPLACED):
        folds.pop(kept, None)
    folds |= _VARIANTS | _LETTERS
    for block in _MORE_COMPATIBILITY_FORMS:
        folds |= {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in block}
    return {variant: folds.get(plain, plain) for variant, plain in folds.items()}


@cached
def _plain_codes() -> array.array:
    """`character_folds` by code point, which `translate` reads faster."""
    table = array.array("I", range(_N_FOLDED))
    for variant, plain in character_folds().items():
        table[ord(variant)] = ord(plain)
    return table


def _one_by_one(text: str) -> str:
    return text.translate(_plain_codes()).lower()


def _in_its_word(found: re.Match[str]) -> str:
    if found[0] in RESPELLED:
        return RESPELLED[found[0]]
    text, at = found.string, found.start()
    is_kept = text[at : at + 2] in _KEPT_PAIRS or text[at - 1 : at + 1] in _KEPT_PAIRS
    return found[0] if is_kept else MOSTLY_REPLACED[found[0]][0]


def folded(text: str) -> str:
    """`text` in one case, width and script, and of the same length: 臺灣ＡＩ gives 台湾ai.

    A few characters fold by their neighbours, as in 接著 and 著名, so a word folds best on its own.
    """
    return _DEPENDS_ON_WORD.sub(_in_its_word, _one_by_one(text))


def folded_words(text: str, words: list[tuple[str, int, int]]) -> list[tuple[str, int, int]]:
    """Each (word, start, end) of `text`, with the word folded on its own."""
    plain = _one_by_one(text)
    if _DEPENDS_ON_WORD.search(plain):
        return [(folded(word), start, end) for word, start, end in words]
    return [(plain[start:end], start, end) for _, start, end in words]
