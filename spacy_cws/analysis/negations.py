"""Which words are negated: 好吃 in 不好吃, 不太好吃, 不是很好吃 and 没有以前好吃.

Each word gets a letter for its role, and a regular expression over those letters is the grammar. A negator
reaches one word, within its clause. 不错, 不过 and 不得不 are not in the lists, so they negate nothing.
"""

import functools
import re
from typing import NamedTuple

import numpy as np

from spacy_cws.analysis.phrases import listed
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.text.folding import folded
from spacy_cws.text.words import Words

PREFIXES = ("", "不", "没")  # what is written before a word that is plain, negated, or a missing thing
PLAIN, NEGATED, MISSING = range(3)

_WORDS_BY_ROLE = {
    # Negators of any word, of a verb or an adjective, of those or a thing, and of what is compared.
    "N": "不 并不 绝不 决不 从不 从来不 永不 毫不 暂不 拒不 不太 不很 不够 不怎么 不咋 不甚 不算 "
    "算不上 谈不上 说不上 称不上 不见得 未必",
    "V": "不是 并非 绝非 并不是 不大 不会 不能 不要 不用 不必 不再 不可 不得 不曾 无法 没法 别 "
    "未 并未 从未 尚未 暂未 未能 未曾 从没 从来没 没能",
    "M": "没 没有 并没 并没有 没什么 没啥 毫无 无",
    "K": "不如 不像 不及 比不上",
    # What may stand between: links, adverbs of degree, adverbs that are adjectives too, and comparisons.
    "l": "是 有 会 能 能够 得 要 再 可能 觉得 认为 感觉 感到 什么 啥 任何 一点 一点儿 一点点 丝毫",
    "d": "太 很 咋 甚 怎么 那么 这么 那样 多么 十分 非常 特 算 算是",
    "e": "大 多 够 特别 可以",
    "c": "以前 之前 从前 以往 原来 上次 上回 想象 想像 想象中 想像中 传说 传说中 预期 预想",
    "t": "的 中",
    "x": "了 过 着 吗 呢 吧 啊 就 也 都 还 又 而且 但是 个 一个",
}
# By universal tag: adjectives and verbs, and nouns. Every other word has the role x.
_ROLE_OF_TAG = {"ADJ": "a", "VERB": "a", "AUX": "a", "ADV": "n", "NOUN": "n", "PROPN": "n", "X": "n"}
_GRAMMAR = re.compile(
    rb"""
      [NVM] [ld]* [NVM]                           # two negators cancel each other
    | (?: [NVM] [lde]* | [MK] (?:c t*)+ [de]* ) (a)
    | (?: N | [NVM] [lde]* d ) ([ne])             # after these, a word is an adjective whatever its tag
    | M l* (n)
    """,
    re.VERBOSE,
)
_MISSING_GROUP = 3
# The roles of the last word of a clause, which reaches no further.
_ROLES_AT_END = np.frombuffer(bytes.maketrans(b"NVMKldecat", b"xxxxxxaxax"), np.uint8)
# A model may keep the negator and the adverb within the word, as in 不太好.
_WITH_DEGREE = re.compile("不(?!太平|怎么[样着的地]$|很多$)(?:是?[太很]|怎么)(?=.)")


class Negations(NamedTuple):
    """The words firsts[k] to targets[k] - 1 negate the word targets[k]."""

    firsts: np.ndarray
    targets: np.ndarray
    prefixes: np.ndarray  # NEGATED or MISSING


@functools.cache
def _role_list() -> Listed:
    return listed({word: ord(role) for role, words in _WORDS_BY_ROLE.items() for word in words.split()})


def _roles(words: Words, tags: np.ndarray, tag_names: tuple[str, ...]) -> bytes:
    (codes, _), (starts, ends) = words
    by_tag = np.array([ord(_ROLE_OF_TAG.get(name, "x")) for name in tag_names], np.uint8)[tags]
    by_list = _role_list().matches(codes, words.spans).numbers
    roles = np.where(by_list == NOT_LISTED, by_tag, by_list).astype(np.uint8)
    # A space ends a clause as a comma does, but not after a single character such as 不.
    gaps = starts[1:] - ends[:-1]
    is_linked = (gaps == 1) & ((ends - starts == 1) & (codes[ends] == ord(" ")))[:-1]
    lasts = np.flatnonzero((gaps > 0) & ~is_linked)
    roles[lasts] = _ROLES_AT_END[roles[lasts]]
    return roles.tobytes()


def find_negations(words: Words, tags: np.ndarray, tag_names: tuple[str, ...]) -> Negations:
    """`tags` has the number of each word's universal tag."""
    matches = _GRAMMAR.finditer(_roles(words, tags, tag_names))
    found = [(match.start(), match.end() - 1, match.lastindex) for match in matches if match.lastindex]
    firsts, targets, groups = np.array(found, np.int64).reshape(-1, 3).T
    (codes, _), (starts, ends) = words
    before = np.maximum(firsts - 1, 0)
    # 新鲜不新鲜, 喜不喜欢 and 有没有 are questions. 不好吃不好吃 is not.
    at = starts[firsts]
    is_question = (codes[starts[before]] == codes[at + 1]) & (ends[before] == at) & ~np.isin(before, targets)
    is_question &= (ends[firsts] == at + 1) | (codes[at + 1] == ord("有"))
    is_double = np.isin(codes[starts[targets]], list(map(ord, "不没沒")))  # as in 不是不好
    kept = ~is_question & ~is_double
    prefixes = np.where(groups == _MISSING_GROUP, MISSING, NEGATED).astype(np.uint8)
    return Negations(firsts[kept], targets[kept], prefixes[kept])


def without_degree(prefix: str, word: str) -> tuple[str, str]:
    """("不", "好") for ("", "不太好") or ("不", "很好"). Any other pair stays as it is."""
    whole = prefix + word
    found = _WITH_DEGREE.match(folded(whole))
    return (PREFIXES[NEGATED], whole[found.end() :]) if found else (prefix, word)
