"""Universal tags, as UD's HK and CFL have them. A word's own tag does not always settle it."""

import functools
import itertools
from collections.abc import Sequence

from spacy_cws.corpora.sentence import TaggedWord
from spacy_cws.tagging.tag_sets import known_tag
from training.embedded.script import simplified
from training.tagging import signs

_ALWAYS_MODAL = {
    "能",
    "能够",
    "可以",
    "可",
    "应该",
    "应当",
    "应",
    "该",
    "必须",
    "须",
    "肯",
    "敢",
    "不得",
    "不能",
    "不会",
}
_MODAL_BEFORE_A_VERB = {"会", "要", "想", "得", "愿意", "愿", "可能", "不要", "不用", "需", "想要"}
_VERBS = {"VV", "VC", "VE", "VA", "v", "a"}
_BEFORE_A_VERB = _VERBS | {"AD", "P", "BA", "SB", "LB", "d", "p", "ad", "vd"}
_DETERMINERS = {
    "这",
    "那",
    "哪",
    "每",
    "各",
    "此",
    "该",
    "某",
    "本",
    "这些",
    "那些",
    "其他",
    "所有",
    "任何",
    "这个",
    "这种",
}
_SUBORDINATING = {
    "如果",
    "虽然",
    "因为",
    "即使",
    "只要",
    "尽管",
    "无论",
    "不管",
    "既然",
    "由于",
    "若",
    "除非",
    "假如",
    *(
        "如",
        "一旦",
        "假若",
        "假使",
        "倘若",
        "如若",
        "倘",
        "若是",
        "要是",
        "即便",
        "哪怕",
        "纵然",
        "就算",
        "虽说",
        "虽",
        "不论",
    ),
}
_COORDINATING = {"但", "但是", "而", "而且", "并", "并且", "不过", "可是", "或者", "或"}
_VAGUE_AMOUNTS = {"很多", "许多", "一些", "多少", "不少", "众多", "好多"}


@functools.cache
def _universal(word: str, tag: str, next_tag: str) -> str:
    known = known_tag(tag)
    if known is None:
        return ""
    is_modal = word in _ALWAYS_MODAL or (word in _MODAL_BEFORE_A_VERB and next_tag in _BEFORE_A_VERB)
    if (tag in ("VV", "v") and is_modal) or (tag == "v" and word == "是"):
        return "AUX"
    if tag in ("PU", "x") and signs.kind_of_sign(word) in (signs.SYMBOL, signs.EMOJI):
        return "SYM"
    if tag == "r" and word in _DETERMINERS and next_tag[:1] in ("q", "m", "n", "a"):
        return "DET"
    if tag in ("c", "P") and word in _SUBORDINATING:
        return "SCONJ"
    if tag == "AD" and word in _COORDINATING and (word != "并" or next_tag not in ("AD", "VE", "VC")):
        return "CCONJ"
    if tag in ("CD", "m") and word in _VAGUE_AMOUNTS:
        return "DET"
    return known.universal


def with_universals(pairs: Sequence[tuple[str, str]]) -> list[TaggedWord]:
    """A tag such as l/VERB brings its own."""
    words = []
    for (word, both), (_, next_tag) in itertools.pairwise([*pairs, ("", "")]):
        tag, _, given = both.partition("/")
        words.append(TaggedWord(word, tag, given or _universal(simplified(word), tag, next_tag)))
    return words
