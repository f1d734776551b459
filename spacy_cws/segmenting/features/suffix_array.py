"""Counts of all short strings of a text, from a suffix array (Yang et al. 2011, Section 3).

Symbol 0 separates sentences, and a text begins with one and ends with DEPTH of them.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import kernel
from spacy_cws.native.table import hash_range
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.alphabet import EDGE, MAX_SYMBOLS

MAX_LENGTH = 5
DEPTH = MAX_LENGTH + 1
FREQUENCY, VARIETY, CONTRIBUTED, KEY = range(4)


@kernel
def suffix_array(symbols: np.ndarray) -> np.ndarray:
    """int32: the positions of all characters, sorted by their first DEPTH symbols with a radix sort."""
    order = np.flatnonzero(symbols).astype(np.int32)
    other, digits = np.empty_like(order), np.empty(len(order), np.uint16)
    for depth in range(DEPTH - 1, -1, -1):
        firsts = np.zeros(MAX_SYMBOLS + 1, np.int64)
        for k in range(len(order)):
            digits[k] = symbols[order[k] + depth]
            firsts[digits[k] + 1] += 1
        firsts = np.cumsum(firsts)
        for k in range(len(order)):
            other[firsts[digits[k]]] = order[k]
            firsts[digits[k]] += 1
        order, other = other, order
    return order


class Suffixes(NamedTuple):
    """In sorted order, so that counting reads memory in sequence.

    context[k] is the symbol before suffix k, and its first DEPTH. shared[k] is its prefix shared with k - 1.
    """

    order: np.ndarray
    context: np.ndarray
    shared: np.ndarray
    text_length: int


@kernel
def sorted_suffixes(symbols: np.ndarray, order: np.ndarray) -> Suffixes:
    context, shared = np.empty((len(order), DEPTH + 1), np.uint16), np.zeros(len(order), np.uint8)
    for k in range(len(order)):
        for j in range(DEPTH + 1):
            context[k, j] = peek(symbols, order[k] - 1 + j)
    for k in range(1, len(order)):
        length = 0
        while length < DEPTH and context[k, length + 1] == context[k - 1, length + 1] != EDGE:
            length += 1
        shared[k] = length
    return Suffixes(order, context, shared, len(symbols))


@kernel
def count_strings(suffixes: Suffixes, skip_from: int, skip_to: int) -> np.ndarray:
    """int64[n, 4]: frequency, accessor variety, term-contributed frequency and hash of each repeated string.

    Variety is min(distinct left neighbours, distinct right neighbours), where all sentence edges count as
    one. An occurrence contributes unless a longer repeated string covers it. Positions from `skip_from` up
    to `skip_to`, which are whole sentences, do not count. Strings come in sorted order.
    """
    order, context = suffixes.order, suffixes.context
    kept, shared = np.empty(len(order), np.int32), np.zeros(len(order) + 1, np.uint8)
    n = common = 0
    for k in range(len(order)):
        common = min(common, peek(suffixes.shared, k))
        if not skip_from <= order[k] < skip_to:
            kept[n], shared[n] = k, common
            n, common = n + 1, DEPTH
    longest_repeat, n_strings = np.zeros(suffixes.text_length, np.uint8), 0
    for j in range(n):
        before, after = peek(shared, j), peek(shared, j + 1)
        poke(longest_repeat, peek(order, peek(kept, j)), max(before, after))
        n_strings += max(min(after, MAX_LENGTH) - before, 0)
    covering = np.empty(n, np.uint8)
    for j in range(n):
        covering[j] = peek(longest_repeat, peek(order, peek(kept, j)) - 1)

    # For each length: the string at hand, and its neighbours so far. `seen` holds the last string with each,
    # at 2 * (neighbour * DEPTH + length) for a left neighbour and at the next place for a right one.
    found, n_strings = np.zeros((n_strings, 4), np.int64), 0
    current, lefts, rights = np.zeros(DEPTH, np.int64), np.zeros(DEPTH, np.int64), np.zeros(DEPTH, np.int64)
    seen = np.full(2 * DEPTH * MAX_SYMBOLS, -1, np.int32)
    for j in range(n):
        k, repeat = peek(kept, j), max(peek(shared, j), peek(shared, j + 1))
        for length in range(peek(shared, j) + 1, min(repeat, MAX_LENGTH) + 1):
            current[length], lefts[length], rights[length] = n_strings, 0, 0
            found[n_strings, KEY] = hash_range(context[k], 1, length + 1)
            n_strings += 1
        for length in range(1, min(repeat, MAX_LENGTH) + 1):
            string, first = peek(current, length), k * (DEPTH + 1)
            left = 2 * (peek(context, first) * DEPTH + length)
            right = 2 * (peek(context, first + length + 1) * DEPTH + length) + 1
            lefts[length] += peek(seen, left) != string
            rights[length] += peek(seen, right) != string
            poke(seen, left, string)
            poke(seen, right, string)
            found[string, FREQUENCY] += 1
            found[string, VARIETY] = min(lefts[length], rights[length])
            found[string, CONTRIBUTED] += (length == repeat) & (covering[j] <= repeat)
    return found
