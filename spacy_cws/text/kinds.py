"""The kind of every code point, as the rules and the alphabet see it."""

from pathlib import Path

import numpy as np

from spacy_cws.lazy import cached

N_CODES, CODE_BITS = 0x110000, 21
KINDS_FILE = Path(__file__).parents[1] / "data" / "character_kinds.txt"

# Kinds from LETTER on can begin or continue a run, and take the rules off their fast path.
SPACE, HAN, SYMBOL, BRACKET, INTERPUNCT, EMOJI, LETTER, SYLLABLE, DIGIT, FLAG, PREFIX, MARK = range(12)
KIND_NAMES = (
    *("space", "han", "symbol", "bracket", "interpunct", "emoji"),
    *("letter", "syllable", "digit", "flag", "prefix", "mark"),
)


@cached
def kind_table() -> np.ndarray:
    """uint8[N_CODES]. The file gives the first code point of each range, and the range's kind."""
    fields = KINDS_FILE.read_text("ascii").split()
    starts = [int(field, 16) for field in fields[::2]]
    kinds = np.array([KIND_NAMES.index(name) for name in fields[1::2]], np.uint8)
    return np.repeat(kinds, np.diff([*starts, N_CODES]))
