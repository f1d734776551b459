"""Beam search over words, a character at a time, merging hypotheses that share their last word.

A character with a forced cut on both sides is an anchor: every segmentation has it as a word, so nothing
before it bears on anything after it. A clause runs from after one anchor up to and including the next.
"""

import heapq
from typing import NamedTuple

import numpy as np

from spacy_cws.constraints.bonuses import bonus_of
from spacy_cws.features.word_templates import (
    MAX_KEYS,
    WordText,
    inside_key,
    keys_at,
    look_up,
    pair_keys,
    word_keys,
)
from spacy_cws.models.lattice import IMPOSSIBLE
from spacy_cws.native.jit import inline, kernel, signed, subroutine
from spacy_cws.native.table import get, home_slot
from spacy_cws.native.vector import prefetch
from spacy_cws.text.batch import CUT, JOIN, MARGIN

MAX_BEAM = 1000


class Beam(NamedTuple):
    """Row r holds `sizes[r]` words that have begun, and may end r characters into the clause.

    `totals` is the best score with which each ends there, and `backs` the word before it, in the row where it
    starts. Instead of adding the weight of each gap inside a word, scores take off that of each cut. So an
    unfinished word keeps the score with which it began, which is `entries` at its start.
    """

    sizes: np.ndarray
    starts: np.ndarray
    identities: np.ndarray
    totals: np.ndarray
    backs: np.ndarray
    entries: np.ndarray
    keys: np.ndarray

    @classmethod
    def for_length(cls, length: int, width: int) -> "Beam":
        shape = (length + 1, min(width, length + 1))
        rows = (np.empty(shape, dtype) for dtype in (np.int32, np.int64, np.float64, np.int16))
        starts, identities, totals, backs = rows
        sizes, entries = np.empty(length + 1, np.int64), np.empty(length + 1)
        return cls(sizes, starts, identities, totals, backs, entries, np.empty(MAX_KEYS, np.int64))

    @classmethod
    def for_clauses(cls, gaps: np.ndarray, width: int) -> "Beam":
        anchors = np.flatnonzero((gaps[:-1] == CUT) & (gaps[1:] == CUT))
        return cls.for_length(int(np.diff(anchors).max(initial=1)), width)


@inline
def clause_end(gaps: np.ndarray, a: int) -> int:
    while gaps[a] != CUT or gaps[a + 1] != CUT:
        a += 1
    return a + 1


@inline
def _sum(weights: np.ndarray, keys: np.ndarray, m: int) -> int:
    for k in range(m):
        prefetch(weights, 2 * home_slot(weights, keys[k]))
    total = 0
    for k in range(m):
        total += get(weights, keys[k])
    return total


@inline
def _total_after(weights: np.ndarray, beam: Beam, start: int, back: int, identity: int, length: int) -> float:
    """The score of word `back` of row `start`, with that of being followed by this word."""
    m = pair_keys(
        beam.identities[start, back], start - beam.starts[start, back], identity, length, beam.keys, 0
    )
    return beam.totals[start, back] + _sum(weights, beam.keys, m)


@inline
def _promise(text: WordText, start: int) -> float:
    """The highest bonus that a word from here may earn.

    It counts in advance, lest the beam drop that word.
    """
    best = 0.0
    if len(text.bonuses.first):
        for k in range(text.bonuses.first[start], text.bonuses.first[start + 1]):
            best = max(best, text.bonuses.values[k])
    return best


@subroutine
def search(
    weights: np.ndarray, text: WordText, gaps: np.ndarray, bias: np.ndarray, a: int, b: int, beam: Beam
) -> None:
    """Fill the beam for text[a:b], between two anchors. A cut before character t earns bias[t].

    The search is exact if the beam is as wide as the clause is long.
    """
    sizes, starts, totals, entries = beam.sizes, beam.starts, beam.totals, beam.entries
    sizes[0], starts[0, 0], totals[0, 0], entries[0] = 1, -1, 0.0, _promise(text, a)
    beam.identities[0, 0] = look_up(text, a - 1, a)[0]
    for r in range(1, b - a + 1):
        size = 0 if gaps[a + r - 1] == CUT else sizes[r - 1]
        weakest = 0
        for k in range(size):
            starts[r, k] = starts[r - 1, k]
            weakest = k if entries[starts[r, k]] < entries[starts[r, weakest]] else weakest
        if gaps[a + r - 1] != JOIN:
            if size < starts.shape[1]:
                starts[r, size], size = r - 1, size + 1
            elif entries[r - 1] > entries[starts[r, weakest]]:
                starts[r, weakest] = r - 1
        sizes[r], entries[r] = size, IMPOSSIBLE
        if gaps[a + r] == JOIN:
            continue
        cut_score = bias[a + r] - get(weights, inside_key(text.symbols, a + r))
        for k in range(size):
            start = signed(starts[r, k])
            identity, word_class = look_up(text, a + start, a + r)
            best, best_back = IMPOSSIBLE, 0
            for back in range(sizes[start]):
                total = _total_after(weights, beam, start, back, identity, r - start)
                if total > best:
                    best, best_back = total, back
            m = word_keys(text.symbols, a + start, a + r, identity, word_class, beam.keys, 0)
            totals[r, k] = (
                best + _sum(weights, beam.keys, m) + cut_score + bonus_of(text.bonuses, a + start, a + r)
            )
            beam.identities[r, k], beam.backs[r, k] = identity, best_back
            entries[r] = max(entries[r], totals[r, k])
        entries[r] += _promise(text, a + r)


@subroutine
def trace(beam: Beam, a: int, r: int, k: int, cuts: np.ndarray) -> None:
    """Write the cuts of the best way to word k of row r, from a - 1 to a + r."""
    for t in range(a, a + r):
        cuts[t] = 0
    cuts[a - 1] = cuts[a + r] = 1
    while r:
        r, k = signed(beam.starts[r, k]), signed(beam.backs[r, k])
        cuts[a + r] = 1


@subroutine
def path_score(
    weights: np.ndarray, text: WordText, cuts: np.ndarray, a: int, b: int, keys: np.ndarray
) -> float:
    """The sum of the weights and bonuses of the words of text[a:b]."""
    total, start = 0.0, a
    for end in range(a + 1, b + 1):
        total += _sum(weights, keys, keys_at(text, cuts, end, keys))
        if cuts[end]:
            total, start = total + bonus_of(text.bonuses, start, end), end
    return total


@kernel
def best_cuts(weights: np.ndarray, text: WordText, gaps: np.ndarray, beam: Beam) -> np.ndarray:
    cuts, bias = np.ones(len(gaps), np.uint8), np.zeros(len(gaps))
    a = MARGIN
    while a < len(gaps) - 1:
        b = clause_end(gaps, a)
        if b - a > 1:
            search(weights, text, gaps, bias, a, b, beam)
            trace(beam, a, b - a, 0, cuts)
        a = b
    return cuts


@kernel
def path_scores(weights: np.ndarray, text: WordText, candidates: np.ndarray) -> np.ndarray:
    """For each segmentation of a batch of one text."""
    keys, totals = np.empty(MAX_KEYS, np.int64), np.empty(len(candidates))
    for c in range(len(candidates)):
        totals[c] = path_score(weights, text, candidates[c], MARGIN, candidates.shape[1] - MARGIN + 1, keys)
    return totals


@kernel
def best_candidates(weights: np.ndarray, text: WordText, gaps: np.ndarray, beam: Beam, n: int) -> np.ndarray:
    """The n best paths through the beam, for a batch of one text.

    Each is an earlier one up to some word, counted from the end, where it takes another way back.
    """
    a, length = MARGIN, len(gaps) - 2 * MARGIN + 1
    search(weights, text, gaps, np.zeros(len(gaps)), a, a + length, beam)
    found, count = np.ones((n, len(gaps)), np.uint8), 0
    branches = [(0.0, 0, length, 0)]  # what it loses against the best, the earlier path, and a row and word
    while branches and count < n:
        loss, parent, r, k = heapq.heappop(branches)
        for t in range(len(gaps)):
            found[count, t] = found[parent, t]
        trace(beam, a, r, k, found[count])
        while r:
            start, best = signed(beam.starts[r, k]), signed(beam.backs[r, k])
            top = _total_after(weights, beam, start, best, beam.identities[r, k], r - start)
            for back in range(beam.sizes[start]):
                if back != best:
                    total = _total_after(weights, beam, start, back, beam.identities[r, k], r - start)
                    heapq.heappush(branches, (loss + top - total, count, start, back))
            r, k = start, best
        count += 1
    return found[:count]
