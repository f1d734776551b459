"""Which encoding unmarked bytes are in.

Each candidate's reading of a sample is priced in bits under a small model of written text, and the cheapest
wins if it leads by enough. General detectors need more bytes than a two-word dictionary has.
"""

import codecs
import functools
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

SAMPLE_BYTES = 4096
WORDS_FILE = Path(__file__).parent.parent / "data" / "common_words.txt"
FREQUENCIES_FILE = WORDS_FILE.with_name("han_frequencies.txt")

# What a candidate costs before any text is seen.
_NARROW = {"utf-8": 0, "gb18030": 4, "big5hkscs": 6}
_WIDE = {"utf-16-le": 10, "utf-16-be": 12, "utf-32-le": 14, "utf-32-be": 14}
# Never chosen: they compete so that such a file is refused rather than read as Chinese.
_FOREIGN = {"cp1252": 6, "cp1251": 20, "shift_jis": 20, "euc_kr": 26}
_NAMES = {"utf-8": "UTF-8", "gb18030": "GBK", "big5hkscs": "Big5"}

_LEAD_NEEDED = 5
_LEAD_THAT_SETTLES = 24
_BROKEN = "\ud800"  # stands for one undecodable byte; no decoder gives it
_NEW_SCRIPT = 8
_MIXED_WORD = 16
_COMMON_WORD = 8
_EVERYDAY_LETTERS = re.compile("[À-ÖØ-öø-žșțơưΆ-ώЁ-џҐґԱ-Ֆա-ևא-תء-يپچژکگی\u1ea0-\u1ef9ぁ-んァ-ー]")
_NOT_CHINESE = re.compile("[À-ÖØ-öø-ԯぁ-ヺㄅ-ㄩ]")
_ACCENTED = re.compile("[À-ÖØ-öø-ͯ]")
_TWO_BYTES = re.compile("[\x80-\u07ff]")
_UTF8_HAN = re.compile(rb"(?:[\xe4-\xe9][\x80-\xbf]{2}){3}")
_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0e-\x1a\x1c-\x1f\x7f]")

codecs.register_error("spacy_cws.mark", lambda e: (_BROKEN * (e.end - e.start), e.end))  # type: ignore[attr-defined]


class Guess(NamedTuple):
    """`codec` is None when there is no telling, and `problem` says why."""

    codec: str | None
    settled: bool  # whether more text is unlikely to change it
    problem: str = ""
    if_damaged: str | None = None  # the codec to take in spite of the problem, if bad bytes may be replaced


def guess_wide(head: bytes, complete: bool) -> str | None:
    """The UTF-16 or UTF-32 codec of a file that starts with `head`, or None if it is neither."""
    sample, complete = head[:SAMPLE_BYTES], complete and len(head) <= SAMPLE_BYTES
    if not _CONTROL.search(sample) and is_utf8(sample, complete):
        return None
    readings = {codec: _read(sample, codec, complete) for codec in _WIDE}
    # A NUL beside each line end speaks for a wide encoding, though UTF-8 lines too may end in one.
    line_end_bits = 0 if b"\n\0" not in sample and is_utf8(sample, complete) else 12
    cost, codec = min(
        (_WIDE[codec] + text_bits(text) - line_end_bits * text.count("\n"), codec)
        for codec, text in readings.items()
    )
    # Almost any bytes are valid UTF-16, but they come out as rare characters.
    if cost - _WIDE[codec] > (19 if 0 in sample else 14) * len(readings[codec]):
        return None
    return codec if cost + 2 < min(_costs(sample, _NARROW | _FOREIGN, complete).values()) else None


def guess_narrow(sample: bytes, complete: bool) -> Guess:
    """Choose among UTF-8, GB18030 and Big5. A damaged file gets its codec, which will find the damage."""
    valid_utf8 = is_utf8(sample, complete)
    if valid_utf8 and _UTF8_HAN.search(sample):
        return Guess("utf-8", True)
    costs = _costs(sample, _NARROW if valid_utf8 else _NARROW | _FOREIGN, complete)
    if valid_utf8:
        # Few legacy texts are valid UTF-8 by accident, so UTF-8 yields only to a far better reading.
        lead = min(costs["gb18030"], costs["big5hkscs"]) - costs["utf-8"]
        if lead > -_LEAD_NEEDED:
            return Guess("utf-8", lead >= _LEAD_THAT_SETTLES)
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    lead = costs[second] - costs[best]
    settled = lead >= _LEAD_THAT_SETTLES
    if best in _FOREIGN:
        return Guess(None, settled, "the text is not valid UTF-8, and does not read as GBK or Big5", "utf-8")
    text = _read(sample, best, complete)
    if lead >= _LEAD_NEEDED or _BROKEN in text:
        return Guess(best, settled)
    rival = _read(sample, second, complete)
    if _BROKEN in rival:
        problem = f"the text is either {_NAMES[best]} or damaged {_NAMES.get(second, second)}"
        return Guess(None, False, problem, "utf-8" if second == "utf-8" else best)
    return Guess(
        None,
        False,
        f"the encoding is ambiguous: {text.strip()[:12]!r} in {_NAMES[best]}, "
        f"{rival.strip()[:12]!r} in {_NAMES.get(second, second)}",
    )


def is_utf8(sample: bytes, complete: bool) -> bool:
    return _BROKEN not in _read(sample, "utf-8", complete)


def _read(sample: bytes, codec: str, complete: bool) -> str:
    return codecs.getincrementaldecoder(codec)("spacy_cws.mark").decode(sample, complete)


def _costs(sample: bytes, priors: dict[str, int], complete: bool) -> dict[str, int]:
    readings = {codec: _read(sample, codec, complete) for codec in priors}
    return {codec: priors[codec] + text_bits(text) + _oddity(text, codec) for codec, text in readings.items()}


def _oddity(text: str, codec: str) -> int:
    """A charge for what `codec` can hold, but its files seldom do. It decides only short samples."""
    if codec == "utf-8":
        is_stray = _ACCENTED.search(text) and len(_TWO_BYTES.findall(text)) > 1
        return 14 if is_stray and not re.search("[A-Za-z]", text) else 0
    if codec not in ("gb18030", "big5hkscs"):
        return 0
    # The commonest Big5 characters are kana and Cyrillic in GBK.
    bits = 6 * min(len(_NOT_CHINESE.findall(text)), 4)
    scripts = {_han_script(char) for char in set(text) if "\u4e00" <= char <= "\u9fff"}
    if ("traditional" if codec == "gb18030" else "simplified") in scripts:
        bits += 8 if scripts >= {"traditional", "simplified"} else 3
    return bits


def _han_script(char: str) -> str:
    simplified, traditional = bool(char.encode("gb2312", "ignore")), bool(char.encode("big5", "ignore"))
    return "" if simplified == traditional else "simplified" if simplified else "traditional"


def text_bits(text: str) -> int:
    """Characters are priced one by one, less for common words, more for letters that no word joins."""
    total = 0
    previous, previous_script, last_script = " ", "", "LATIN"
    for char in text:
        bits, script = _character(char)
        total += bits
        if char >= "\u4e00" and previous + char in _common_words():
            total -= _COMMON_WORD
        if script == "COMBINING":
            total += 0 if previous_script else _MIXED_WORD
            continue
        if script and not (char.isascii() and previous.isascii()):
            if previous_script and script != previous_script:
                total += _MIXED_WORD
            elif script != last_script:
                total += _NEW_SCRIPT
            if previous.islower() and char.isupper():
                total += _NEW_SCRIPT
            if script == previous_script == "LATIN" and not (char.isascii() or previous.isascii()):
                total += 5  # accented letters seldom come in pairs
        previous, previous_script, last_script = char, script, script or last_script
    return total


@functools.lru_cache(maxsize=1 << 15)
def _character(char: str) -> tuple[int, str]:
    """A character's price, and its script if it is a letter of an alphabet."""
    if char.isascii():
        if char.isalpha():
            return (5 if char.islower() else 7), "LATIN"
        if char in " \t\r\n":
            return 3, ""
        return (5 if char.isdigit() or char in ".,-/_" else 8 if char.isprintable() else 11), ""
    if char == _BROKEN:
        return 13, ""
    if char in _han_bits():
        return _han_bits()[char], ""
    if char in "，。、“”「」：；？！（）《》\u3000\ufeff":
        return 7, ""
    if char in "‘’『』【】…—–·‧•～％．－°×÷±©®£¥€§«»½²³µ¿¡\xa0" or "０" <= char <= "ｚ" and char.isalnum():
        return 10, ""
    category = unicodedata.category(char)
    script = unicodedata.name(char, "?").split()[0]
    if script == "CJK":
        in_basic_set = char.encode("gb2312", "ignore") or b"\xa4" <= char.encode("big5", "ignore") < b"\xc7"
        return (20 if in_basic_set else 23), ""
    if category[0] == "C":
        return 28, ""
    if script == "HANGUL":
        return (10 if char.encode("iso2022_kr", "ignore") else 18), script
    if category[0] not in "LM":
        return 16, ""
    if script == "MODIFIER":
        script = "LATIN"
    elif script.startswith(("HIRAGANA", "KATAKANA")):
        return 11, ""
    if _EVERYDAY_LETTERS.match(char):
        return (6 if char.islower() or category == "Lo" else 8) + (script == "LATIN"), script
    # Three-byte scripts (Thai, Devanagari...) are never an accident of GBK, so their letters can be cheap.
    return (10 if char > "\u08ff" and category in ("Lo", "Mn", "Mc") and char < "\u2000" else 16), script


@functools.cache
def _common_words() -> frozenset[str]:
    return frozenset(WORDS_FILE.read_text("utf-8").partition("\n")[2].split())


@functools.cache
def _han_bits() -> dict[str, int]:
    """For each common character, -log2 of its share of all characters, rounded."""
    rows = map(str.split, FREQUENCIES_FILE.read_text("utf-8").splitlines()[1:])
    return {char: int(bits) for bits, chars in rows for char in chars}
