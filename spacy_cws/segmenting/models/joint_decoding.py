"""The kernels of dual decomposition, which bring the two models to agree on each clause."""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import COLUMN, Lattice, opens_word, text_range, viterbi
from spacy_cws.native.jit import kernel, signed, subroutine
from spacy_cws.native.table import SEED, extend_hash
from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.features.word_templates import WordText, first_words
from spacy_cws.segmenting.models.beam import Beam, beam_for_clauses, clause_end, search, trace, weigh_clause
from spacy_cws.segmenting.models.beam_paths import path_score
from spacy_cws.text.batch import CUT, FREE, JOIN

_MOST_WORK = 100_000  # iterations times characters, for a clause of freakish length


class _JointScratch(NamedTuple):
    best: np.ndarray
    back: np.ndarray
    path: np.ndarray
    biased: np.ndarray
    forced: np.ndarray
    bias: np.ndarray
    by_character: np.ndarray
    by_word: np.ndarray


@subroutine
def _character_score(lattice: Lattice, scores: np.ndarray, cuts: np.ndarray, scratch: _JointScratch) -> float:
    for t in range(len(cuts)):
        scratch.forced[t] = JOIN - cuts[t]
    return viterbi(lattice, scores, scratch.forced[: len(cuts)], scratch.best, scratch.back, scratch.path)


@subroutine
def _decode_clause(
    lattice: Lattice,
    scores: np.ndarray,
    weights: np.ndarray,
    word_unit: float,
    text: WordText,
    gaps: np.ndarray,
    a: int,
    b: int,
    limit: int,
    step: float,
    keeps_best: bool,
    beam: Beam,
    scratch: _JointScratch,
    cuts: np.ndarray,
) -> int:
    """Return the iteration at which the models agreed, or 0, and write the clause's cuts if they did.

    With `keeps_best`, the best candidate is written if they did not. `scores` begins at a.

    With z(t) = 1 at a cut, the character model maximises its score + sum u(t) z(t), and the word model its
    score - sum u(t) z(t); then u -= step / (1 + rises of the dual value) * (z_character - z_word).
    scratch.bias is -u, in the units of the word model's weights.
    """
    edges, bias, by_character, by_word = lattice.edges, scratch.bias, scratch.by_character, scratch.by_word
    best_joint, last_dual, rises = -np.inf, np.inf, 0
    seen_character = seen_word = -1
    by_character[a - 1] = by_character[b] = 1
    is_weighed = weigh_clause(weights, text, gaps, a, b, beam)
    for iteration in range(1, min(limit, max(_MOST_WORK // (b - a), 2)) + 1):
        for t in range(a, b):
            bias[t] *= iteration > 1
            for e in range(len(edges)):
                scratch.biased[t - a, e] = scores[t - a, e] - bias[t] * word_unit * opens_word(edges, e)
        dual = viterbi(lattice, scratch.biased, gaps[a:b], scratch.best, scratch.back, scratch.path)
        search(weights, text, gaps, bias, a, b, is_weighed, beam)
        trace(beam, a, b - a, 0, by_word)
        dual += beam.totals[b - a, 0] * word_unit
        rises, last_dual = rises + (dual > last_dual + 1e-4), dual
        agreed, character_hash, word_hash = True, SEED, SEED
        for t in range(a, b):
            by_character[t] = opens_word(edges, scratch.path[t - a])
            difference = signed(by_character[t]) - signed(by_word[t])
            bias[t] += step / (1 + rises) / word_unit * difference
            agreed &= difference == 0
            character_hash = extend_hash(character_hash, signed(by_character[t]))
            word_hash = extend_hash(word_hash, signed(by_word[t]))
        if agreed:
            for t in range(a, b):
                cuts[t] = by_character[t]
            return iteration
        for candidate, is_new in (
            (by_character, character_hash != seen_character),
            (by_word, word_hash != seen_word),
        ):
            if is_new and keeps_best:
                joint = _character_score(lattice, scores, candidate[a:b], scratch)
                joint += word_unit * path_score(weights, text, candidate, a, b, beam.keys)
                if joint > best_joint:
                    best_joint = joint
                    for t in range(a, b):
                        cuts[t] = candidate[t]
        seen_character, seen_word = character_hash, word_hash
    return 0


@kernel
def decode_jointly(
    lattice_fields: tuple,
    rows: np.ndarray,
    transitions: np.ndarray,
    scale: float,
    weights: np.ndarray,
    word_unit: float,
    symbols: np.ndarray,
    words: np.ndarray,
    bonus_fields: tuple,
    starts: np.ndarray,
    gaps: np.ndarray,
    limit: int,
    step: float,
    width: int,
    cuts: np.ndarray,
) -> np.ndarray:
    """Write a batch's cuts, and return for each text the most iterations that a clause took, or limit + 1.

    It takes plain tuples, since numba needs longer to recognise a named one than to decode a clause.
    """
    n, lattice, beam = len(gaps), Lattice(*lattice_fields), beam_for_clauses(gaps, width)
    text, longest = WordText(symbols, words, first_words(words, n), Bonuses(*bonus_fields)), len(beam.sizes)
    scratch = _JointScratch(
        np.empty((2, lattice.n_states)),
        np.empty((longest, lattice.n_states), np.int16),
        np.empty(longest, np.int16),
        np.empty((longest, len(lattice.edges)), np.float32),
        np.empty(longest, np.uint8),
        np.zeros(n),
        np.ones(n, np.uint8),
        np.ones(n, np.uint8),
    )
    scores, edges = np.empty_like(scratch.biased), lattice.edges
    cuts[:], iterations = 1, np.ones(len(starts) - 1, np.int64)
    for k in range(len(starts) - 1):
        a, stop = text_range(starts, k)
        while a < stop:
            b, has_choice = clause_end(gaps, a), False
            for t in range(a, b):
                cuts[t], has_choice = gaps[t] == CUT, has_choice or gaps[t] == FREE
            if has_choice:
                for t in range(a, b):
                    for e in range(len(edges)):
                        scores[t - a, e] = (rows[t, edges[e, COLUMN]] + transitions[e]) / np.float32(scale)
                for keeps_best in (False, True):  # rating the candidates is slow, and seldom of use
                    taken = _decode_clause(
                        lattice,
                        scores,
                        weights,
                        word_unit,
                        text,
                        gaps,
                        a,
                        b,
                        limit,
                        step,
                        keeps_best,
                        beam,
                        scratch,
                        cuts,
                    )
                    if taken:
                        break
                iterations[k] = max(iterations[k], taken if taken else limit + 1)
            a = b
    return iterations
