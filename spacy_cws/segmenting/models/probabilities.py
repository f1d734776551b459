"""Exact probabilities of words and segmentations. Everything here takes one text's path (see lattice.py).

P(path) = exp(the sum of its edges' scores and its words' bonuses) / Z.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import IMPOSSIBLE, SOURCE, TARGET, Lattice, is_allowed, opens_word
from spacy_cws.native.arrays import Float32Rows, Float64Rows, Float64s, Int32Rows, Uint8s
from spacy_cws.native.jit import inline, signed, subroutine, unsigned
from spacy_cws.native.prepared import prepared
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.models.tracks import Tracks, track_after

FARTHEST = 300.0  # scores and bonuses are clipped so far from 0, so that their exponentials fit a float


class Posterior(NamedTuple):
    """What forward-backward leaves. alpha * beta is the probability of being on a track in a state."""

    potentials: (
        Float64Rows  # [positions, edges]: exp(score), scaled so that alpha sums to 1; 0 if not allowed
    )
    boosts: Float64s  # by track: exp(bonus)
    alpha: Float64Rows  # [tracks, states]
    beta: Float64Rows
    carried: Float64Rows  # [2, states]: scratch for following one word, by the parity of the position

    @classmethod
    def with_capacity(cls, lattice: Lattice, n_positions: int, n_tracks: int) -> "Posterior":
        alpha, beta = np.empty((2, n_tracks, lattice.n_states))
        potentials, carried = np.empty((n_positions, len(lattice.edges))), np.empty((2, lattice.n_states))
        return cls(potentials, np.empty(n_tracks), alpha, beta, carried)


@inline
def _boost(edges: np.ndarray, e: int, posterior: Posterior, track: int) -> float:
    return posterior.boosts[unsigned(track)] if opens_word(edges, e) else 1.0


@subroutine
def _forward(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, tracks: Tracks, posterior: Posterior
) -> float:
    edges, first, potentials, alpha = lattice.edges, tracks.first, posterior.potentials, posterior.alpha
    for track in range(first[len(gaps) + 1]):
        bonus = np.float64(tracks.bonus[track])
        posterior.boosts[track] = np.exp(max(min(bonus, FARTHEST), -FARTHEST)) if bonus else 1.0
        for state in range(lattice.n_states):
            alpha[track, state] = 0.0
    alpha[0, lattice.initial], log_z = 1.0, 0.0
    for t in range(len(gaps)):
        top, total = IMPOSSIBLE, 0.0
        for e in range(len(edges)):
            top = max(top, np.float64(scores[t, e])) if is_allowed(edges, e, gaps, t) else top
        for e in range(len(edges)):
            potentials[t, e] = 0.0
            if is_allowed(edges, e, gaps, t):
                potentials[t, e] = np.exp(max(scores[t, e] - top, -FARTHEST))
                for track in range(first[t], first[t + 1]):
                    mass = alpha[track, unsigned(edges[e, SOURCE])] * _boost(edges, e, posterior, track)
                    after = unsigned(track_after(edges, e, tracks, track, t))
                    alpha[after, unsigned(edges[e, TARGET])] += mass * potentials[t, e]
                    total += mass * potentials[t, e]
        inverse = 1.0 / total
        for e in range(len(edges)):
            potentials[t, e] *= inverse
        for track in range(first[t + 1], first[t + 2]):
            for state in range(lattice.n_states):
                alpha[track, state] *= inverse
        log_z += top + np.log(total)
    return log_z


@prepared
def sum_paths(
    lattice: Lattice, scores: Float32Rows, gaps: Uint8s, tracks: Tracks, posterior: Posterior
) -> float:
    """Forward-backward: fill `posterior`, and return log Z."""
    log_z = _forward(lattice, scores, gaps, tracks, posterior)
    edges, first, n, beta = lattice.edges, tracks.first, len(gaps), posterior.beta
    for track in range(first[n + 1]):
        for state in range(lattice.n_states):
            beta[track, state] = track >= first[n]
    for t in range(n - 1, -1, -1):
        for track in range(first[t], first[t + 1]):
            for e in range(len(edges)):
                source = unsigned(edges[e, SOURCE])
                if posterior.alpha[track, source] > 1e-300:  # beta could overflow where no path arrives
                    ahead = beta[
                        unsigned(track_after(edges, e, tracks, track, t)), unsigned(edges[e, TARGET])
                    ]
                    beta[track, source] += (
                        _boost(edges, e, posterior, track) * posterior.potentials[t, e] * ahead
                    )
    return log_z


@subroutine
def _open_word(lattice: Lattice, tracks: Tracks, posterior: Posterior, t: int) -> None:
    """Start `carried` with the forward mass of the paths on which a word opens at t."""
    edges, after = lattice.edges, (t + 1) & 1
    for state in range(lattice.n_states):
        posterior.carried[after, state] = 0.0
    for e in range(len(edges)):
        if opens_word(edges, e):
            for track in range(tracks.first[t], tracks.first[t + 1]):
                mass = posterior.alpha[track, unsigned(edges[e, SOURCE])] * posterior.boosts[track]
                posterior.carried[after, unsigned(edges[e, TARGET])] += mass * posterior.potentials[t, e]


@subroutine
def _follow_word(
    lattice: Lattice, tracks: Tracks, posterior: Posterior, track: int, t: int
) -> tuple[float, float]:
    """The probabilities that the carried word ends before t, and that it goes on.

    Carry it over character t.
    """
    edges, carried, now, after = lattice.edges, posterior.carried, t & 1, (t + 1) & 1
    for state in range(lattice.n_states):
        carried[after, state] = 0.0
    ends = goes_on = 0.0
    for e in range(len(edges)):
        mass, target = carried[now, unsigned(edges[e, SOURCE])] * posterior.potentials[t, e], edges[e, TARGET]
        if opens_word(edges, e):
            ends += mass * posterior.boosts[track] * posterior.beta[tracks.opened[t], unsigned(target)]
        else:
            goes_on += mass * posterior.beta[tracks.onward[track], unsigned(target)]
            carried[after, unsigned(target)] += mass
    return min(ends, 1.0), goes_on


@prepared
def rate_words(lattice: Lattice, tracks: Tracks, posterior: Posterior, cuts: Uint8s, out: Float64s) -> None:
    """At each word's start in `cuts`, write P(a cut before it, none inside, a cut after it). Elsewhere 1."""
    start = track = 0
    for t in range(len(cuts)):
        out[t] = 1.0
        if t:
            ends, _ = _follow_word(lattice, tracks, posterior, track, t)
            out[start], track = ends, signed(tracks.onward[track])
        if cuts[t] or not t:
            _open_word(lattice, tracks, posterior, t)
            start, track = t, signed(tracks.opened[t])


@prepared
def list_likely(
    lattice: Lattice, tracks: Tracks, posterior: Posterior, least: float, spans: Int32Rows
) -> int:
    """Return how many spans are words with at least this probability.

    Only as many as fit into the buffer `spans` are written.
    """
    n, count = len(posterior.potentials), 0
    for start in range(n - 1):
        _open_word(lattice, tracks, posterior, start)
        track = signed(tracks.opened[start])
        for end in range(start + 1, n):
            ends, goes_on = _follow_word(lattice, tracks, posterior, track, end)
            if ends >= least and count < len(spans):
                spans[count, 0], spans[count, 1] = start, end
            count += ends >= least
            if not goes_on >= least:
                break
            track = signed(tracks.onward[track])
    return count


def _summed(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, bonuses: Bonuses
) -> tuple[Tracks, Posterior, float]:
    tracks = Tracks.of(bonuses, len(gaps))
    posterior = Posterior.with_capacity(lattice, len(gaps), len(tracks.start))
    return tracks, posterior, sum_paths(lattice, scores, gaps, tracks, posterior)


def log_partition(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, bonuses: Bonuses = NO_BONUSES
) -> float:
    return _summed(lattice, scores, gaps, bonuses)[2]


def word_probabilities(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, cuts: np.ndarray, bonuses: Bonuses = NO_BONUSES
) -> np.ndarray:
    """float64[n], as `rate_words` writes it."""
    tracks, posterior, _ = _summed(lattice, scores, gaps, bonuses)
    out = np.empty(len(gaps))
    rate_words(lattice, tracks, posterior, cuts, out)
    return out


def likely_spans(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, bonuses: Bonuses, least: float
) -> np.ndarray:
    """int32[m, 2]: the start and end of every span that is a word with at least this probability."""
    tracks, posterior, _ = _summed(lattice, scores, gaps, bonuses)
    spans = np.empty((2 * len(gaps), 2), np.int32)
    while (count := list_likely(lattice, tracks, posterior, least, spans)) > len(spans):
        spans = np.empty((count, 2), np.int32)
    return spans[:count]
