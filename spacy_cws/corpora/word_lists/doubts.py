"""Warnings about entries that are taken literally but look like something else."""

import collections
import re
import warnings

from spacy_cws.corpora.word_lists.lines import PATTERN_PREFIX
from spacy_cws.errors import CWSWarning
from spacy_cws.text.han import HAN_RANGES

FILE_NAME = r"(?i:[^\n]+\.(?:txt|csv|tsv|jsonl?|dict?|utf-?8|lst|list|vocab|gz|scel|xlsx?))"
_HAN = f"[{HAN_RANGES}]"
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"

# What an entry looks like, and the share of the entries that must look so to raise a doubt.
# Proverbs have commas and names have numbers, so some looks count only when they are the rule.
_LOOKS = [
    ("JSON or a printed list", r"""[\[{(]+\s*["'].+["'].*""", 0.0),
    ("a word in quotation marks", r"""(?:"[^"]*\w[^"]*"|'[^']*\w[^']*')(?:[,;:].*)?""", 0.0),
    (
        "a row of a table",
        rf".*{_HAN}\s*[,;，](?:\s*{_NUMBER}(?:[,;，].*)?|\s*[a-z]{{1,4}}(?:,.*)?|[,;]*)",
        0.0,
    ),
    ("a word and its tag or count", rf"{_HAN}+(?:/[a-z]{{1,4}}|\s*[:：=]\s*{_NUMBER})", 0.5),
    ("a word and its count", rf"\S*{_HAN}\s+(?:[0-9]+\.[0-9]{{3,}}|-[0-9]+|{_NUMBER}\s+[a-z]{{1,4}})", 0.0),
    (
        "a word and its count or tag",
        rf"\S*{_HAN}\s+(?:[0-9]+\.[0-9]+|[0-9]+\s+[A-Z_]+|n[a-z]{{1,3}}|[A-Z]{{2}})",
        0.9,
    ),
    ("a comment", r"(?:;+|--)\s+\S.*|/\*.+|<!--.+", 0.0),
    ("a comment", rf"#+[^#]*{_HAN}[^#]*", 0.0),
    ("an item of a numbered or bulleted list", rf"(?:[-*•]\s+|[0-9]+[.、)）]\s*){_HAN}.*", 0.0),
    ("a number and a word", rf"[0-9]+[\s,]+{_HAN}.*", 0.9),
    ("several words", rf"[^|]*{_HAN}(?:\s+|\s*=>?\s*){_HAN}[^|]*", 0.0),
    ("several words", rf".*{_HAN}[,;、；]\s*{_HAN}.*|(?:{_HAN}+，){{2,}}{_HAN}+", 0.5),
    ("the name of a file that does not exist", FILE_NAME, 0.5),
]
# Left for `re` to compile on first use, since that would take a tenth of the package's start-up.
_ANY_LOOK = "|".join(f"({pattern})" for _, pattern, _ in _LOOKS)
_LONGEST_CHECKED = 500


class Doubts:
    """Gathers the doubts about one file or list, to give one warning for each kind."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._counts: collections.Counter[int] = collections.Counter()
        self._first: dict[int, tuple[int, str]] = {}
        self._unread: tuple[int, str] | None = None

    def check(self, number: int, entry: str) -> None:
        if entry.isalnum() or entry.startswith(PATTERN_PREFIX) or len(entry) > _LONGEST_CHECKED:
            return
        if (found := re.fullmatch(_ANY_LOOK, entry)) and found.lastindex:
            self._counts[found.lastindex - 1] += 1
            self._first.setdefault(found.lastindex - 1, (number, entry))

    def note_unread(self, number: int, text: str) -> None:
        """For Chinese text beside an entry, which may have been meant as an entry too."""
        self._unread = self._unread or (number, text)

    def warn(self, entries: int, in_lines: bool = True) -> None:
        advice = " If it is meant as it stands, end its line with a tab." if in_lines else ""
        for kind, (number, entry) in self._first.items():
            look, _, share = _LOOKS[kind]
            count = self._counts[kind]
            is_list_of_hashtags = entry.startswith("#") and count > entries / 2
            is_too_few_to_tell = share > 0.5 and count < 3
            if count >= share * entries and not is_list_of_hashtags and not is_too_few_to_tell:
                more = f" So do {count - 1:,} more." if count > 1 else ""
                self._say(
                    number,
                    f"{entry[:80]!r} is taken as one entry, but looks like {look}.{more}{advice}",
                )
        if self._unread:
            number, text = self._unread
            self._say(number, f"{text[:80]!r} is not taken as an entry. Give each word a row of its own.")

    def _say(self, number: int, message: str) -> None:
        warnings.warn(f"{self.name}, line {number}: {message}", CWSWarning, stacklevel=4)
