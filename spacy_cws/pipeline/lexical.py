"""`like_num` and `is_stop` for Chinese as it is written, added to spaCy's own in one vocabulary.

A pickled vocabulary names `like_num` and `is_stop` of this module, so they must stay importable from here.
"""

import functools
import re
import unicodedata
from collections.abc import Callable

from spacy.attrs import IS_STOP, LIKE_NUM
from spacy.vocab import Vocab

Getter = Callable[[str], bool]

# The patterns see Simplified characters and half-width signs only.
_NONZERO = "[一二三四五六七八九壹贰叁叄肆伍陆柒捌玖]"
_ZERO = "[零〇○]"
_DIGITS = f"(?:{_NONZERO}|{_ZERO})+"  # read one by one, as in 二〇二四
_ARABIC = r"\d+(?:,\d{3})*(?:\.\d+)?"
_SMALL_UNIT = "[十百千拾佰仟]"
_LARGE_UNIT = "(?:万亿|[万亿兆])"
_MORE = "[多余]?"  # "and more", as in 三十多万
_UNIT = f"(?:{_SMALL_UNIT}(?:{_MORE}{_LARGE_UNIT})?|{_LARGE_UNIT})"
_ONES = f"(?:{_ARABIC}|{_NONZERO}{{1,2}}|几)"  # two digits give a range, as in 三四十
# 参 is the formal three, and 数 is "several", only before a unit.
_TERM = f"(?:{_ONES}|一两|两三|[两数参]){_MORE}{_UNIT}"
_TENS = f"[十拾廿卅卌](?:{_MORE}{_LARGE_UNIT})?"  # the only units that start a longer number: 万一 is none
_WITH_UNITS = f"(?:{_TERM}|{_TENS})(?:{_ZERO}?{_TERM})*(?:{_ZERO}?{_ONES})?"
_WHOLE = f"(?:{_WITH_UNITS}|{_UNIT}|{_DIGITS}|{_ARABIC}|一两|两三?)"
_DECIMAL = f"{_WHOLE}(?:[点·.]{_DIGITS}{_UNIT}?)?{_MORE}"
_NUMBER = re.compile(f"第{_WHOLE}|[-+±~−负]?(?:{_WHOLE}分之)?{_DECIMAL}[%‰‱]?")

# Simplified text keeps these characters in some words (著名), and replaces them in others (接著, 憑藉, 瞭解).
_SIMPLIFIED_IN_SOME_WORDS = str.maketrans("著藉瞭", "着借了")


@functools.cache
def _simplified_forms() -> dict[int, int]:
    from spacy_cws.text.alphabet import standard_folds

    folds = standard_folds().tolist()
    return {variant: plain for variant, plain in folds if chr(variant).isalpha() and not chr(plain).isascii()}


def like_num(text: str, usual: Getter) -> bool:
    plain = unicodedata.normalize("NFKC", text).translate(_simplified_forms())
    return usual(text) or _NUMBER.fullmatch(plain) is not None


def is_stop(text: str, usual: Getter) -> bool:
    """Asks spaCy's own list each time, so that a word added to it counts in both scripts."""
    simplified = text.translate(_simplified_forms())
    return usual(text) or usual(simplified) or usual(simplified.translate(_SIMPLIFIED_IN_SOME_WORDS))


def extend_attributes(vocab: Vocab) -> None:
    """Each vocabulary has a table of getters of its own, so spaCy's defaults for "zh" stay as they are."""
    getters = vocab.lex_attr_getters  # type: ignore[attr-defined]
    for flag, extended in ((LIKE_NUM, like_num), (IS_STOP, is_stop)):
        usual = getters[flag]
        if getattr(usual, "func", None) is extended:
            continue
        getters[flag] = functools.partial(extended, usual=usual)
        for lexeme in vocab:  # those that were made already, whose flags a user may have set
            if getters[flag](lexeme.text) and not usual(lexeme.text):
                lexeme.set_flag(flag, True)
