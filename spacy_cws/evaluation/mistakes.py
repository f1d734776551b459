"""The commonest errors: stretches of text between two agreed cuts that are cut differently inside."""

import itertools
from collections import Counter
from typing import NamedTuple

import numpy as np

from spacy_cws.evaluation.alignment import Alignment, crossings

_CONTEXT_CHARS = 9


class Mistake(NamedTuple):
    gold: tuple[str, ...]
    predicted: tuple[str, ...]
    times: int
    before: str  # the context of the first occurrence
    after: str
    text: str = ""  # of the stretch itself, for a side that marks nothing in it


class MistakeTally:
    """Counts mistakes, and keeps the context in which each first occurs."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[tuple[str, ...], tuple[str, ...]]] = Counter()
        self._contexts: dict[tuple[tuple[str, ...], tuple[str, ...]], tuple[str, str, str]] = {}

    def add(self, gold: tuple[str, ...], predicted: tuple[str, ...], text: str, start: int, end: int) -> None:
        self._counts[gold, predicted] += 1
        if (gold, predicted) not in self._contexts:
            before, after = text[max(0, start - _CONTEXT_CHARS) : start], text[end : end + _CONTEXT_CHARS]
            self._contexts[gold, predicted] = before, after, text[start:end]

    def total(self) -> int:
        return self._counts.total()

    def commonest(self, limit: int) -> list[Mistake]:
        return [Mistake(*key, times, *self._contexts[key]) for key, times in self._counts.most_common(limit)]


def commonest_mistakes(alignment: Alignment, limit: int, *, only_crossings: bool = False) -> list[Mistake]:
    """Sentences whose characters differ from the gold's are left out."""
    text, edges, cuts = "".join(alignment.words), alignment.edges, alignment.cuts
    sentence_edges = edges[np.concatenate([[0], np.cumsum(alignment.counts[:, 2])])]
    agreed = np.flatnonzero(cuts[edges])  # indices into edges
    wrong = ~alignment.found[agreed[:-1]]
    if only_crossings:
        wrong &= np.logical_or.reduceat(crossings(alignment), agreed[:-1])
    differing = set(alignment.differing)
    tally = MistakeTally()
    for first, last in zip(agreed[:-1][wrong], agreed[1:][wrong], strict=True):
        start, end = edges[first], edges[last]
        sentence = int(np.searchsorted(sentence_edges, start, "right")) - 1
        if sentence in differing:
            continue
        offsets = start + np.flatnonzero(cuts[start : end + 1])
        predicted = tuple(text[a:b] for a, b in itertools.pairwise(offsets))
        low, high = sentence_edges[sentence : sentence + 2]
        tally.add(tuple(alignment.words[first:last]), predicted, text[low:high], start - low, end - low)
    return tally.commonest(limit)
