"""Tags that follow from a word's spelling. The teachers have seen few emoji and addresses."""

import functools
import re
import unicodedata

from training.embedded.script import ALL_HAN

PUNCTUATION, SYMBOL, EMOJI, ADDRESS, NUMBER, LATIN = [
    "punctuation",
    "symbol",
    "emoji",
    "address",
    "number",
    "latin",
]
_ADDRESS = re.compile(
    r"\w+://\S+|www\.\S+|\S+@\S+\.\w+|[\w.-]+\.(?:com|org|net|edu|gov|io|cn|tw|hk)(?:/\S*)?"
)
_NUMBER = re.compile(r"[-+]?\d+(?:[.,/]\d+)*[%‰]?")
_PICTURE = re.compile("[\u2600-\u27bf\u2b50\U0001f000-\U0001faff]")


@functools.cache
def kind_of_sign(word: str) -> str:
    """One of the names above, or "" for a word whose tag depends on what it means."""
    if ALL_HAN.search(word):
        return ""
    plain = unicodedata.normalize("NFKC", word)
    if _ADDRESS.fullmatch(plain):
        return ADDRESS
    if _NUMBER.fullmatch(plain):
        return NUMBER
    if _PICTURE.search(word):
        return EMOJI
    if not any(map(str.isalnum, word)):
        is_symbol = unicodedata.category(word[0]) in ("Sm", "Sc", "So") and plain[0] not in "~<>|─"
        return SYMBOL if is_symbol or plain in ("%", "&", "#", "@") else PUNCTUATION
    return LATIN if any(map(str.isalpha, plain)) else ""
