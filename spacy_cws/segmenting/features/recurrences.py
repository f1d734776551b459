"""Strings that recur within the text being segmented, the only place where its new words can be counted."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int64Rows, Int64s, Uint8s
from spacy_cws.native.jit import inline, stay_separate, subroutine
from spacy_cws.native.table import find_slot, hash_range, new_table
from spacy_cws.native.vector import peek, poke
from spacy_cws.segmenting.features.group import Window, emit_if
from spacy_cws.segmenting.features.suffix_array import MAX_LENGTH
from spacy_cws.text.alphabet import EDGE, HAN_CLASS
from spacy_cws.text.batch import MARGIN

RECURRENCE_WINDOWS = [Window(0, length + 1) for length in range(2, MAX_LENGTH + 1)]
_REACH = 500
_RIGHT_DIFFERS, _LEFT_DIFFERS, _RECURS = 1, 2, 4  # the bits of an event's value


class RecurrenceScratch(NamedTuple):
    latest: Int64Rows  # a table of where each string was seen last
    starts: Int64s  # of the strings that may still recur
    floors: Int64s  # by position: the first position that is within reach
    varied: Uint8s  # by position: the value of its event

    @classmethod
    def with_capacity(cls, n: int) -> "RecurrenceScratch":
        return cls(new_table(n), np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.uint8))


@inline
def _clear_enough(table: np.ndarray, n_keys: int) -> int:
    """Return how many slots are cleared. All of them would take longer than a sentence does."""
    size = 2
    while size < 4 * n_keys and size < len(table):
        size *= 2
    for i in range(2 * size):
        poke(table, i, 0)
    return size


@subroutine
def _mark_recurring(
    symbols: np.ndarray, classes: np.ndarray, length: int, n_starts: int, scratch: RecurrenceScratch
) -> None:
    stay_separate()
    latest, varied = scratch.latest[: _clear_enough(scratch.latest, n_starts)], scratch.varied
    for k in range(n_starts):
        start = peek(scratch.starts, k)
        end = start + length
        poke(varied, start, 0)
        if end < len(symbols) and peek(classes, peek(symbols, end - 1)) == HAN_CLASS:
            key = hash_range(symbols, start, end)
            slot = find_slot(latest, key)
            earlier = peek(latest, 2 * slot + 1)
            if earlier >= peek(scratch.floors, start):
                left = _LEFT_DIFFERS * (symbols[earlier - 1] != symbols[start - 1])
                right = _RIGHT_DIFFERS * (symbols[earlier + length] != symbols[end])
                sides = _RECURS | left | right
                varied[earlier] |= sides
                varied[start] = sides
            poke(latest, 2 * slot, key)
            poke(latest, 2 * slot + 1, start)


@subroutine
def recurrence_events(
    symbols: np.ndarray,
    classes: np.ndarray,
    scratch: RecurrenceScratch,
    first_template: int,
    events: np.ndarray,
) -> int:
    """For each string that recurs, whether its neighbours differ on the left, and on the right."""
    m = n_starts = n_edges = text_start = 0
    for start in range(len(symbols)):
        text_start = start if n_edges >= MARGIN else text_start
        n_edges = (n_edges + 1) * (peek(symbols, start) == EDGE)
        poke(scratch.floors, start, max(text_start, start - _REACH))
        poke(scratch.starts, n_starts, start)
        n_starts += peek(classes, peek(symbols, start)) == HAN_CLASS
    for length in range(2, MAX_LENGTH + 1):
        _mark_recurring(symbols, classes, length, n_starts, scratch)
        first_event = m
        for k in range(n_starts):  # a longer string recurs only where its beginning does
            start = peek(scratch.starts, k)
            sides = peek(scratch.varied, start)
            poke(scratch.starts, m - first_event, start)
            m = emit_if(sides != 0, events, m, start, first_template + length - 2, sides)
        n_starts = m - first_event
    return m
