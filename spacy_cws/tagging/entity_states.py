"""Entities as the states of a chain of pieces, and back.

State 0 is outside any entity. Label l has the states 1 + 4 l + BEGIN, INSIDE, END and SINGLE.
"""

import numpy as np

from spacy_cws.native.arrays import Int32s, Uint8s, Uint32s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.text.kinds import SPACE
from spacy_cws.text.words import Spans

OUTSIDE = 0
BEGIN, INSIDE, END, SINGLE = range(4)
N_ROLES = 4


def n_states_for(n_labels: int) -> int:
    return 1 + N_ROLES * n_labels


def states_of_entity(label: int, n_pieces: int) -> list[int]:
    roles = [SINGLE] if n_pieces == 1 else [BEGIN, *[INSIDE] * (n_pieces - 2), END]
    return [1 + N_ROLES * label + role for role in roles]


@inline
def continues_entity(state: int) -> bool:
    return (state > OUTSIDE) & (INSIDE <= (state - 1) % N_ROLES <= END)


def continuing_states(n_states: int) -> list[int]:
    return [state for state in range(1, n_states) if (state - 1) % N_ROLES in (INSIDE, END)]


def allowed_transitions(n_states: int) -> np.ndarray:
    """bool[K + 2, K], as in linear/chain.py."""
    labels, roles = np.divmod(np.arange(n_states) - 1, N_ROLES)  # OUTSIDE gets the role SINGLE
    is_open, continues = np.isin(roles, (BEGIN, INSIDE)), np.isin(roles, (INSIDE, END))
    between = np.where(is_open[:, None], continues & (labels[:, None] == labels), ~continues)
    return np.vstack([between, ~continues, ~is_open])


@prepared
def read_entities(kinds: Uint8s, codes: Uint32s, pieces: Spans, states: Int32s) -> int:
    """Replace the first pieces and states by the entities' spans and labels. Return how many."""
    count, start = 0, -1
    for k in range(len(states)):
        label, role = (states[k] - 1) // N_ROLES, (states[k] - 1) % N_ROLES
        if role != INSIDE and role != END:
            start = pieces.starts[k] if label >= 0 else -1
        if start >= 0 and role >= END:
            end = pieces.ends[k]
            # A dictionary's word may hold whitespace, and so may the pieces of it.
            while start < end and kinds[codes[start]] == SPACE:
                start += 1
            while start < end and kinds[codes[end - 1]] == SPACE:
                end -= 1
            if start < end:
                pieces.starts[count], pieces.ends[count], states[count] = start, end, label
                count += 1
            start = -1
    return count
