"""Tracks, which let the algorithms on a lattice give a bonus to a whole word, exactly.

A lattice state does not know where its word began, and a bonus depends on that. So each position has several
copies of the states, called tracks: one for each earlier start whose word may still earn a bonus, and one,
the pool, for all other starts. With a bonus for 上海南 (from 0 to 3) and one for 海南 (from 1 to 3):

    before character    上      海      南      站
    tracks              pool    pool    pool    pool
                                from 0  from 0  from 0   a cut here earns the bonus of 上海南
                                        from 1  from 1   a cut here earns the bonus of 海南

An edge that opens a word at t earns its track's bonus and leads to track opened[t]. Any other edge leads to
onward[track]. Each path thus has exactly one way through the tracks, so sums over paths stay exact, and a
bonus may be negative. Without bonuses there is only the pool, and the lattice is as it was.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import IMPOSSIBLE, SOURCE, TARGET, Lattice, is_allowed, opens_word
from spacy_cws.native.arrays import Float32Rows, Float32s, Float64Rows, Int32Rows, Int32s, Uint8s
from spacy_cws.native.jit import inline, signed
from spacy_cws.native.prepared import prepared
from spacy_cws.segmenting.constraints.bonuses import Bonuses, bonus_of

_POOL = -1


class Tracks(NamedTuple):
    """Those of position t are first[t] to first[t + 1] - 1, and the first is the pool."""

    first: Int32s
    opened: Int32s  # by position
    start: Int32s  # by track, as are the next two
    onward: Int32s
    bonus: Float32s

    @classmethod
    def with_capacity(cls, n_positions: int, n_tracks: int) -> "Tracks":
        by_position, by_track = np.empty((2, n_positions + 2), np.int32), np.empty((2, n_tracks), np.int32)
        return cls(by_position[0], by_position[1], by_track[0], by_track[1], np.empty(n_tracks, np.float32))

    @classmethod
    def of(cls, bonuses: Bonuses, n_positions: int) -> "Tracks":
        """`bonuses` are those of one path."""
        lengths = (
            bonuses.lengths[bonuses.first[0] : bonuses.first[-1]] if len(bonuses.first) else bonuses.first
        )
        tracks = cls.with_capacity(n_positions, n_positions + 1 + int(lengths.sum()))
        lay_tracks(bonuses, n_positions, tracks)
        return tracks


@inline
def _reach(bonuses: Bonuses, start: int) -> int:
    """Where the longest span with a bonus from `start` ends, or `start` itself."""
    if len(bonuses.first):
        for k in range(bonuses.first[start + 1] - 1, bonuses.first[start] - 1, -1):
            if bonuses.values[k] != 0:
                return start + bonuses.lengths[k]
    return start


@prepared
def lay_tracks(bonuses: Bonuses, n: int, tracks: Tracks) -> bool:
    """For a path of n edges. Return False if `tracks` is too small."""
    first, start = tracks.first, tracks.start
    first[0], first[1], start[0], tracks.bonus[0] = 0, 1, _POOL, 0
    for t in range(n):
        pool = signed(first[t + 1])
        if pool >= len(start):
            return False
        start[pool], tracks.bonus[pool], count = _POOL, 0, pool + 1
        for track in range(first[t], pool):
            began = (
                t if track == first[t] else signed(start[track])
            )  # the pool's turn serves a word that opens
            following = pool
            if _reach(bonuses, began) > t:
                if count >= len(start):
                    return False
                start[count], tracks.bonus[count] = began, bonus_of(bonuses, began, t + 1)
                following, count = count, count + 1
            if track == first[t]:
                tracks.opened[t], tracks.onward[track] = following, pool
            else:
                tracks.onward[track] = following
        first[t + 2] = count
    return True


@inline
def track_after(edges: np.ndarray, e: int, tracks: Tracks, track: int, t: int) -> int:
    return tracks.opened[t] if opens_word(edges, e) else tracks.onward[track]


@inline
def earned(edges: np.ndarray, e: int, tracks: Tracks, track: int) -> np.float32:
    return tracks.bonus[track] if opens_word(edges, e) else np.float32(0)


@prepared
def _best_cuts(
    lattice: Lattice,
    scores: Float32Rows,
    gaps: Uint8s,
    tracks: Tracks,
    best: Float64Rows,
    back: Int32Rows,
    cuts: Uint8s,
) -> None:
    """Viterbi: argmax over paths of the sum of scores[t, edge at t] and of the words' bonuses.

    Scratch: best and back are [tracks, states]. back is the earlier track's place at its position, and the
    edge.
    """
    edges, n, first = lattice.edges, len(gaps), tracks.first
    for track in range(first[n + 1]):
        for state in range(lattice.n_states):
            best[track, state], back[track, state] = IMPOSSIBLE, 0
    best[0, lattice.initial] = 0.0
    for t in range(n):
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                for track in range(first[t], first[t + 1]):
                    after, target = track_after(edges, e, tracks, track, t), edges[e, TARGET]
                    score = best[track, edges[e, SOURCE]] + scores[t, e] + earned(edges, e, tracks, track)
                    if score > best[after, target]:
                        best[after, target], back[after, target] = score, (track - first[t]) * len(edges) + e
    track, state = signed(first[n]), 0
    for other in range(lattice.n_states):
        if best[track, other] > best[track, state]:
            state = other
    for t in range(n - 1, -1, -1):
        place, e = divmod(signed(back[track, state]), len(edges))
        cuts[t], track, state = opens_word(edges, e), first[t] + place, edges[e, SOURCE]


def best_cuts_with_bonuses(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, bonuses: Bonuses
) -> np.ndarray:
    """For one text's path."""
    tracks, cuts = Tracks.of(bonuses, len(gaps)), np.empty(len(gaps), np.uint8)
    shape = (len(tracks.start), lattice.n_states)
    _best_cuts(lattice, scores, gaps, tracks, np.empty(shape), np.empty(shape, np.int32), cuts)
    return cuts
