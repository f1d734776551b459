"""Strings that recur within the text being segmented, the only place where its new words can be counted."""

import numpy as np

from spacy_cws.features.group import Window, emit
from spacy_cws.features.suffix_array import MAX_LENGTH
from spacy_cws.native.jit import kernel
from spacy_cws.native.table import find_slot, hash_range
from spacy_cws.text.alphabet import EDGE, HAN_CLASS

RECURRENCE_WINDOWS = [Window(0, length + 1) for length in range(2, MAX_LENGTH + 1)]
_REACH = 500
_RIGHT_DIFFERS, _LEFT_DIFFERS, _RECURS = 1, 2, 4  # the bits of an event's value


@kernel
def recurrence_events(
    symbols: np.ndarray, classes: np.ndarray, latest: np.ndarray, first_template: int
) -> np.ndarray:
    """For each string that recurs, whether its neighbours differ on the left, and on the right.

    `latest` is a table with room for a key at each position.
    """
    events, m = np.empty((MAX_LENGTH * len(symbols), 2), np.int64), 0
    floors, text_start = np.empty(len(symbols), np.int64), 0  # the first position that is within reach
    for start in range(len(symbols)):
        if start >= 3 and symbols[start - 1] == symbols[start - 2] == symbols[start - 3] == EDGE:
            text_start = start
        floors[start] = max(text_start, start - _REACH)
    starts: np.ndarray = np.flatnonzero(classes[symbols] == HAN_CLASS)
    for length in range(2, MAX_LENGTH + 1):
        latest[:] = 0
        varied = np.zeros(len(symbols), np.uint8)
        for start in starts:
            end = start + length
            if end < len(symbols) and classes[symbols[end - 1]] == HAN_CLASS:
                key = hash_range(symbols, start, end)
                slot = find_slot(latest, key)
                earlier = latest[slot, 1]
                if earlier >= floors[start]:
                    left = _LEFT_DIFFERS * (symbols[earlier - 1] != symbols[start - 1])
                    right = _RIGHT_DIFFERS * (symbols[earlier + length] != symbols[end])
                    sides = _RECURS | left | right
                    varied[earlier] |= sides
                    varied[start] = sides
                latest[slot, 0], latest[slot, 1] = key, start
        starts = np.flatnonzero(varied)  # a longer string recurs only where its beginning does
        for k in range(len(starts)):
            m = emit(events, m, starts[k], first_template + length - 2, varied[starts[k]])
    return events[:m]
