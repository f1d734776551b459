"""Counts of all short strings of a text, from a suffix array (Yang et al. 2011, Section 3).

Symbol 0 separates sentences, and a text begins with one and ends with DEPTH of them.
"""

import numpy as np

from spacy_cws.native.jit import kernel
from spacy_cws.native.table import hash_range
from spacy_cws.text.alphabet import EDGE, MAX_SYMBOLS

MAX_LENGTH = 5
DEPTH = MAX_LENGTH + 1
FREQUENCY, VARIETY, CONTRIBUTED = range(3)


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


@kernel
def _shared_lengths(symbols: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """shared[k]: the common prefix of suffixes k and k - 1. repeat[i]: the longest repeat at i."""
    shared, repeat = np.zeros(len(order) + 1, np.uint8), np.zeros(len(symbols), np.uint8)
    for k in range(1, len(order)):
        a, b, length = order[k - 1], order[k], 0
        while length < DEPTH and symbols[a + length] == symbols[b + length] != EDGE:
            length += 1
        shared[k] = length
        repeat[a], repeat[b] = max(repeat[a], length), length
    return shared, repeat


@kernel
def repeated_strings(
    symbols: np.ndarray, order: np.ndarray, length: int, shared: np.ndarray, repeat: np.ndarray
) -> np.ndarray:
    """int64[n, 4]: frequency, accessor variety, term-contributed frequency and hash of each repeated string.

    Variety is min(distinct left neighbours, distinct right neighbours), where all sentence edges count as
    one. An occurrence contributes unless a longer repeated string covers it.
    """
    n = 0
    for k in range(len(order)):
        n += shared[k] < length <= shared[k + 1]
    found = np.zeros((n, 4), np.int64)
    seen_left, seen_right = np.full((2, MAX_SYMBOLS), -1, np.int64)
    string, left, right = -1, 0, 0
    for k in range(len(order)):
        if max(shared[k], shared[k + 1]) < length:
            continue
        i = order[k]
        if shared[k] < length:
            string, left, right = string + 1, 0, 0
            found[string, 3] = hash_range(symbols, i, i + length)
        left += seen_left[symbols[i - 1]] != string
        right += seen_right[symbols[i + length]] != string
        seen_left[symbols[i - 1]] = seen_right[symbols[i + length]] = string
        found[string, FREQUENCY] += 1
        found[string, VARIETY] = min(left, right)
        found[string, CONTRIBUTED] += repeat[i] == length and repeat[i - 1] <= length
    return found


def count_strings(symbols: np.ndarray, order: np.ndarray) -> np.ndarray:
    """`repeated_strings` for every length, over the suffixes in `order` alone."""
    shared, repeat = _shared_lengths(symbols, order)
    return np.concatenate([repeated_strings(symbols, order, n, shared, repeat) for n in range(1, DEPTH)])
