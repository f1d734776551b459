"""The n best segmentations of one text's path.

Each state of each track keeps a sorted list of its best paths, which is merged from the lists of the states
that lead to it. Two latent paths with the same cuts so far have the same hash, and the worse is dropped.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.linear.lattice import IMPOSSIBLE, SOURCE, TARGET, Lattice, is_allowed, opens_word
from spacy_cws.native.arrays import (
    Float32Rows,
    Float64Rows,
    Float64s,
    Int16Rows,
    Int64Rows,
    Uint8Rows,
    Uint8s,
)
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, find_slot, new_table
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES, Bonuses
from spacy_cws.segmenting.models.tracks import Tracks, earned, track_after

_PLACE, _EDGE, _RANK = range(3)


class _Lists(NamedTuple):
    totals: Float64Rows  # [row, rank], ending with IMPOSSIBLE. Only two positions are kept: see `_row`
    hashes: Int64Rows
    back: Int16Rows  # [(track * states + state) * n_best + rank, 3]: where the path was one position earlier
    heads: Int64Rows  # scratch: for each list that is being merged, the same three of its next path
    seen: Int64Rows  # scratch: a table of the hashes that have been taken


@inline
def _row(lattice: Lattice, t: int, place: int, state: int) -> int:
    """`place` counts the tracks of position t."""
    return 2 * (place * lattice.n_states + state) + (t & 1)


@subroutine
def _merge(
    lattice: Lattice,
    scores: np.ndarray,
    tracks: Tracks,
    lists: _Lists,
    t: int,
    n_heads: int,
    row: int,
    node: int,
) -> int:
    """Fill `row` and the way back of `node` from the heads, and return how many paths it has.

    One step beyond the text all states merge into one, and a head's edge is then the state that it leaves.
    """
    edges, heads, n_best, is_beyond = lattice.edges, lists.heads, lists.totals.shape[1] - 1, t == len(scores)
    for slot in range(len(lists.seen)):
        lists.seen[slot, 0] = 0
    count = 0
    while count < n_best:
        best, chosen, key = IMPOSSIBLE, -1, 0
        for h in range(n_heads):
            place, e, rank = heads[h, _PLACE], heads[h, _EDGE], heads[h, _RANK]
            source = _row(lattice, t, place, e if is_beyond else edges[e, SOURCE])
            total = lists.totals[source, rank]
            if not is_beyond:
                total = total + scores[t, e] + earned(edges, e, tracks, tracks.first[t] + place)
            if total > best:
                is_cut = not is_beyond and opens_word(edges, e)
                best, chosen, key = total, h, extend_hash(lists.hashes[source, rank], is_cut)
        if chosen < 0:
            break
        slot = find_slot(lists.seen, key)
        if lists.seen[slot, 0] != key:
            lists.seen[slot, 0] = lists.hashes[row, count] = key
            lists.totals[row, count] = best
            for field in range(3):
                lists.back[node * n_best + count, field] = heads[chosen, field]
            count += 1
        heads[chosen, _RANK] += 1
    lists.totals[row, count] = IMPOSSIBLE
    return count


@inline
def _add_head(heads: np.ndarray, n_heads: int, place: int, e: int) -> int:
    heads[n_heads, _PLACE], heads[n_heads, _EDGE], heads[n_heads, _RANK] = place, e, 0
    return n_heads + 1


@prepared
def _search(
    lattice: Lattice,
    scores: Float32Rows,
    gaps: Uint8s,
    tracks: Tracks,
    lists: _Lists,
    cuts: Uint8Rows,
    out: Float64s,
) -> int:
    edges, first, n, n_states = lattice.edges, tracks.first, len(gaps), lattice.n_states
    lists.totals[_row(lattice, 0, 0, lattice.initial), 0] = 0.0
    for t in range(n):
        for after in range(first[t + 1], first[t + 2]):
            for state in range(n_states):
                n_heads = 0
                for e in range(len(edges)):
                    if edges[e, TARGET] == state and is_allowed(edges, e, gaps, t):
                        for track in range(first[t], first[t + 1]):
                            if track_after(edges, e, tracks, track, t) == after:
                                n_heads = _add_head(lists.heads, n_heads, track - first[t], e)
                row = _row(lattice, t + 1, after - first[t + 1], state)
                _merge(lattice, scores, tracks, lists, t, n_heads, row, after * n_states + state)
    for state in range(n_states):
        _add_head(lists.heads, state, 0, state)
    row, last = _row(lattice, n + 1, 0, 0), first[n + 1] * n_states
    count = _merge(lattice, scores, tracks, lists, n, n_states, row, last)
    for k in range(count):
        out[k], step = lists.totals[row, k], lists.back[last * len(out) + k]
        track, state = signed(first[n]), signed(step[_EDGE])
        for t in range(n - 1, -1, -1):
            step = lists.back[(track * n_states + state) * len(out) + step[_RANK]]
            cuts[k, t] = opens_word(edges, step[_EDGE])
            track, state = first[t] + signed(step[_PLACE]), edges[step[_EDGE], SOURCE]
    return count


def best_segmentations(
    lattice: Lattice, scores: np.ndarray, gaps: np.ndarray, n_best: int, bonuses: Bonuses = NO_BONUSES
) -> tuple[np.ndarray, np.ndarray]:
    """(uint8[m, n] cuts, float64[m] scores) of the m <= n_best best paths that differ in their cuts."""
    tracks, n = Tracks.of(bonuses, len(gaps)), len(gaps)
    widest = int(np.diff(tracks.first).max())
    shape = (2 * widest * lattice.n_states, n_best + 1)
    lists = _Lists(
        totals=np.full(shape, IMPOSSIBLE),
        hashes=np.full(shape, SEED, np.int64),
        back=np.empty(((int(tracks.first[-1]) * lattice.n_states + 1) * n_best, 3), np.int16),
        heads=np.empty((widest * len(lattice.edges), 3), np.int64),
        seen=new_table(n_best),
    )
    cuts, totals = np.empty((n_best, n), np.uint8), np.empty(n_best)
    count = _search(lattice, scores, gaps, tracks, lists, cuts, totals)
    return cuts[:count], totals[:count]
