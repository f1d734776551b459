"""Write spacy_cws/data/character_kinds.txt from the Unicode properties in the `regex` package.

The table is stored so that a model cuts alike under every Python version, and starts quickly.
"""

from pathlib import Path

import numpy as np
import regex

from spacy_cws.text.kinds import KIND_NAMES, KINDS_FILE, N_CODES

# A later line overrides an earlier one. Whatever none matches (unassigned, private use) counts as Han.
CLASSES = [
    ("symbol", r"[\p{P}\p{S}\p{No}\p{Cc}\p{Cf}\p{Cs}]"),
    ("bracket", r"[\p{Ps}\p{Pe}\p{Pi}\p{Pf}\"'＂＇]"),
    ("letter", r"[\p{L}\p{Nl}]"),
    ("syllable", r"[[\p{Hangul}\p{Hiragana}\p{Katakana}\p{Bopomofo}ーｰ]&&\p{L}]"),
    ("digit", r"[\p{Nd}²³¹⁰⁴-⁹₀-₉]"),
    ("han", r"[\p{Han}○〆]"),
    ("interpunct", r"[·•‧・･]"),
    ("emoji", r"\p{Extended_Pictographic}"),
    ("flag", r"\p{Regional_Indicator}"),
    ("prefix", r"[\p{GCB=Prepend}\p{GCB=L}]"),
    ("mark", r"[\p{M}\p{GCB=Extend}\p{GCB=SpacingMark}\p{GCB=ZWJ}\p{GCB=V}\p{GCB=T}]"),
]


def classify() -> np.ndarray:
    everything = "".join(map(chr, range(N_CODES)))
    kinds = np.full(N_CODES, KIND_NAMES.index("han"))
    for name, pattern in CLASSES:
        for run in regex.finditer(pattern + "+", everything, flags=regex.V1):
            kinds[run.start() : run.end()] = KIND_NAMES.index(name)
    kinds[[character.isspace() for character in everything]] = KIND_NAMES.index("space")
    return kinds


def main(path: Path = KINDS_FILE) -> None:
    kinds = classify()
    starts = np.flatnonzero(np.diff(kinds, prepend=-1))
    path.write_text("".join(f"{start:X} {KIND_NAMES[kinds[start]]}\n" for start in starts), "ascii")


if __name__ == "__main__":
    main()
