"""The lexicon as a trie whose steps need no branch: a perfect hash for two symbols, then a double array.

    pairs[the place of 博物]       its key | which symbols may follow | its base | its facts
    longer[that base + 馆]         bits 63..32 the base of 博物馆 | 31..16 its class | 15..0 the symbol 馆

No two strings have the same base, so a slot of `longer` that has the right symbol is the right slot. A string
that nothing follows has the base 0, where every slot that a symbol can reach is empty. The pairs are not in
the double array, because a common character has thousands of followers, and would leave most of it unused.
"""

from typing import Any, NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int32Rows, Int32s, Int64s, Uint8s, Uint16s, Uint32s, aligned_zeros
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.perfect_hash import PerfectHash, perfect_hash, place_of, places_of
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek
from spacy_cws.segmenting.features.lexicon_table import CLASS_FIELDS, COUNT, MAX_WORD_LENGTH, OUTSIDE
from spacy_cws.segmenting.features.lexicon_tree import ROOT, Tree
from spacy_cws.text.alphabet import MAX_SYMBOLS, SYMBOL_BITS

PAIR_FIELDS = 4
KEY, FOLLOWERS, BASE, FACTS = range(PAIR_FIELDS)
# A pair's facts are its kind, and from FACT_BITS on its class. The compiled predictor needs a number of its
# own there, and replaces the class.
FACT_BITS = 5
# The bits of a kind: a word that was seen in training, any word, and one that is common in a word list.
IS_LEARNT, IS_WORD, IS_COMMON = 1, 2, 4
FOLLOWER_MASK = 31  # a pair's followers are a Bloom filter of 32 bits

_CLASS_SHIFT, _BASE_SHIFT, _FIELD_MASK = 16, 32, 0xFFFF
(_COUNT_SHIFT, _COUNT_BITS), (_OUTSIDE_SHIFT, _OUTSIDE_BITS) = CLASS_FIELDS[COUNT], CLASS_FIELDS[OUTSIDE]
_SLOT_TAKEN, _BASE_TAKEN = 1, 2
_NO_KEYS = np.zeros(0, np.uint32)


class Trie(NamedTuple):
    hashing: PerfectHash
    pairs: Uint32s  # PAIR_FIELDS for each place, and then for one more place that is empty
    longer: Int64s


@inline
def pair_key(first: Any, second: Any) -> Any:
    return (first << SYMBOL_BITS) | second


def symbols_in(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.divmod(keys, MAX_SYMBOLS)


@inline
def _pair_index(trie: Trie, first: int, second: int) -> int:
    """The only index of `pairs` at which the pair can be."""
    return PAIR_FIELDS * place_of(trie.hashing, first, second)


@inline
def confirmed(trie: Trie, index: int, key: int) -> int:
    """That index if the key is there, and otherwise the empty place's."""
    return index if peek(trie.pairs, index + KEY) == key else len(trie.pairs) - PAIR_FIELDS


@inline
def step(trie: Trie, base: int, symbol: int) -> tuple[int, int]:
    """A string's base and class, from the base of all but its last symbol. Zeros for no such string."""
    node = peek(trie.longer, base + symbol)
    node = node if node & _FIELD_MASK == symbol else 0
    return node >> _BASE_SHIFT, (node >> _CLASS_SHIFT) & _FIELD_MASK


@inline
def look_up_pair(trie: Trie, first: int, second: int) -> tuple[int, int]:
    """Its base and its facts."""
    index = confirmed(trie, _pair_index(trie, first, second), pair_key(first, second))
    return peek(trie.pairs, index + BASE), peek(trie.pairs, index + FACTS)


@inline
def _kind(word_class: int) -> int:
    count = (word_class >> _COUNT_SHIFT) & ((1 << _COUNT_BITS) - 1)
    outside = (word_class >> _OUTSIDE_SHIFT) & ((1 << _OUTSIDE_BITS) - 1)
    return IS_WORD * (word_class != 0) | IS_LEARNT * (count > 0) | IS_COMMON * (outside > 1)


@prepared
def _list_spans(trie: Trie, symbols: Uint16s, wanted: int, spans: Int32Rows) -> int:
    """Return how many there are, or -1 if `spans` is too small."""
    count = 0
    for start in range(len(symbols) - 2):
        if count + MAX_WORD_LENGTH > len(spans):
            return -1
        (base, kind), end = look_up_pair(trie, peek(symbols, start), peek(symbols, start + 1)), start + 2
        while True:
            spans[count, 0], spans[count, 1] = start, end
            count += kind & wanted != 0
            if not base:
                break
            base, word_class = step(trie, base, peek(symbols, end))
            kind, end = _kind(word_class), end + 1
    return count


def spans_of_words(trie: Trie, symbols: np.ndarray, kind: int) -> np.ndarray:
    """int32[m, 2]: the start and end of each word of this kind and two or more characters, in a batch."""
    spans = np.empty((len(symbols) + MAX_WORD_LENGTH, 2), np.int32)
    while (count := _list_spans(trie, symbols, kind, spans)) < 0:
        spans = np.empty((4 * len(spans), 2), np.int32)
    return spans[:count]


@inline
def _is_short(tree: Tree, node: int) -> bool:
    """Whether it has fewer than two symbols."""
    return tree.parents[node] == ROOT


@subroutine
def _fits(tree: Tree, siblings: np.ndarray, child: int, base: int, taken: np.ndarray) -> bool:
    while child and not taken[base + tree.symbols[child]] & _SLOT_TAKEN:
        child = siblings[child]
    return not child and not taken[base] & _BASE_TAKEN


@prepared
def _choose_bases(tree: Tree, bases: Int32s, siblings: Int32s, taken: Uint8s) -> int:
    """Give each node that has children a base where they fit. Return the highest, or -1 if none fits.

    Until then, `bases` has the node's first child, and `siblings` each child's next.
    """
    for node in range(len(bases)):
        parent = tree.parents[node]
        if not _is_short(tree, parent):
            siblings[node], bases[parent] = bases[parent], node
    first_free, highest = 2 * MAX_SYMBOLS, 0
    for node in range(len(bases)):
        child = bases[node]
        if not child:
            continue
        base, tries = first_free - signed(tree.symbols[child]), 0
        while base + MAX_SYMBOLS < len(taken) and not _fits(tree, siblings, child, base, taken):
            base, tries = base + 1 + (tries >> 2), tries + 1  # a large family soon leaves the crowded part
        if base + MAX_SYMBOLS >= len(taken):
            return -1
        bases[node], highest = base, max(highest, base)
        taken[base] |= _BASE_TAKEN
        while child:
            taken[base + tree.symbols[child]] |= _SLOT_TAKEN
            child = siblings[child]
        while taken[first_free] & _SLOT_TAKEN:
            first_free += 1
    return highest


@prepared
def _fill(trie: Trie, tree: Tree, bases: Int32s) -> None:
    for node in range(len(bases)):
        parent, symbol, word_class = tree.parents[node], peek(tree.symbols, node), peek(tree.classes, node)
        grandparent = tree.parents[parent]
        if not _is_short(tree, parent):
            trie.longer[bases[parent] + symbol] = (
                (peek(bases, node) << _BASE_SHIFT) | (word_class << _CLASS_SHIFT) | symbol
            )
            if _is_short(tree, grandparent):
                index = _pair_index(trie, peek(tree.symbols, grandparent), peek(tree.symbols, parent))
                trie.pairs[index + FOLLOWERS] |= 1 << (symbol & FOLLOWER_MASK)
        elif parent != ROOT:
            index = _pair_index(trie, peek(tree.symbols, parent), symbol)
            trie.pairs[index + BASE] = bases[node]
            trie.pairs[index + FACTS] = (word_class << FACT_BITS) | _kind(word_class)


def _bases(tree: Tree) -> tuple[np.ndarray, int]:
    """By node, and the highest of them."""
    capacity = len(tree.parents) + 4 * MAX_SYMBOLS
    while True:
        bases, siblings = np.zeros_like(tree.parents), np.zeros_like(tree.parents)
        if (highest := _choose_bases(tree, bases, siblings, np.zeros(capacity, np.uint8))) >= 0:
            return bases, highest
        capacity *= 2


def _pair_keys(tree: Tree, other_keys: np.ndarray) -> np.ndarray:
    is_pair = (tree.parents == ROOT)[tree.parents] & (tree.parents != ROOT)
    firsts = tree.symbols[tree.parents[is_pair]].astype(np.uint32)
    keys = np.concatenate([pair_key.function(firsts, tree.symbols[is_pair]), other_keys])
    keys.sort()
    return np.delete(keys, np.flatnonzero(keys[1:] == keys[:-1]))


def make_trie(tree: Tree, other_keys: np.ndarray = _NO_KEYS) -> Trie:
    """`other_keys` (uint32) are pairs that get a place although they may begin no word."""
    keys = _pair_keys(tree, other_keys)
    hashing, (bases, highest) = perfect_hash(*symbols_in(keys)), _bases(tree)
    pairs = aligned_zeros((hashing.n_places + 1, PAIR_FIELDS), np.uint32)
    pairs[places_of(hashing, *symbols_in(keys)), KEY] = keys
    del keys
    trie = Trie(hashing, pairs.reshape(-1), np.zeros(highest + MAX_SYMBOLS, np.int64))
    _fill(trie, tree, bases)
    return trie
