"""Write the tables that tell encodings apart, from jieba's word list and OpenCC's character table.

They are spacy_cws/text/han_frequencies.py and spacy_cws/data/common_words.txt.
Run as `python -m training.make_han_frequencies`, with the `bench` extra installed.
"""

import math
import textwrap
from collections import Counter, defaultdict
from importlib.metadata import distribution
from pathlib import Path

from opencc import OpenCC

from spacy_cws.text.encoding_guess import WORDS_FILE

WORDS_KEPT = 15_000
TABLE_FILE = Path(__file__).parent.parent / "spacy_cws" / "text" / "han_frequencies.py"
MOST_BITS = 17  # the guesser prices rarer characters by the character sets that hold them
HEADER = '''"""How common each Han character is, for telling encodings apart.

The key is -log2 of the character's share of all characters, rounded. The counts are those of jieba 0.42.1's
word list (MIT, Sun Junyi); a Traditional character takes the count of its Simplified form in OpenCC's tables
(Apache-2.0), or an eighth of it where it is not the first choice.

Written by training/make_han_frequencies.py.
"""
'''


def _rows(package: str, path: str) -> list[list[str]]:
    text = Path(str(distribution(package).locate_file(path))).read_text("utf-8")
    return [line.split() for line in text.splitlines()]


def shares() -> dict[str, float]:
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
    lines = [HEADER, "HAN_BY_BITS = {"]
    for bits, chars in sorted(by_bits.items()):
        pieces = textwrap.wrap("".join(chars), 50)
        if len(pieces) == 1:
            lines.append(f'    {bits}: "{pieces[0]}",')
        else:
            lines += [f"    {bits}: (", *(f'        "{piece}"' for piece in pieces), "    ),"]
    return "\n".join([*lines, "}\n"])


def common_words() -> str:
    """The commonest words of two characters, in both scripts, under a line of credit."""
    rows = sorted(
        (-int(count), word) for word, count, *_ in _rows("jieba", "jieba/dict.txt") if len(word) == 2
    )
    words, traditional = [word for _, word in rows[:WORDS_KEPT]], OpenCC("s2tw").convert
    credit = (
        "# From jieba 0.42.1 (MIT, Sun Junyi) and OpenCC (Apache-2.0), by training/make_han_frequencies.py"
    )
    return "\n".join([credit, *textwrap.wrap(" ".join(sorted({*words, *map(traditional, words)})), 120), ""])


if __name__ == "__main__":
    TABLE_FILE.write_text(render(), "utf-8")
    WORDS_FILE.write_text(common_words(), "utf-8")
