"""Beam search over words, a character at a time, merging hypotheses that share their last word.

A character with a forced cut on both sides is an anchor: every segmentation has it as a word, so nothing
before it bears on anything after it. A clause runs from after one anchor up to and including the next.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import IMPOSSIBLE
from spacy_cws.native.jit import inline, kernel, signed, subroutine, unsigned
from spacy_cws.native.table import get_all
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.constraints.bonuses import bonus_of
from spacy_cws.segmenting.features.word_templates import (
    MAX_KEYS,
    MAX_PAIR_KEYS,
    WordText,
    across_key,
    inside_key,
    look_up,
    pair_keys,
    word_keys,
)
from spacy_cws.text.batch import CUT, JOIN, MARGIN

MAX_BEAM = 1000
_CLAUSE_KEYS = 2000  # a clause with more is weighed a row at a time


class Beam(NamedTuple):
    """Row r holds `sizes[r]` words that have begun, and may end r characters into the clause.

    `totals` is the best score with which each ends there, and `backs` the word before it, in the row where it
    starts. Instead of adding the weight of each gap inside a word, scores take off that of each cut. So an
    unfinished word keeps the score with which it began, which is `entries` at its start. `keys` and `bounds`
    are buffers for `_list_row`.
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
        np.empty(_CLAUSE_KEYS + 3 + width * (MAX_KEYS + MAX_PAIR_KEYS * width), np.int64),
        np.empty(_CLAUSE_KEYS + 3 + width * (1 + width), np.int64),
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
def _fill_row(gaps: np.ndarray, a: int, r: int, beam: Beam) -> bool:
    """Carry on the words of the row before, and begin one. Return True if the beam could not hold all."""
    starts, entries = beam.starts, beam.entries
    size = 0 if gaps[a + r - 1] == CUT else beam.sizes[r - 1]
    for k in range(size):
        starts[r, k] = starts[r - 1, k]
    is_begun = gaps[a + r - 1] != JOIN
    is_full = is_begun and size == starts.shape[1]
    if is_full:
        weakest = 0
        for k in range(size):
            weakest = k if entries[starts[r, k]] < entries[starts[r, weakest]] else weakest
        if entries[r - 1] > entries[starts[r, weakest]]:
            starts[r, weakest] = r - 1
    elif is_begun:
        starts[r, size], size = r - 1, size + 1
    beam.sizes[r] = size
    return is_full


@inline
def _ends_forced_word(gaps: np.ndarray, end: int) -> bool:
    """Whether every segmentation has the same word before this gap."""
    start = end - 1
    while peek(gaps, start) == JOIN:
        start -= 1
    return peek(gaps, start) == CUT and peek(gaps, end) == CUT


@inline
def _list_row(
    text: WordText, gaps: np.ndarray, a: int, r: int, beam: Beam, m: int, group: int
) -> tuple[int, int]:
    """Write the identities of row r, its keys from keys[m] on, and where each of its groups of keys ends.

    The first two groups are for the gap, uncut and cut. Then each word has one for every word that may come
    before it, and one of its own. What all segmentations earn alike is left out. Return the next m and group.
    """
    keys, bounds, is_free = beam.keys, beam.bounds, gaps[a + r] != CUT
    for key in (inside_key(text.symbols, a + r), across_key(text.symbols, a + r)):
        poke(keys, m, key)
        m, group = m + is_free, group + 1
        poke(bounds, group, m)
    is_forced = _ends_forced_word(gaps, a + r)
    for k in range(beam.sizes[r]):
        start = signed(beam.starts[r, k])
        identity, word_class = look_up(text, a + start, a + r)
        beam.identities[r, k] = identity
        for back in range(beam.sizes[start]):
            if not (is_forced and _ends_forced_word(gaps, a + start)):
                before = unsigned(start), unsigned(back)
                m = pair_keys(
                    beam.identities[before], start - beam.starts[before], identity, r - start, keys, m
                )
            group += 1
            poke(bounds, group, m)
        if not is_forced:
            m = word_keys(text.symbols, a + start, a + r, identity, word_class, keys, m)
        group += 1
        poke(bounds, group, m)
    return m, group


@inline
def _weigh_groups(weights: np.ndarray, beam: Beam, m: int, n_groups: int) -> None:
    """Turn `bounds` into the running total of the weights, which are looked up all at once."""
    keys, bounds, total = beam.keys, beam.bounds, 0
    get_all(weights, keys, m, keys)
    for j in range(m + 1):
        total, before = total + peek(keys, j) * (j < m), total
        poke(keys, j, before)
    bounds[0] = 0
    for j in range(1, n_groups + 1):
        poke(bounds, j, peek(keys, peek(bounds, j)))


@inline
def _group_weight(beam: Beam, group: int) -> int:
    return peek(beam.bounds, group + 1) - peek(beam.bounds, group)


@inline
def _begin(text: WordText, a: int, beam: Beam) -> None:
    beam.sizes[0], beam.starts[0, 0], beam.totals[0, 0], beam.entries[0] = 1, -1, 0.0, _promise(text, a)
    beam.identities[0, 0] = look_up(text, a - 1, a)[0]


@subroutine
def weigh_clause(weights: np.ndarray, text: WordText, gaps: np.ndarray, a: int, b: int, beam: Beam) -> bool:
    """Weigh all the rows now, for any number of searches, if no word can fall off the beam. Return if so."""
    _begin(text, a, beam)
    m = n_groups = 0
    for r in range(1, b - a + 1):
        if _fill_row(gaps, a, r, beam) or max(m, n_groups) > _CLAUSE_KEYS:
            return False
        if gaps[a + r] != JOIN:
            m, n_groups = _list_row(text, gaps, a, r, beam, m, n_groups)
    _weigh_groups(weights, beam, m, n_groups)
    return True


@subroutine
def search(
    weights: np.ndarray,
    text: WordText,
    gaps: np.ndarray,
    bias: np.ndarray,
    a: int,
    b: int,
    is_weighed: bool,
    beam: Beam,
) -> None:
    """Fill the beam for text[a:b], between two anchors. A cut before character t earns bias[t].

    The search is exact if the beam is as wide as the clause is long. The totals lack what every segmentation
    earns. `is_weighed` is what `weigh_clause` returned, or False.
    """
    sizes, starts, totals, entries, group = beam.sizes, beam.starts, beam.totals, beam.entries, 0
    if not is_weighed:
        _begin(text, a, beam)
    for r in range(1, b - a + 1):
        if not is_weighed:
            _fill_row(gaps, a, r, beam)
        entries[r] = IMPOSSIBLE
        if gaps[a + r] == JOIN:
            continue
        if not is_weighed:
            (m, n_groups), group = _list_row(text, gaps, a, r, beam, 0, 0), 0
            _weigh_groups(weights, beam, m, n_groups)
        cut_score, shared = bias[a + r] - _group_weight(beam, group), _group_weight(beam, group + 1)
        group += 2
        for k in range(sizes[r]):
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


@kernel
def best_cuts(weights: np.ndarray, text: WordText, gaps: np.ndarray, width: int) -> np.ndarray:
    cuts, bias, beam = np.ones(len(gaps), np.uint8), np.zeros(len(gaps)), beam_for_clauses(gaps, width)
    a = MARGIN
    while a < len(gaps) - 1:
        b = clause_end(gaps, a)
        if b - a > 1:
            search(weights, text, gaps, bias, a, b, False, beam)
            trace(beam, a, b - a, 0, cuts)
        a = b
    return cuts
