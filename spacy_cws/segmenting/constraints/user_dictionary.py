"""The user dictionary as constraints: the leftmost, then longest, match fixes the gaps in and around it."""

import re
from collections.abc import Iterator

import numpy as np

from spacy_cws.segmenting.constraints.forced_entries import make_tables, mark_entries
from spacy_cws.text.batch import Batch
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, Entries
from spacy_cws.text.kinds import kind_table

NO_POSITIONS = np.zeros(0, np.int32)


def _pattern_matches(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """As finditer, but through a moving window, lest a pattern such as \\d+室 take quadratic time."""
    position = 0
    while position + 2 * MAX_ENTRY_LENGTH < len(text):
        limit = position + MAX_ENTRY_LENGTH
        following = limit
        for match in pattern.finditer(text, position, limit + MAX_ENTRY_LENGTH):
            if match.start() >= limit:
                break
            following = max(limit, match.end())
            yield match
        position = following
    yield from pattern.finditer(text, position)


class UserDictionary:
    """Entries match by their exact characters. A filter that stays in the cache spares most look-ups."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self._patterns = [re.compile(pattern) for pattern in entries.patterns]
        self.tables = make_tables(entries.words)

    def __len__(self) -> int:
        return len(self.entries.words) + len(self._patterns)

    def _pattern_ends(self, batch: Batch) -> np.ndarray:
        ends = np.zeros(len(batch.codes), np.int32)
        for k, offset in enumerate(batch.starts[:-1].tolist()):
            text = batch.text(k)
            for pattern in self._patterns:
                for match in _pattern_matches(pattern, text):
                    if 0 < len(word := match[0].strip()) < MAX_ENTRY_LENGTH:
                        start = offset + match.start() + match[0].index(word)
                        ends[start] = max(ends[start], start + len(word))
        return ends

    def constrain(self, batch: Batch, codes: np.ndarray, pinned: np.ndarray, gaps: np.ndarray) -> None:
        """Change `gaps`, as `mark_entries` says. Entries are sought in `codes`, and patterns in `batch`."""
        pattern_ends = self._pattern_ends(batch) if self._patterns else NO_POSITIONS
        mark_entries(self.tables, kind_table(), codes, pattern_ends, pinned, gaps)
