"""Linguistic features after Shu et al., Section 5: morphology, factoids and names.

A rule fires on a range of characters. Its event bears on that range and the position after it, so the
weights learn whether the standard at hand makes a word of the range.
"""

import dataclasses
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_cws import registry
from spacy_cws.errors import RecipeError
from spacy_cws.native.arrays import Int64Rows, Int64s, Uint8s, Uint16s
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, get_all
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.features.group import FeatureGroup, Limits, Lister, Window, emit, event_buffer
from spacy_cws.segmenting.features.lexicon_table import CLASS_MASK
from spacy_cws.text.alphabet import (
    ANY_DIGIT,
    ANY_LETTER,
    DATE_CLASS,
    EDGE,
    HAN_CLASS,
    NUMERAL_CLASS,
    SYMBOL_BITS,
    Alphabet,
)

RULES = ("affixes", "reduplication", "splitting", "merging", "head_morpheme", "factoids", "names")
AFFIX, REDUPLICATION, SPLITTING, MERGING, HEAD_MORPHEME, FACTOID, NAME = range(len(RULES))
_LONGEST = 6
_MOST_EVENTS = 8 + 2 * (_LONGEST - 2)  # for a position: of its characters, and of the words that start there
_RULE_BITS = 3  # an event's value is (detail << _RULE_BITS) | rule
# In a pattern of five characters, each has a bit, the first the highest.
_MIDDLE, _BESIDE_MIDDLE, _ALL_FIVE = 0b00100, 0b01010, 0b11111
# The detail of an affix is one of these, with the affix's symbol.
_BEFORE_WORD, _AFTER_WORD = 1 << SYMBOL_BITS, 2 << SYMBOL_BITS

_PREFIX, _SUFFIX, _INFIX, _DIRECTION, _DEIXIS, _NUMERIC, _NAME_END, _SURNAME, _FOREIGN = (
    1 << k for k in range(9)
)
_MEMBERS = {
    _PREFIX: "老小阿第初非反超副总前后准半多无不可亚泛单双",
    _SUFFIX: "们子儿头性化者家员手界式型度率感力学法论派品器机费量区业制观热症版",
    _INFIX: "了过着得不个一",
    _DIRECTION: "上下进出回过起开",
    _DEIXIS: "来去",
    _NUMERIC: "几数多余半第点分之.%·/",
    _NAME_END: "省市县区镇乡村州郡路街山河江湖海岛港湾桥站部局厅委院所会厂社校队馆司团党军寺宫",
    _SURNAME: "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁"
    "蔡蒋余于杜叶程魏苏吕丁任卢姚沈钟姜崔谭陆范汪廖石金韦贾夏傅方邹熊白孟秦邱侯"
    "江尹薛闫段雷龙黎史陶贺毛郝顾龚邵万钱戴严莫孔汤温康施",
    _FOREIGN: "阿埃艾爱安奥巴贝比波伯布茨达德迪蒂丁顿多厄恩尔菲费芬夫弗福盖戈格哈赫霍基吉加杰卡凯科克肯库拉"
    "莱兰朗勒雷里利林卢鲁伦罗洛马迈曼梅蒙米莫姆穆纳娜内尼涅努诺帕佩皮普奇齐乔切萨塞瑟森沙什施斯苏索塔泰坦"
    "特提图托瓦威韦维温沃乌西希谢辛逊雅亚耶伊因尤泽扎兹佐",
}


class _Tables(NamedTuple):
    classes: Uint8s  # these two go by symbol
    roles: Int64s
    lexicon: Int64Rows
    enabled: int  # a bit for each rule


class _CharacterScratch(NamedTuple):
    """Both go by position."""

    begins_pair: Uint8s  # a word of two characters starts here
    skipping: Int64s  # the lexicon's entry for this character and the next but one


@functools.lru_cache(maxsize=4)
def _roles(alphabet: Alphabet) -> np.ndarray:
    roles = np.zeros(len(alphabet), np.int64)
    for role, characters in _MEMBERS.items():
        roles[alphabet.symbols_of(characters)] |= role
    roles[[ANY_DIGIT, ANY_LETTER, *np.flatnonzero(alphabet.classes == NUMERAL_CLASS)]] |= _NUMERIC
    return roles


@inline
def _fire(events: np.ndarray, m: int, enabled: int, rule: int, start: int, length: int, detail: int) -> int:
    is_enabled = (enabled >> rule) & 1
    return emit(events, m, start, length - 1, (detail << _RULE_BITS) | rule) if is_enabled else m


@subroutine
def _character_events(
    tables: _Tables, symbols: np.ndarray, scratch: _CharacterScratch, events: np.ndarray
) -> int:
    classes, roles, enabled, begins_pair = tables.classes, tables.roles, tables.enabled, scratch.begins_pair
    m = numeric = foreign = 0
    for i in range(-2, len(symbols) - 3):
        entering = roles[symbols[i + 2]]
        numeric = ((numeric << 1) | ((entering & _NUMERIC) != 0)) & _ALL_FIVE
        foreign = ((foreign << 1) | ((entering & _FOREIGN) != 0)) & _ALL_FIVE
        if i < 2 or symbols[i] == EDGE:
            continue
        a, b, c, d = signed(symbols[i]), signed(symbols[i + 1]), signed(symbols[i + 2]), symbols[i + 3]
        if numeric & (_MIDDLE | _BESIDE_MIDDLE):
            m = _fire(events, m, enabled, FACTOID, i, 1, (numeric << 1) | (classes[a] == DATE_CLASS))
        if (foreign & _MIDDLE) and (foreign & _BESIDE_MIDDLE):
            m = _fire(events, m, enabled, NAME, i, 1, foreign)
        if classes[a] != HAN_CLASS or b == EDGE or c == EDGE:
            continue
        ab, bc, ac = (
            signed(begins_pair[i]),
            signed(begins_pair[i + 1]),
            (scratch.skipping[i] & CLASS_MASK) != 0,
        )
        if a == b and c == d:  # AABB
            m = _fire(events, m, enabled, REDUPLICATION, i, 4, 2 + ac)
        elif a == c and b == d:  # ABAB
            m = _fire(events, m, enabled, REDUPLICATION, i, 4, 4 + ab)
        elif a == b or b == c:  # AAB, ABB
            m = _fire(events, m, enabled, REDUPLICATION, i, 3, 4 * (a == b) + 2 * ab + bc)
        if (roles[b] & _INFIX) and (ac or a == c):
            m = _fire(events, m, enabled, SPLITTING, i, 3, (b << 1) | (a == c))
        if ac and (bc or ab) and classes[b] == HAN_CLASS:
            m = _fire(events, m, enabled, MERGING, i, 3, 2 * ab + bc)
        if (roles[b] & _DIRECTION) and (roles[c] & _DEIXIS):
            m = _fire(events, m, enabled, HEAD_MORPHEME, i, 3, ab)
        if (roles[a] & _SURNAME) and classes[b] == HAN_CLASS:
            starts_in_word, ends_in_word = signed(begins_pair[i - 1]), signed(begins_pair[i + 2])
            ends_in_han = classes[c] == HAN_CLASS
            person = (ends_in_han << 4) | (starts_in_word << 3) | (ends_in_word << 2) | (ab << 1) | bc
            m = _fire(events, m, enabled, NAME, i, 3, person << 1)
        if (roles[c] & _NAME_END) and not bc:
            m = _fire(events, m, enabled, NAME, i, 3, (ab << 2) | 1)  # odd, unlike a person's detail
    return m


@subroutine
def _affix_events(tables: _Tables, symbols: np.ndarray, words: np.ndarray, events: np.ndarray, m: int) -> int:
    roles, enabled = tables.roles, tables.enabled
    for w in range(len(words)):
        start, length = words[w, 0], words[w, 1]
        if 2 <= length < _LONGEST:
            before, after = signed(symbols[start - 1]), signed(symbols[start + length])
            if roles[before] & _PREFIX:
                m = _fire(events, m, enabled, AFFIX, start - 1, length + 1, _BEFORE_WORD | before)
            if roles[after] & (_SUFFIX | _NAME_END):
                rule = AFFIX if roles[after] & _SUFFIX else NAME
                m = _fire(events, m, enabled, rule, start, length + 1, _AFTER_WORD | after)
    return m


@prepared
def _events(
    tables: _Tables, scratch: _CharacterScratch, events: Int64Rows, symbols: Uint16s, words: Int64Rows
) -> int:
    n = len(symbols) - 2
    for i in range(n):
        poke(scratch.begins_pair, i, 0)
        poke(scratch.skipping, i, extend_hash(extend_hash(SEED, peek(symbols, i)), peek(symbols, i + 2)))
    get_all(tables.lexicon, scratch.skipping, n, scratch.skipping)
    for w in range(len(words)):
        scratch.begins_pair[words[w, 0]] |= words[w, 1] == 2
    m = _character_events(tables, symbols, scratch, events)
    return _affix_events(tables, symbols, words, events, m)


@registry.features.register("linguistic.v1")
@dataclasses.dataclass(frozen=True)
class Linguistic(FeatureGroup):
    name = "linguistic.v1"
    rules: Sequence[str] = RULES

    def __post_init__(self) -> None:
        if not set(self.rules) <= set(RULES):
            raise RecipeError(f"rules must be a list of some of: {', '.join(RULES)}")

    @property
    def windows(self) -> list[Window]:
        return [Window(0, length + 1) for length in range(1, _LONGEST + 1)]

    def lister(self, alphabet: Alphabet, lexicon_table: np.ndarray, limits: Limits) -> Lister:
        enabled = sum(1 << RULES.index(rule) for rule in set(self.rules))
        tables = _Tables(alphabet.classes, _roles(alphabet), lexicon_table, enabled)
        n = limits.n_positions
        scratch, events = (
            _CharacterScratch(np.empty(n, np.uint8), np.empty(n, np.int64)),
            event_buffer(_MOST_EVENTS * n),
        )
        return Lister(functools.partial(_events.ready, tables, scratch, events), events)
