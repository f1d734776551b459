"""Finding a list's entries among words: a dictionary's words for their tags, or names for their labels."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int32s, Int64Rows, Uint16s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, get, make_table
from spacy_cws.native.vector import peek
from spacy_cws.tagging.word_classes import lines_as_words, word_keys
from spacy_cws.text.entries import PATTERN_PREFIX
from spacy_cws.text.list_folds import ListFold
from spacy_cws.text.words import Spans

_FIRST_MASK = (1 << 16) - 1
NOT_LISTED = -1


class _Tables(NamedTuple):
    folds: Uint32s
    longest: Uint16s  # of the entries whose first character ends with these bits
    numbers: Int64Rows  # from an entry's key to its number + 1


class Matches(NamedTuple):
    """The words k to lasts[k] spell an entry with the number numbers[k], unless that is NOT_LISTED."""

    numbers: Int32s
    lasts: Int32s


@prepared
def _match(tables: _Tables, codes: Uint32s, spans: Spans, most_words: int, out: Matches) -> None:
    """The leftmost match wins, and then the longest."""
    first, n = 0, len(spans.starts)
    while first < n:
        start, key, following = peek(spans.starts, first), SEED, first + 1
        done, limit = (
            start,
            start + peek(tables.longest, peek(tables.folds, peek(codes, start)) & _FIRST_MASK),
        )
        for last in range(first, min(first + most_words, n)):
            if peek(spans.ends, last) > limit:
                break
            for t in range(done, peek(spans.ends, last)):
                key = extend_hash(key, peek(tables.folds, peek(codes, t)))
            done = peek(spans.ends, last)
            number = get(tables.numbers, key)
            if number:
                out.numbers[first], out.lasts[first], following = number - 1, last, last + 1
        first = following


class Listed:
    """A number for each entry. Entries match as `fold` allows. A pattern must match a whole word."""

    def __init__(self, numbers: Mapping[str, int], fold: ListFold) -> None:
        plain = {entry: n for entry, n in numbers.items() if not entry.startswith(PATTERN_PREFIX)}
        forms = {entry.replace("\n", " "): n for entry, n in plain.items()}
        if fold.respells:
            forms = fold.by_form(forms)
        folds, (codes, spans) = fold.table, lines_as_words("".join(form + "\n" for form in forms))
        longest = np.zeros(_FIRST_MASK + 1, np.uint16)
        lengths = (spans.ends - spans.starts).astype(np.uint16)
        np.maximum.at(longest, folds[codes[spans.starts]] & _FIRST_MASK, lengths)
        table = make_table(word_keys(folds, codes, spans), np.array(list(forms.values())) + 1)
        self._tables = _Tables(folds, longest, table)
        self._patterns = [
            (re.compile(entry.removeprefix(PATTERN_PREFIX)), n)
            for entry, n in numbers.items()
            if entry not in plain
        ]

    def matches(self, codes: np.ndarray, spans: Spans, most_words: int = 1) -> Matches:
        n = len(spans.starts)
        found = Matches(np.full(n, NOT_LISTED, np.int32), np.arange(n, dtype=np.int32))
        _match(self._tables, codes, spans, most_words, found)
        if self._patterns and n:
            text = codes[: spans.ends[-1]].tobytes().decode("utf-32-le", "surrogatepass")
            is_free = np.maximum.accumulate(np.where(found.numbers >= 0, found.lasts, -1)) < np.arange(n)
            for k in np.flatnonzero(is_free).tolist():
                word = text[spans.starts[k] : spans.ends[k]]
                found.numbers[k] = next((n for p, n in self._patterns if p.fullmatch(word)), NOT_LISTED)
        return found
