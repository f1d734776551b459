"""The lexicon's words as a tree of their beginnings, grown from the file piece by piece to save memory.

With the words 博物 and 博物馆, where node 0 is the root:

    node      1      2      3
    parent    0      1      2
    symbol    博     物     馆
    class     0      ...    ...       as in lexicon_table.py, so 0 for what is no word
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int16Rows, Int32Rows, Int32s, Uint16s
from spacy_cws.native.jit import inline, signed
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import home_slot, new_table
from spacy_cws.segmenting.features.lexicon_table import (
    CLASS_FIELDS,
    MAX_TAGS,
    MAX_WORD_LENGTH,
    class_bits,
    combined,
    parse_lines,
)
from spacy_cws.text.alphabet import SYMBOL_BITS, UNKNOWN_SIGN, Alphabet
from spacy_cws.text.batch import code_points

ROOT = 0
_HIGHEST_TOTAL = np.iinfo(np.int16).max


class Tree(NamedTuple):
    """The arrays go by node, and a node comes after its parent."""

    parents: Int32s
    symbols: Uint16s
    classes: Uint16s


class _Growing(NamedTuple):
    parents: Int32s
    symbols: Uint16s
    totals: Int16Rows  # of each column, over the lines whose words fold to this node
    table: Int32s  # an open-addressing table of the nodes, by parent and symbol


@inline
def _slot_of(tree: _Growing, parent: int, symbol: int) -> int:
    """Where the table has this child, or the empty slot where it belongs."""
    slot = home_slot(tree.table, (parent << SYMBOL_BITS) | symbol)
    while True:
        node = tree.table[slot]
        if not node or (tree.parents[node] == parent and tree.symbols[node] == symbol):
            return slot
        slot = (slot + 1) & (len(tree.table) - 1)


@prepared
def _fill_table(tree: _Growing, n_nodes: int) -> None:
    for node in range(1, n_nodes):
        tree.table[_slot_of(tree, signed(tree.parents[node]), signed(tree.symbols[node]))] = node


@prepared
def _add_words(tree: _Growing, n_nodes: int, symbols: Uint16s, bounds: Int32Rows, columns: Int32Rows) -> int:
    """Return the new number of nodes. A word that no text can match adds to the root's totals."""
    for line in range(len(bounds)):
        node, start, end = ROOT, bounds[line, 0], bounds[line, 1]
        for i in range(start, end if end - start <= MAX_WORD_LENGTH else start):
            if symbols[i] <= UNKNOWN_SIGN:
                node = ROOT
                break
            slot = _slot_of(tree, node, signed(symbols[i]))
            if not tree.table[slot]:
                tree.table[slot], tree.parents[n_nodes], tree.symbols[n_nodes] = n_nodes, node, symbols[i]
                n_nodes += 1
            node = signed(tree.table[slot])
        for column in range(columns.shape[1]):
            total = combined(column, signed(tree.totals[node, column]), signed(columns[line, column]))
            tree.totals[node, column] = min(total, _HIGHEST_TOTAL)
    return n_nodes


def _reserve(tree: _Growing, n_nodes: int, capacity: int) -> None:
    """In place, since a copy would be held beside the old array. No view of the arrays exists."""
    if capacity > len(tree.parents):
        for array in (tree.parents, tree.symbols, tree.totals):
            array.resize((capacity, *array.shape[1:]), refcheck=False)
    if 3 * capacity > 2 * len(tree.table):
        tree.table.resize(1 << (3 * capacity // 2).bit_length(), refcheck=False)
        tree.table.fill(0)
        _fill_table(tree, n_nodes)


def grow_tree(pieces: Iterable[str], alphabet: Alphabet) -> Tree:
    """Each piece is some whole lines of the lexicon's file."""
    totals = np.zeros((1, len(CLASS_FIELDS)), np.int16)
    tree = _Growing(np.zeros(1, np.int32), np.zeros(1, np.uint16), totals, np.zeros(1, np.int32))
    n_nodes, n_lines, tags = 1, 0, new_table(MAX_TAGS)
    for codes in map(code_points, pieces):
        bounds, columns = parse_lines(codes, tags, n_lines)
        _reserve(tree, n_nodes, n_nodes + int((bounds[:, 1] - bounds[:, 0]).sum()))
        n_nodes = _add_words(tree, n_nodes, alphabet.encode(codes), bounds, columns)
        n_lines += len(bounds)
    tree.table.resize(0, refcheck=False)
    classes = np.zeros(n_nodes, np.uint16)
    for column in CLASS_FIELDS:
        bits = class_bits(column).astype(np.uint16)
        classes[1:] |= bits[np.minimum(totals[1:n_nodes, column], len(bits) - 1)]
    return Tree(tree.parents[:n_nodes], tree.symbols[:n_nodes], classes)
