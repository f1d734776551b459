"""Compiling a character model: all the weights that one look-up can fetch are merged into one entry.

The model has its weights by template, and the predictor wants them by what it looks up (see tables.py):

    template                                     goes into
    unigrams; a one-character word's class;      the character's entry
      the longest word from or to a character
    bigrams; a two-character word's class        the pair's entry
    classes and transitions                      patterns
    lengths at a gap; repetitions                gaps; repeats
    a longer word's class                        word_rows[class, length]

Say the bigram 喜欢 has the rows b0 to b3 for the positions from the one before 喜 to the one after 欢, and
its class as a word has s0, s1 at a word's start and e0, e1 at its end. Its entry is b0, b1 + s0, b2 + s1 +
e0, b3 + e1.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from spacy_cws.native.arrays import aligned_zeros
from spacy_cws.native.perfect_hash import places_of
from spacy_cws.native.vector import LANES
from spacy_cws.segmenting.features.characters import (
    BIGRAM,
    UNIGRAM,
    Characters,
    Classes,
    Repetitions,
    middle_classes,
)
from spacy_cws.segmenting.features.group import VALUE_MASK, template_of
from spacy_cws.segmenting.features.lexicon import Lexicon
from spacy_cws.segmenting.features.lexicon_table import CLASS_FIELDS, CLASS_MASK, bucket_of
from spacy_cws.segmenting.features.lexicon_tree import ROOT
from spacy_cws.segmenting.features.trie import FACT_BITS, FACTS, PAIR_FIELDS, Trie, make_trie, symbols_in
from spacy_cws.segmenting.features.words import (
    END,
    INSIDE,
    LONG_WORD,
    N_VIEWS,
    START,
    LongestWords,
    WordClassFeatures,
)
from spacy_cws.segmenting.models.compiled.tables import (
    CHARACTER,
    CHARACTERS,
    CLASS_SHIFT,
    FAR_REPEATS,
    GROUP,
    GROUP_ROWS,
    IS_SINGLE_WORD,
    N_GAPS,
    N_LENGTHS,
    N_PATTERNS,
    NEAR_REPEATS,
    PATTERNS,
    REPEATS,
    SHORTEST_LONG_WORD,
    WORD_ROWS,
    Merged,
)
from spacy_cws.segmenting.models.structure import GroupWeights, Structure
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, MAX_SYMBOLS, SYMBOL_BITS

_Weights = Sequence[GroupWeights]
_SUPPORTED = (Characters, Classes, Repetitions, WordClassFeatures, LongestWords)


def unmerged(part: GroupWeights) -> GroupWeights | None:
    """What `merge` leaves of a group: the longer n-grams, or all of a group that it does not know."""
    group = part.group
    if type(group) not in _SUPPORTED:
        return part
    if not isinstance(group, Characters) or not any(window.width for window in group.windows[BIGRAM + 1 :]):
        return None
    n_merged = np.searchsorted(template_of(part.keys), BIGRAM + 1)
    rest, first_row = dataclasses.replace(group, unigrams=(), bigrams=()), part.widths()[:n_merged].sum()
    return GroupWeights(rest, part.keys[n_merged:], part.rows[first_row:])


def can_merge(structure: Structure, weights: _Weights) -> bool:
    """Whether the compiled predictor can serve the model alone."""
    is_plain = (structure.scheme, structure.latent_states, structure.edge_features) == ("BMES", 1, True)
    return is_plain and not any(map(unmerged, weights))


def _templates(weights: _Weights, kind: type, template: int) -> list[tuple[np.ndarray, np.ndarray, int]]:
    """For each group of this kind: the template's values, their rows [value, width, lane], and its offset."""
    found = []
    parts = [part for part in weights if type(part.group) is kind]
    for part in parts:
        offset, width = part.group.windows[template]
        first, last = np.searchsorted(template_of(part.keys), [template, template + 1])
        start = int(part.widths()[:first].sum())
        rows = part.rows[start : start + (last - first) * width].reshape(last - first, width, LANES)
        found.append((part.keys[first:last] & VALUE_MASK, rows, offset))
    return found


def _dense(weights: _Weights, kind: type, template: int, size: int, offset: int, width: int) -> np.ndarray:
    """int16[size, width, lane], by value. A value that no text can give is left out, whatever a file says."""
    table = np.zeros((size, width, LANES), np.int16)
    for values, rows, own_offset in _templates(weights, kind, template):
        table[values[values < size], own_offset - offset : own_offset - offset + rows.shape[1]] += rows[
            values < size
        ]
    return table


def _word_rows(weights: _Weights, classes: np.ndarray) -> np.ndarray:
    size = (1 << 7) * N_VIEWS * 8
    widths = {START: 2, END: 2, INSIDE: 1}
    by_view = np.concatenate(
        [_dense(weights, WordClassFeatures, t, size, 0, width) for t, width in widths.items()], axis=1
    )
    by_view[: N_VIEWS * 8] = 0
    rows = np.zeros((len(classes), N_LENGTHS, WORD_ROWS, LANES), np.int16)
    for view, column in enumerate(CLASS_FIELDS):
        buckets = bucket_of(classes, column)
        rows += by_view[((buckets * N_VIEWS + view) * 8)[:, None] + np.arange(N_LENGTHS)]
    return rows


def _values(weights: _Weights, kind: type, *templates: int) -> np.ndarray:
    found = [values for template in templates for values, _, _ in _templates(weights, kind, template)]
    return np.concatenate([np.zeros(0, np.int64), *found])


def _character_entries(weights: _Weights, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A symbol for each entry, and each symbol's entry. `classes` are those of the symbols as words."""
    weighted = [_values(weights, Characters, UNIGRAM), _values(weights, LongestWords, 1, 2) % MAX_SYMBOLS]
    symbols = np.arange(len(classes))
    is_own = np.isin(symbols, np.concatenate(weighted)) | (symbols == EDGE)
    owners = np.where(is_own, symbols, MAX_SYMBOLS + classes.astype(np.int64))
    return np.unique(owners, return_index=True, return_inverse=True)[1:]


def _fill_characters(
    rows: np.ndarray, weights: _Weights, symbols: np.ndarray, entries: np.ndarray, as_word: np.ndarray
) -> None:
    """`symbols` and `as_word` go by entry, and `entries` by symbol."""
    rows = rows.reshape(len(symbols), 2, N_LENGTHS, GROUP_ROWS, LANES)
    starting, ending = rows[:, 0], rows[:, 1]
    unigrams = _dense(weights, Characters, UNIGRAM, len(entries), -2, GROUP_ROWS + 1)[symbols]
    unigrams[:, 2:4] += as_word
    starting[:] = unigrams[:, None, :GROUP_ROWS]
    ending[:, :, 3] = unigrams[:, None, GROUP_ROWS]
    for template, own_position in ((1, starting[:, :, 2:]), (2, ending[:, :, 1:3])):
        for values, own_rows, _ in _templates(weights, LongestWords, template):
            owners, lengths = values % MAX_SYMBOLS, values >> SYMBOL_BITS
            possible = (owners < len(entries)) & (lengths <= LONG_WORD)
            own_position[entries[owners[possible]], lengths[possible]] += own_rows[possible]
    rows[entries[EDGE]] = 0


def _is_pair(values: np.ndarray) -> np.ndarray:
    return (values > 0) & (values < MAX_SYMBOLS**2)


def _fill_pairs(
    rows: np.ndarray, weights: _Weights, own: np.ndarray, own_entries: np.ndarray, as_word: np.ndarray
) -> None:
    """First an entry for each class, then one for each of the pairs `own`, given with their class entries."""
    rows = rows.reshape(-1, GROUP_ROWS, LANES)
    rows[: len(as_word), 1:3] = as_word[:, 0:2]
    rows[: len(as_word), 2:4] += as_word[:, 2:4]
    rows[len(as_word) :] = rows[own_entries]
    for values, own_rows, offset in _templates(weights, Characters, BIGRAM):
        places = len(as_word) + np.searchsorted(own, values[_is_pair(values)])
        rows[places, offset + 1 : offset + 1 + own_rows.shape[1]] += own_rows[_is_pair(values)]


def _fill_small_parts(rows: np.ndarray, weights: _Weights, transitions: np.ndarray) -> None:
    gaps = rows[GROUP:REPEATS].reshape(N_GAPS, GROUP_ROWS, LANES)
    gaps[:] = _dense(weights, LongestWords, 0, N_GAPS, -2, GROUP_ROWS)

    near, far = (
        _dense(weights, Repetitions, template, 1, -1, width)[0]
        for template, width in enumerate((NEAR_REPEATS, FAR_REPEATS))
    )
    repeats = rows[REPEATS:PATTERNS].reshape(-1, LANES)
    for bit, row in enumerate([*near, *far]):
        repeats[np.arange(len(repeats)) >> bit & 1 == 1] += row

    patterns = rows[PATTERNS:CHARACTERS].reshape(-1, LANES)
    patterns[:] = _dense(weights, Classes, 0, N_PATTERNS, 0, 1)[:, 0] + transitions
    by_middle = _dense(weights, Classes, 1, 1 << (3 * CLASS_BITS), 0, 1)[:, 0]
    patterns += by_middle[middle_classes.function(np.arange(N_PATTERNS))]


def _lexicon_parts(lexicon: Lexicon, own_pairs: np.ndarray) -> tuple[Trie, np.ndarray, np.ndarray]:
    """The trie, each symbol's class as a word, and whether each class is in use."""
    tree, singles = lexicon.tree(), np.zeros(len(lexicon.alphabet), np.uint16)
    singles[tree.symbols[tree.parents == ROOT]] = tree.classes[tree.parents == ROOT]
    is_used = np.zeros(CLASS_MASK + 1, bool)
    is_used[tree.classes] = True
    return make_trie(tree, own_pairs), singles, is_used


def merge(lexicon: Lexicon, weights: _Weights, transitions: np.ndarray, scale: float) -> Merged:
    """Each row of `weights` has LANES columns, as has `transitions`."""
    own_pairs = np.unique(_values(weights, Characters, BIGRAM))
    own_pairs = own_pairs[_is_pair(own_pairs)].astype(np.uint32)
    trie, singles, is_used = _lexicon_parts(lexicon, own_pairs)
    class_entries = (np.cumsum(is_used) - 1).astype(np.uint16)
    word_rows = _word_rows(weights, np.flatnonzero(is_used))
    symbols, entries = _character_entries(weights, singles)
    first_pair = CHARACTERS + len(symbols) * CHARACTER
    rows = aligned_zeros((first_pair + (len(word_rows) + len(own_pairs)) * GROUP,), np.int16)
    _fill_small_parts(rows, weights, transitions)

    as_words = word_rows[class_entries[singles[symbols]], 1, :2]
    _fill_characters(rows[CHARACTERS:first_pair], weights, symbols, entries, as_words)
    alphabet = lexicon.alphabet
    kinds = (alphabet.classes << CLASS_SHIFT) | ((singles != 0) * IS_SINGLE_WORD)

    pair_facts, own_places = trie.pairs[FACTS::PAIR_FIELDS], places_of(trie.hashing, *symbols_in(own_pairs))
    pair_entries = class_entries[pair_facts >> FACT_BITS].astype(np.uint32)
    _fill_pairs(rows[first_pair:], weights, own_pairs, pair_entries[own_places], word_rows[:, 2])
    pair_entries[own_places] = len(word_rows) + np.arange(len(own_pairs))
    pair_facts &= (1 << FACT_BITS) - 1
    pair_facts |= first_pair + GROUP * pair_entries
    return Merged(
        scale=float(scale),
        symbol_of=alphabet.table,
        symbol_facts=((CHARACTERS + entries * CHARACTER) | kinds).astype(np.uint32),
        trie=trie,
        rows=rows,
        class_entries=class_entries,
        word_rows=word_rows[:, SHORTEST_LONG_WORD:].flatten(),
    )
