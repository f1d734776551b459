"""Settling the gaps of which a character model is sure, so that a slower model need not look at them."""

import numpy as np

from spacy_cws.linear.lattice import IMPOSSIBLE, SOURCE, TARGET, Lattice, is_allowed, opens_word
from spacy_cws.native.jit import subroutine, unsigned
from spacy_cws.text.batch import CUT, JOIN


@subroutine
def settle(lattice: Lattice, scores: np.ndarray, lead: float, best: np.ndarray, gaps: np.ndarray) -> None:
    """gaps[t] = CUT if (the best path with a cut at t) - (the best without) > lead, and JOIN if < -lead.

    The best path of all obeys every settled gap, so one path is always left. Scratch: best is
    float64[n + 3, states]. Row t has the best scores up to character t, and two more those from t to the end.
    """
    edges, n = lattice.edges, len(gaps)
    for state in range(lattice.n_states):
        best[0, state] = 0.0 if state == lattice.initial else IMPOSSIBLE
    for t in range(n):
        for state in range(lattice.n_states):
            best[t + 1, state] = IMPOSSIBLE
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                source, target = unsigned(edges[e, SOURCE]), unsigned(edges[e, TARGET])
                best[t + 1, target] = max(best[t + 1, target], best[t, source] + scores[t, e])

    after, now = n + 1, n + 2
    for state in range(lattice.n_states):
        best[after, state] = 0.0
    for t in range(n - 1, -1, -1):
        with_cut = without_cut = IMPOSSIBLE
        for state in range(lattice.n_states):
            best[now, state] = IMPOSSIBLE
        for e in range(len(edges)):
            if is_allowed(edges, e, gaps, t):
                source, target = unsigned(edges[e, SOURCE]), unsigned(edges[e, TARGET])
                rest = scores[t, e] + best[after, target]
                best[now, source] = max(best[now, source], rest)
                if opens_word(edges, e):
                    with_cut = max(with_cut, best[t, source] + rest)
                else:
                    without_cut = max(without_cut, best[t, source] + rest)
        if abs(with_cut - without_cut) > lead:
            gaps[t] = CUT if with_cut > without_cut else JOIN
        after, now = now, after
