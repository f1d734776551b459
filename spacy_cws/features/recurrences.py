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
    for length in range(2, MAX_LENGTH + 1):
        latest[:] = 0
        varied, run, text_start = np.zeros(len(symbols), np.uint8), 0, 0
        for end in range(3, len(symbols)):
            run = run + 1 if classes[symbols[end - 1]] == HAN_CLASS else 0
            if symbols[end - 1] == symbols[end - 2] == symbols[end - 3] == EDGE:
                text_start = end
            if run >= length:
                start, key = end - length, hash_range(symbols, end - length, end)
                slot = find_slot(latest, key)
                earlier = latest[slot, 1]
                if earlier >= max(text_start, start - _REACH):
                    left = _LEFT_DIFFERS * (symbols[earlier - 1] != symbols[start - 1])
                    right = _RIGHT_DIFFERS * (symbols[earlier + length] != symbols[end])
                    sides = _RECURS | left | right
                    varied[earlier] |= sides
                    varied[start] = sides
                latest[slot, 0], latest[slot, 1] = key, start
        for start in range(len(symbols)):
            if varied[start]:
                m = emit(events, m, start, first_template + length - 2, varied[start])
    return events[:m]
