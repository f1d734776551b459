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
    MAX_PAIR_KEYS,
    WordText,
    across_key,
    inside_key,
    keys_at,
    look_up,
    pair_keys,
    word_keys,
)
from spacy_cws.linear.lattice import IMPOSSIBLE
from spacy_cws.native.jit import inline, kernel, signed, subroutine, unsigned
from spacy_cws.native.table import get, home_slot
from spacy_cws.native.vector import peek, poke, prefetch
from spacy_cws.text.batch import CUT, JOIN, MARGIN

MAX_BEAM = 1000


class Beam(NamedTuple):
    """Row r holds `sizes[r]` words that have begun, and may end r characters into the clause.

    `totals` is the best score with which each ends there, and `backs` the word before it, in the row where it
    starts. Instead of adding the weight of each gap inside a word, scores take off that of each cut. So an
    unfinished word keeps the score with which it began, which is `entries` at its start. `keys` and `bounds`
    are room for `_weigh_row`.
    """

    sizes: np.ndarray
    starts: np.ndarray
    identities: np.ndarray
    totals: np.ndarray
    backs: np.ndarray
    entries: np.ndarray
    keys: np.ndarray
    bounds: np.ndarray


@kernel
def beam_for_length(length: int, width: int) -> Beam:
    width = min(width, length + 1)
    shape = (length + 1, width)
    return Beam(
        np.empty(length + 1, np.int64),
        np.empty(shape, np.int32),
        np.empty(shape, np.int64),
        np.empty(shape, np.float64),
        np.empty(shape, np.int16),
        np.empty(length + 1),
        np.empty(1 + width * (MAX_KEYS + MAX_PAIR_KEYS * width), np.int64),
        np.empty(1 + width * (1 + width), np.int64),
    )


@kernel
def beam_for_clauses(gaps: np.ndarray, width: int) -> Beam:
    longest, anchor = 1, 0
    for t in range(len(gaps) - 1):
        if gaps[t] == CUT and gaps[t + 1] == CUT:
            longest, anchor = max(longest, t - anchor), t
    return beam_for_length(longest, width)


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


@inline
def _weigh_row(weights: np.ndarray, text: WordText, a: int, r: int, beam: Beam) -> None:
    """Write the identities of row r, and to `bounds` the running total of its weights after each group.

    A word has one group for each word that may come before it, and then one of its own. All the keys are
    listed before any is looked up, so that the cache misses overlap.
    """
    keys, bounds, m, n_groups = beam.keys, beam.bounds, 1, 1
    for k in range(beam.sizes[r]):
        start = signed(beam.starts[r, k])
        identity, word_class = look_up(text, a + start, a + r)
        beam.identities[r, k] = identity
        for back in range(beam.sizes[start]):
            before = unsigned(start), unsigned(back)
            m = pair_keys(beam.identities[before], start - beam.starts[before], identity, r - start, keys, m)
            poke(bounds, n_groups, m - 1)
            n_groups += 1
        m = word_keys(text.symbols, a + start, a + r, identity, word_class, keys, m)
        poke(bounds, n_groups, m - 1)
        n_groups += 1
    for j in range(1, m):
        prefetch(weights, 2 * home_slot(weights, peek(keys, j)))
    keys[0] = bounds[0] = total = 0
    for j in range(1, m):
        total += get(weights, peek(keys, j))
        poke(keys, j, total)
    for j in range(1, n_groups):
        poke(bounds, j, peek(keys, peek(bounds, j)))


@inline
def _group_weight(beam: Beam, group: int) -> int:
    return peek(beam.bounds, group + 1) - peek(beam.bounds, group)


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
        inside, across = inside_key(text.symbols, a + r), across_key(text.symbols, a + r)
        prefetch(weights, 2 * home_slot(weights, across))
        prefetch(weights, 2 * home_slot(weights, inside))
        _weigh_row(weights, text, a, r, beam)
        cut_score, shared, group = bias[a + r] - get(weights, inside), get(weights, across), 0
        for k in range(size):
            start = signed(starts[r, k])
            best, best_back = IMPOSSIBLE, 0
            for back in range(sizes[start]):
                total = totals[unsigned(start), back] + _group_weight(beam, group + back)
                best, best_back = max(best, total), back if total > best else best_back
            group += sizes[start] + 1
            own = shared + _group_weight(beam, group - 1)
            totals[r, k] = best + own + cut_score + bonus_of(text.bonuses, a + start, a + r)
            beam.backs[r, k] = best_back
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
def best_cuts(weights: np.ndarray, text: WordText, gaps: np.ndarray, width: int) -> np.ndarray:
    cuts, bias, beam = np.ones(len(gaps), np.uint8), np.zeros(len(gaps)), beam_for_clauses(gaps, width)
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
def best_candidates(weights: np.ndarray, text: WordText, gaps: np.ndarray, width: int, n: int) -> np.ndarray:
    """The n best paths through the beam, for a batch of one text.

    Each is an earlier one up to some word, counted from the end, where it takes another way back.
    """
    a, length, beam = MARGIN, len(gaps) - 2 * MARGIN + 1, beam_for_length(len(gaps), width)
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
