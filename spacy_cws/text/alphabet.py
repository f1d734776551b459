"""Folding: the symbols that a model scores in place of the user's characters."""

import unicodedata
from pathlib import Path

import numpy as np

from spacy_cws.lazy import cached, cached_property
from spacy_cws.native.arrays import Uint16s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.text.kinds import DIGIT, HAN, KIND_NAMES, LETTER, MARK, N_CODES, SPACE, SYLLABLE, kind_table

_OPENCC = Path(__file__).parents[1] / "data" / "opencc"

SYMBOL_BITS = 14
MAX_SYMBOLS = 1 << SYMBOL_BITS

# Symbols that stand for a whole kind. Each folded character of the training data gets one after these.
EDGE, UNKNOWN_HAN, UNKNOWN_SIGN, ANY_DIGIT, ANY_LETTER, FIRST_CHARACTER = range(6)

EDGE_CLASS, HAN_CLASS, SIGN_CLASS, DIGIT_CLASS, LETTER_CLASS, NUMERAL_CLASS, DATE_CLASS = range(7)
CLASS_BITS = 3
_NUMERALS = "〇零一二三四五六七八九十百千万亿两"
_DATE_UNITS = "年月日时分秒"

_SAME_MEANING = {"「": "“", "」": "”", "『": "‘", "』": "’", "○": "〇", "着": "著", "妳": "你", "牠": "它"}
_SAME_MEANING |= dict.fromkeys("•‧・", "·") | dict.fromkeys("―─", "—") | {"⋯": "…"}

# PDFs put radicals in place of the characters that look the same. NFKC undoes that for the Kangxi radicals,
# but not for their supplement. These are its Equivalent_Unified_Ideograph in the Unicode Character Database.
_SUPPLEMENT = [*range(0x2E81, 0x2E9A), *range(0x2E9B, 0x2EF4)]
_EQUIVALENTS = (
    "厂乛乚乙亻冂𠘨刀刂卜㔾小小兀尣尢𡯂巳幺彑彐忄心扌攵"
    "旡日月歺母民氵氺灬爫爫丬牛犭王𤴔目示礻𥫗糹纟罓罒㓁冗𦉫羊𦍌𦍋耂肀聿肉𦥑艹艹艹虎衤覀西见角𧢲"
    "讠贝𧾷车辶辶辶邑钅長镸长门𨸏阝雨青韦页风飞食𩙿飠饣𩠐马骨鬼鱼鸟卤麦黄黾斉齐歯齿竜龙龜亀龟"
)
_RADICALS = dict(zip(map(chr, _SUPPLEMENT), _EQUIVALENTS, strict=True))
_RADICALS["\u2fad"] = "青"  # NFKC gives 靑, which no one writes


@cached
def standard_folds() -> np.ndarray:
    """int32[n, 2]: a variant and its plain form. Width, radicals, and script by OpenCC's tables."""
    folds = {}
    for code in [
        *range(0x2F00, 0x2FD6),
        *range(0xF900, 0xFB00),
        *range(0xFE30, 0xFE70),
        *range(0xFF01, 0xFFEF),
    ]:
        plain = unicodedata.normalize("NFKC", chr(code))
        if len(plain) == 1 and not plain.isspace():
            folds[chr(code)] = plain
    folds |= _opencc_folds() | _SAME_MEANING | _RADICALS
    for variant, plain in folds.items():
        for _ in range(3):  # a regional variant leads to a Traditional form, and that to a Simplified one
            plain = folds.get(plain, plain)
        folds[variant] = plain
    return np.array(sorted((ord(a), ord(b)) for a, b in folds.items() if a != b), np.int32)


def _opencc_folds() -> dict[str, str]:
    def read(name: str) -> dict[str, str]:
        lines = (_OPENCC / f"{name}.txt").read_text("utf-8").splitlines()
        return {fields[0]: fields[1] for fields in map(str.split, lines)}

    simplified = read("TSCharacters")
    regional = read("TWVariantsRev") | read("HKVariantsRev")
    plain_already = set(simplified.values())
    return {a: b for a, b in regional.items() if a not in plain_already} | simplified


@prepared
def _encode(table: Uint16s, codes: Uint32s, symbols: Uint16s) -> None:
    for t in range(len(codes)):
        symbols[t] = table[codes[t]]


class Alphabet:
    """`characters[k]` is the code point of symbol FIRST_CHARACTER + k; `folds` maps variants onto them."""

    def __init__(self, characters: np.ndarray, folds: np.ndarray) -> None:
        self.characters, self.folds = characters, folds

    @cached_property
    def table(self) -> np.ndarray:
        """uint16[N_CODES]: the symbol of each code point."""
        kinds = kind_table()
        by_kind = np.full(len(KIND_NAMES), UNKNOWN_SIGN, np.uint16)
        by_kind[[SPACE, HAN, DIGIT]] = EDGE, UNKNOWN_HAN, ANY_DIGIT
        by_kind[[LETTER, SYLLABLE, MARK]] = ANY_LETTER
        table = by_kind[kinds]
        table[self.characters] = np.arange(FIRST_CHARACTER, len(self))
        table[self.folds[:, 0]] = table[self.folds[:, 1]]
        table[np.flatnonzero(kinds == SPACE)] = EDGE
        return table

    @cached_property
    def classes(self) -> np.ndarray:
        """uint8[symbols]: the class of each symbol."""
        classes = np.empty(len(self), np.uint8)
        classes[:FIRST_CHARACTER] = EDGE_CLASS, HAN_CLASS, SIGN_CLASS, DIGIT_CLASS, LETTER_CLASS
        classes[FIRST_CHARACTER:] = np.where(kind_table()[self.characters] == HAN, HAN_CLASS, SIGN_CLASS)
        for members, character_class in ((_NUMERALS, NUMERAL_CLASS), (_DATE_UNITS, DATE_CLASS)):
            classes[self.symbols_of(members)] = character_class
        return classes

    def __len__(self) -> int:
        return FIRST_CHARACTER + len(self.characters)

    @classmethod
    def empty(cls) -> "Alphabet":
        return cls(np.zeros(0, np.int32), standard_folds())

    def extended(self, codes: np.ndarray) -> "Alphabet":
        """With further symbols for the new characters among `codes`, commonest first."""
        counts = np.bincount(codes, minlength=N_CODES)
        np.add.at(counts, self.folds[:, 1], counts[self.folds[:, 0]])
        counts[self.folds[:, 0]] = 0
        new = np.flatnonzero((counts > 0) & np.isin(self.table, (UNKNOWN_HAN, UNKNOWN_SIGN)))
        new = new[np.argsort(-counts[new], kind="stable")][: MAX_SYMBOLS - len(self)]
        return Alphabet(np.concatenate([self.characters, new.astype(np.int32)]), self.folds)

    def encode(self, codes: np.ndarray) -> np.ndarray:
        symbols = np.empty(len(codes), np.uint16)
        _encode(self.table, codes, symbols)
        return symbols

    def symbols_of(self, characters: str) -> list[int]:
        """The symbols of those characters that have one of their own."""
        return [
            symbol for symbol in self.table[list(map(ord, characters))].tolist() if symbol >= FIRST_CHARACTER
        ]
