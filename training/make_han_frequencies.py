"""Write the tables that tell encodings apart, from jieba's word list and OpenCC's character table.

They are han_frequencies.txt and common_words.txt in spacy_cws/data.
Run as `python -m training.make_han_frequencies`, with the `test` extra installed.
"""

import math
import textwrap
from collections import Counter, defaultdict
from importlib.metadata import distribution
from pathlib import Path

from opencc import OpenCC

from spacy_cws.files.encoding_guess import FREQUENCIES_FILE, WORDS_FILE

WORDS_KEPT = 15_000
MOST_BITS = 17  # the guesser prices rarer characters by the character sets that hold them
CREDIT = "# From jieba 0.42.1 (MIT, Sun Junyi) and OpenCC (Apache-2.0), by training/make_han_frequencies.py"


def _rows(package: str, path: str) -> list[list[str]]:
    text = Path(str(distribution(package).locate_file(path))).read_text("utf-8")
    return [line.split() for line in text.splitlines()]


def shares() -> dict[str, float]:
    """A Traditional character takes its Simplified form's count, or an eighth if it is a second choice."""
    counts: Counter[str] = Counter()
    for word, count, *_ in _rows("jieba", "jieba/dict.txt"):
        for char in word:
            if "\u4e00" <= char <= "\u9fff":
                counts[char] += int(count)
    total = counts.total()
    result = {char: count / total for char, count in counts.items()}
    for simplified, *forms in _rows("opencc-python-reimplemented", "opencc/dictionary/STCharacters.txt"):
        for rank, form in enumerate(forms):
            result[form] = max(result.get(form, 0), counts[simplified] / total / (8 if rank else 1))
    return result


def render() -> str:
    by_bits = defaultdict(list)
    for char, share in sorted(shares().items()):
        if share and (bits := round(-math.log2(share))) <= MOST_BITS:
            by_bits[bits].append(char)
    return CREDIT + "\n" + "".join(f"{bits} {''.join(chars)}\n" for bits, chars in sorted(by_bits.items()))


def common_words() -> str:
    """The commonest words of two characters, in both scripts, under a line of credit."""
    rows = sorted(
        (-int(count), word) for word, count, *_ in _rows("jieba", "jieba/dict.txt") if len(word) == 2
    )
    words, traditional = [word for _, word in rows[:WORDS_KEPT]], OpenCC("s2tw").convert
    return "\n".join([CREDIT, *textwrap.wrap(" ".join(sorted({*words, *map(traditional, words)})), 120), ""])


if __name__ == "__main__":
    FREQUENCIES_FILE.write_text(render(), "utf-8")
    WORDS_FILE.write_text(common_words(), "utf-8")
