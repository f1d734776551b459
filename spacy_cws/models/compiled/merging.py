"""Compiling a character model: all the weights that one look-up can fetch are merged into one entry.

The model has its weights by template, and the predictor wants them by what it looks up (see tables.py):

    template                                     goes into
    unigrams; a one-character word's class;      character_rows[character]
      the longest word from or to a character
    bigrams; a two-character word's class        bigram_rows[entry of the pair]
    classes and transitions; lengths at a gap;   small_rows
      repetitions
    a longer word's class                        word_rows[class, length]

Say the bigram 喜欢 has the rows b0 to b3 for the positions from the one before 喜 to the one after 欢, and
its class as a word has s0, s1 at a word's start and e0, e1 at its end. Its entry is b0, b1 + s0, b2 + s1 +
e0, b3 + e1.
"""

from typing import TYPE_CHECKING

import numpy as np

from spacy_cws.features.characters import BIGRAM, UNIGRAM, Characters, Classes, Repetitions, middle_classes
from spacy_cws.features.group import VALUE_MASK, template_of
from spacy_cws.features.lexicon import Lexicon
from spacy_cws.features.lexicon_table import (
    CLASS_FIELDS,
    CLASS_MASK,
    CONTINUATION_BITS,
    CONTINUATION_SHIFT,
    bucket_of,
    short_entries,
)
from spacy_cws.features.words import END, INSIDE, LONG_WORD, N_VIEWS, START, LongestWords, WordClasses
from spacy_cws.models.compiled.tables import (
    AT_EDGE,
    BIGRAM_ROWS,
    CLASS_SHIFT,
    ENTRY_SHIFT,
    FOLLOWERS_SHIFT,
    GAP_ROWS,
    GROUP_ROWS,
    IS_EDGE,
    IS_WORD,
    N_LENGTHS,
    N_PATTERNS,
    REPEAT_ROWS,
    STARTS_PAIR,
    WORD_ROWS,
    Merged,
)
from spacy_cws.native.perfect_table import PerfectTable, make_perfect_table
from spacy_cws.native.vector import LANES
from spacy_cws.text.alphabet import CLASS_BITS, EDGE, MAX_SYMBOLS, SYMBOL_BITS

if TYPE_CHECKING:
    from spacy_cws.models.character import CharacterModel, GroupWeights

_SUPPORTED = (Characters, Classes, Repetitions, WordClasses, LongestWords)


def can_merge(model: "CharacterModel") -> bool:
    groups = [part.group for part in model.weights]
    return (
        (model.structure.scheme, model.structure.latent_states) == ("BMES", 1)
        and model.structure.edge_features
        and all(type(group) in _SUPPORTED for group in groups)
        and not any(
            w.width for group in groups if isinstance(group, Characters) for w in group.windows[BIGRAM + 1 :]
        )
    )


def _templates(
    model: "CharacterModel", kind: type, template: int
) -> list[tuple[np.ndarray, np.ndarray, int]]:
    """For each group of this kind: the template's values, their rows [value, width, lane], and its offset."""
    found = []
    parts: list[GroupWeights] = [part for part in model.weights if isinstance(part.group, kind)]
    for part in parts:
        offset, width = part.group.windows[template]
        first, last = np.searchsorted(template_of(part.keys), [template, template + 1])
        start = int(part.widths()[:first].sum())
        rows = part.rows[start : start + (last - first) * width].reshape(last - first, width, LANES)
        found.append((part.keys[first:last] & VALUE_MASK, rows, offset))
    return found


def _dense(
    model: "CharacterModel", kind: type, template: int, size: int, offset: int, width: int
) -> np.ndarray:
    """int16[size, width, lane], by value. A value that no text can give is left out, whatever a file says."""
    table = np.zeros((size, width, LANES), np.int16)
    for values, rows, own_offset in _templates(model, kind, template):
        table[values[values < size], own_offset - offset : own_offset - offset + rows.shape[1]] += rows[
            values < size
        ]
    return table


def _aligned_zeros(shape: tuple[int, ...]) -> np.ndarray:
    """Starting on a cache line, so that a bigram's entry is one."""
    size = int(np.prod(shape))
    memory = np.zeros(size + 32, np.int16)
    skip = -memory.ctypes.data % 64 // 2
    return memory[skip : skip + size].reshape(shape)


def _word_rows(model: "CharacterModel", classes: np.ndarray) -> np.ndarray:
    size = (1 << 7) * N_VIEWS * 8
    widths = {START: 2, END: 2, INSIDE: 1}
    by_view = np.concatenate(
        [_dense(model, WordClasses, t, size, 0, width) for t, width in widths.items()], axis=1
    )
    by_view[: N_VIEWS * 8] = 0
    rows = np.zeros((len(classes), LONG_WORD + 1, WORD_ROWS, LANES), np.int16)
    for view, column in enumerate(CLASS_FIELDS):
        buckets = bucket_of(classes, column)
        rows += by_view[((buckets * N_VIEWS + view) * 8)[:, None] + np.arange(LONG_WORD + 1)]
    return rows


def _character_rows(model: "CharacterModel", as_word: np.ndarray) -> np.ndarray:
    n = len(model.lexicon.alphabet)
    rows = _aligned_zeros((n, 2, LONG_WORD + 1, GROUP_ROWS, LANES))
    starting, ending = rows[:, 0], rows[:, 1]
    unigrams = _dense(model, Characters, UNIGRAM, n, -2, GROUP_ROWS + 1)
    unigrams[:, 2:4] += as_word
    starting[:] = unigrams[:, None, :GROUP_ROWS]
    ending[:, :, 2] = unigrams[:, None, GROUP_ROWS]
    for template, own_position in ((1, starting[:, :, 2:]), (2, ending[:, :, :2])):
        for values, weights, _ in _templates(model, LongestWords, template):
            symbols, lengths = values % MAX_SYMBOLS, values >> SYMBOL_BITS
            possible = (symbols < n) & (lengths <= LONG_WORD)
            own_position[symbols[possible], lengths[possible]] += weights[possible]
    rows[EDGE] = 0
    return rows


def _bigrams(
    model: "CharacterModel", entry_of: np.ndarray, as_word: np.ndarray
) -> tuple[PerfectTable, np.ndarray]:
    lexicon: Lexicon = model.lexicon
    weighted = _templates(model, Characters, BIGRAM)
    own = np.unique(np.concatenate([np.zeros(0, np.int64), *(values for values, _, _ in weighted)]))
    openings = (lexicon.index.openings[:, 0].astype(np.int64) << SYMBOL_BITS) | lexicon.index.openings[:, 1]
    keys = np.sort(np.concatenate([own, openings]))
    keys = keys[np.diff(keys, prepend=0) != 0]
    in_lexicon = short_entries(lexicon.table, keys >> SYMBOL_BITS, keys % MAX_SYMBOLS)
    entries = entry_of[in_lexicon & CLASS_MASK].astype(np.int64)

    own = own[own != 0]
    rows, at = _aligned_zeros((len(as_word) + len(own), BIGRAM_ROWS, LANES)), np.searchsorted(keys, own)
    rows[: len(as_word), 1:3] = as_word[:, 0:2]
    rows[: len(as_word), 2:4] += as_word[:, 2:4]
    rows[len(as_word) :] = rows[entries[at]]
    entries[at] = len(as_word) + np.arange(len(own))
    for values, weights, offset in weighted:
        places = len(as_word) + np.searchsorted(own, values[values != 0])
        rows[places, offset + 1 : offset + 1 + weights.shape[1]] += weights[values != 0]
    followers = (in_lexicon >> CONTINUATION_SHIFT) & ((1 << CONTINUATION_BITS) - 1)
    is_word = (in_lexicon & CLASS_MASK) != 0
    facts = (entries << ENTRY_SHIFT) | (followers << FOLLOWERS_SHIFT) | (is_word * STARTS_PAIR)
    return make_perfect_table(keys, facts), rows


def _small_rows(model: "CharacterModel") -> np.ndarray:
    patterns = _dense(model, Classes, 0, N_PATTERNS, 0, 1)[:, 0] + model.transitions
    by_middle = _dense(model, Classes, 1, 1 << (3 * CLASS_BITS), 0, 1)[:, 0]
    patterns += by_middle[middle_classes.function(np.arange(N_PATTERNS))]
    lengths = _dense(model, LongestWords, 0, N_LENGTHS, -1, GAP_ROWS)
    lengths[AT_EDGE:] = 0
    repeats = [_dense(model, Repetitions, template, 1, -1, REPEAT_ROWS)[0] for template in range(2)]
    return np.concatenate([patterns, lengths.reshape(-1, LANES), *repeats])


def merge(model: "CharacterModel") -> Merged:
    lexicon, alphabet = model.lexicon, model.lexicon.alphabet
    is_used = np.zeros(CLASS_MASK + 1, bool)
    is_used[lexicon.table[:, 1] & CLASS_MASK] = is_used[0] = True
    entry_of = (np.cumsum(is_used) - 1).astype(np.uint16)
    word_rows = _word_rows(model, np.flatnonzero(is_used))
    symbols = np.arange(len(alphabet))
    singles = short_entries(lexicon.table, symbols, np.full(len(alphabet), -1)) & CLASS_MASK
    bigrams, bigram_rows = _bigrams(model, entry_of, word_rows[:, 2])
    facts = (alphabet.classes << CLASS_SHIFT) | ((symbols == EDGE) * IS_EDGE) | ((singles != 0) * IS_WORD)
    return Merged(
        scale=float(model.scale),
        symbol_of=alphabet.table,
        symbol_facts=facts.astype(np.uint8),
        character_rows=_character_rows(model, word_rows[entry_of[singles], 1, :2]).reshape(-1),
        bigram_shifts=bigrams.shifts,
        bigram_slots=bigrams.slots,
        bigram_rows=bigram_rows.reshape(-1),
        small_rows=_small_rows(model).reshape(-1),
        lexicon=lexicon.table,
        class_entries=entry_of,
        word_rows=word_rows.reshape(-1),
    )
