"""A word model's score for given segmentations, and its n best."""

import heapq

import numpy as np

from spacy_cws.native.jit import inline, kernel, signed, subroutine
from spacy_cws.native.table import get_all
from spacy_cws.segmenting.constraints.bonuses import bonus_of
from spacy_cws.segmenting.features.word_templates import (
    MAX_KEYS,
    WordText,
    keys_at,
    pair_keys,
)
from spacy_cws.segmenting.models.beam import Beam, beam_for_length, search, trace
from spacy_cws.text.batch import MARGIN


@inline
def _sum(weights: np.ndarray, keys: np.ndarray, m: int) -> int:
    get_all(weights, keys, m, keys)
    total = 0
    for k in range(m):
        total += keys[k]
    return total


@inline
def _total_after(weights: np.ndarray, beam: Beam, start: int, back: int, identity: int, length: int) -> float:
    """The score of word `back` of row `start`, with that of being followed by this word."""
    m = pair_keys(
        beam.identities[start, back], start - beam.starts[start, back], identity, length, beam.keys, 0
    )
    return beam.totals[start, back] + _sum(weights, beam.keys, m)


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
    search(weights, text, gaps, np.zeros(len(gaps)), a, a + length, False, beam)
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
