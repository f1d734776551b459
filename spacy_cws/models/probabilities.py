"""Exact probabilities of words, and the n best segmentations, on a lattice. Both take one text's range."""

import numpy as np

from spacy_cws.models.lattice import (
    IMPOSSIBLE,
    SOURCE,
    TARGET,
    Lattice,
    exponentiate,
    forward_backward,
    is_allowed,
    opens_word,
)
from spacy_cws.native.jit import kernel, signed
from spacy_cws.native.table import SEED, extend_hash, find_slot


@kernel
def word_probabilities(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, cuts: np.ndarray
) -> np.ndarray:
    """float64[n]: at the start of each word of `cuts`, P(a cut before it, none inside, a cut after it).

    The posterior is a Markov chain with P(e at t | its source) = marginal[t, e] / P(source), so the mass
    that enters the word is carried through it along the edges that agree with `cuts`.
    """
    edges, n = lattice.edges, len(gaps)
    potentials, marginals = np.empty_like(scores), np.empty(scores.shape, np.float64)
    exponentiate(scores, potentials)
    forward_backward(lattice, potentials, gaps, np.empty((n + 3, lattice.n_states)), marginals)
    out = np.ones(n)
    inside, following, state_mass = np.zeros((3, lattice.n_states))
    start = 0
    for t in range(n):
        state_mass[:] = 1e-300
        following[:] = 0.0
        for e in range(len(edges)):
            state_mass[edges[e, SOURCE]] += marginals[t, e]
        closed = 0.0
        for e in range(len(edges)):
            carried = inside[edges[e, SOURCE]] * marginals[t, e] / state_mass[edges[e, SOURCE]]
            if cuts[t] and opens_word(edges, e):
                closed += carried
                following[edges[e, TARGET]] += marginals[t, e]
            elif not cuts[t] and not opens_word(edges, e):
                following[edges[e, TARGET]] += carried
        if cuts[t] and t:
            out[start], start = min(closed, 1.0), t
        inside, following = following, inside
    return out


@kernel
def log_partition(lattice: Lattice, scores: np.ndarray, gaps: np.ndarray) -> float:
    potentials, alpha = np.empty_like(scores), np.empty((len(gaps) + 3, lattice.n_states))
    return exponentiate(scores, potentials) + forward_backward(
        lattice, potentials, gaps, alpha, np.empty_like(scores)
    )


@kernel
def best_segmentations(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, n_best: int, seen: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(uint8[m, n] cuts, float64[m] scores) of the m <= n_best best paths that differ in their cuts.

    Each state keeps a sorted list, merged from those of its edges' sources. Two latent paths with the
    same cuts so far have the same hash, and the worse is dropped. `seen` is an empty table for n_best keys.
    """
    edges, n, n_states = lattice.edges, len(gaps), lattice.n_states
    totals = np.full((2, n_states, n_best + 1), IMPOSSIBLE)
    hashes = np.full((2, n_states, n_best + 1), SEED, np.int64)
    back = np.empty((n + 1, n_states, n_best, 2), np.int16)
    taken = np.empty(len(edges), np.int64)
    totals[0, lattice.initial, 0] = 0.0
    count = 0
    for t in range(n + 1):
        now, after = t & 1, 1 - (t & 1)
        # One step beyond the text merges all states into state 0; an "edge" there is the state it leaves.
        for state in range(n_states if t < n else 1):
            taken[:] = 0
            seen[:] = 0
            count = 0
            while count < n_best:
                best, choice, source = IMPOSSIBLE, -1, 0
                for e in range(len(edges) if t < n else n_states):
                    if t == n or (edges[e, TARGET] == state and is_allowed(edges, e, gaps, t)):
                        origin = edges[e, SOURCE] if t < n else e
                        total = totals[now, origin, taken[e]] + (scores[t, e] if t < n else 0.0)
                        if total > best:
                            best, choice, source = total, e, origin
                if choice < 0:
                    break
                key = extend_hash(hashes[now, source, taken[choice]], t < n and opens_word(edges, choice))
                slot = find_slot(seen, key)
                if seen[slot, 0] != key:
                    seen[slot, 0] = hashes[after, state, count] = key
                    totals[after, state, count] = best
                    back[t, state, count, 0], back[t, state, count, 1] = choice, taken[choice]
                    count += 1
                taken[choice] += 1
            totals[after, state, count] = IMPOSSIBLE

    cuts = np.empty((count, n), np.uint8)
    for k in range(count):
        state, rank = signed(back[n, 0, k, 0]), back[n, 0, k, 1]
        for t in range(n - 1, -1, -1):
            e, rank = back[t, state, rank, 0], back[t, state, rank, 1]
            cuts[k, t], state = opens_word(edges, e), edges[e, SOURCE]
    return cuts, totals[1 - (n & 1), 0, :count].copy()
