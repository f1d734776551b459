"""The lexicon as a trie whose steps need no branch: a perfect hash for two symbols, then a double array.

    pairs[the place of 博物]       its key | which symbols may follow | its base | its facts
    longer[that base + 馆]         bits 63..32 the base of 博物馆 | 31..16 its class | 15..0 the symbol 馆

No two strings have the same base, so a slot of `longer` that has the right symbol is the right slot. A string
that nothing follows has the base 0, where every slot that a symbol can reach is empty. The pairs are not in
the double array, because a common character has thousands of followers, and would leave most of it unused.
"""

from typing import Any, NamedTuple

import numpy as np

from spacy_cws.features.lexicon_table import CLASS_FIELDS, COUNT
from spacy_cws.features.lexicon_tree import ROOT, Tree
from spacy_cws.native.arrays import Int32s, Int64s, Uint8s, Uint16s, Uint32s, aligned_zeros
from spacy_cws.native.jit import inline, signed, subroutine
from spacy_cws.native.perfect_hash import PerfectHash, perfect_hash, place_of, places_of
from spacy_cws.native.prepared import prepared
from spacy_cws.native.vector import peek
from spacy_cws.text.alphabet import MAX_SYMBOLS, SYMBOL_BITS
from spacy_cws.text.batch import MARGIN

PAIR_FIELDS = 4
KEY, FOLLOWERS, BASE, FACTS = range(PAIR_FIELDS)
# A pair's facts are these two bits, and from FACT_BITS on its class. The compiled predictor needs a number of
# its own there, and replaces the class.
IS_LEARNT, IS_WORD = 1, 2
FACT_BITS = 5
FOLLOWER_MASK = 31  # a pair's followers are a Bloom filter of 32 bits

_CLASS_SHIFT, _BASE_SHIFT, _FIELD_MASK = 16, 32, 0xFFFF
_COUNT_MASK = ((1 << CLASS_FIELDS[COUNT][1]) - 1) << CLASS_FIELDS[COUNT][0]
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
    """The base and the class of a string, from the base of all but its last symbol. Zeros if there is none."""
    node = peek(trie.longer, base + symbol)
    node = node if node & _FIELD_MASK == symbol else 0
    return node >> _BASE_SHIFT, (node >> _CLASS_SHIFT) & _FIELD_MASK


@inline
def look_up_pair(trie: Trie, first: int, second: int) -> tuple[int, int]:
    """Its base and its facts."""
    index = confirmed(trie, _pair_index(trie, first, second), pair_key(first, second))
    return peek(trie.pairs, index + BASE), peek(trie.pairs, index + FACTS)


@prepared
def _mark_learnt(trie: Trie, symbols: Uint16s, starts: Int64s, is_learnt: Uint8s) -> None:
    for k in range(len(is_learnt)):
        start, end = starts[k], starts[k + 1] - MARGIN
        base, facts = look_up_pair(trie, peek(symbols, start), peek(symbols, start + 1))
        is_learnt[k] = facts & IS_LEARNT != 0 and end - start == 2
        for i in range(start + 2, end):
            base, word_class = step(trie, base, peek(symbols, i))
            is_learnt[k] = word_class & _COUNT_MASK != 0


def are_learnt(trie: Trie, symbols: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Which of a batch's texts are words of two or more characters that were seen in training."""
    is_learnt = np.empty(len(starts) - 1, np.uint8)
    _mark_learnt(trie, symbols, starts, is_learnt)
    return is_learnt.view(bool)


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
    """Give each node that has children a base where they find room. Return the highest, or -1 for no room.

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
            kind = IS_WORD * (word_class != 0) | IS_LEARNT * (word_class & _COUNT_MASK != 0)
            trie.pairs[index + BASE], trie.pairs[index + FACTS] = bases[node], (word_class << FACT_BITS) | kind


def _bases(tree: Tree) -> tuple[np.ndarray, int]:
    """By node, and the highest of them."""
    room = len(tree.parents) + 4 * MAX_SYMBOLS
    while True:
        bases, siblings = np.zeros_like(tree.parents), np.zeros_like(tree.parents)
        if (highest := _choose_bases(tree, bases, siblings, np.zeros(room, np.uint8))) >= 0:
            return bases, highest
        room *= 2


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
