"""`like_num` and `is_stop` for Chinese as it is written, added to spaCy's own in one vocabulary.

spaCy calls two dozen Python functions for each word that is new to a vocabulary, which takes far longer than
finding the word. Those that can be are therefore replaced by quicker ones with the same values.

A pickled vocabulary names the functions of this module, so they must stay importable from here.
"""

import functools
import operator
import re
import unicodedata
from collections.abc import Callable

from spacy.attrs import IS_STOP, LIKE_NUM
from spacy.lang import lex_attrs
from spacy.lang.zh.lex_attrs import like_num as chinese_like_num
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
_HAN_WORD = re.compile("[\u4e00-\u9fff]{1,99}")  # spaCy has another shape for longer ones


@functools.cache
def _simplified_forms() -> dict[int, int]:
    from spacy_cws.text.alphabet import standard_folds

    folds = standard_folds().tolist()
    return {variant: plain for variant, plain in folds if chr(variant).isalpha() and not chr(plain).isascii()}


@functools.cache
def _variants() -> frozenset[str]:
    return frozenset(map(chr, [*_simplified_forms(), *_SIMPLIFIED_IN_SOME_WORDS]))


@functools.cache
def _numerals() -> frozenset[str]:
    """The characters of `_NUMBER` in either script, and the one more that spaCy knows."""
    plain = {*_NUMBER.pattern, "皕"}
    return frozenset(plain | {chr(code) for code, form in _simplified_forms().items() if chr(form) in plain})


def like_num(text: str, usual: Getter) -> bool:
    if usual is chinese_like_num and not _numerals().issuperset(text) and _HAN_WORD.fullmatch(text):
        return False
    plain = unicodedata.normalize("NFKC", text).translate(_simplified_forms())
    return usual(text) or _NUMBER.fullmatch(plain) is not None


def is_stop(text: str, usual: Getter) -> bool:
    """Asks spaCy's own list each time, so that a word added to it counts in both scripts."""
    if _variants().isdisjoint(text):
        return usual(text)
    simplified = text.translate(_simplified_forms())
    return usual(text) or usual(simplified) or usual(simplified.translate(_SIMPLIFIED_IN_SOME_WORDS))


def unless_letters(usual: Getter, text: str) -> bool:
    return not text.isalpha() and usual(text)


def word_shape(text: str) -> str:
    return "xxxx"[: len(text)] if _HAN_WORD.fullmatch(text) else lex_attrs.word_shape(text)


_NEVER_LETTERS = (
    lex_attrs.is_bracket,
    lex_attrs.is_currency,
    lex_attrs.is_left_punct,
    lex_attrs.is_punct,
    lex_attrs.is_quote,
    lex_attrs.is_right_punct,
    lex_attrs.like_email,
    lex_attrs.like_url,
)
_QUICKER: dict[Callable, Callable] = {
    lex_attrs.is_alpha: str.isalpha,
    lex_attrs.is_ascii: str.isascii,
    lex_attrs.is_digit: str.isdigit,
    lex_attrs.is_lower: str.islower,
    lex_attrs.is_space: str.isspace,
    lex_attrs.is_title: str.istitle,
    lex_attrs.is_upper: str.isupper,
    lex_attrs.lower: str.lower,
    lex_attrs.prefix: operator.itemgetter(0),
    lex_attrs.suffix: operator.itemgetter(slice(-3, None)),
    lex_attrs.word_shape: word_shape,
    **{usual: functools.partial(unless_letters, usual) for usual in _NEVER_LETTERS},
}


def extend_attributes(vocab: Vocab) -> None:
    """Each vocabulary has a table of getters of its own, so spaCy's defaults for "zh" stay as they are."""
    getters = vocab.lex_attr_getters  # type: ignore[attr-defined]
    for attribute, getter in getters.items():
        getters[attribute] = next((quick for usual, quick in _QUICKER.items() if usual is getter), getter)
    for flag, extended in ((LIKE_NUM, like_num), (IS_STOP, is_stop)):
        usual = getters[flag]
        if getattr(usual, "func", None) is extended:
            continue
        getters[flag] = functools.partial(extended, usual=usual)
        for lexeme in vocab:  # those that were made already, whose flags a user may have set
            if getters[flag](lexeme.text) and not usual(lexeme.text):
                lexeme.set_flag(flag, True)
