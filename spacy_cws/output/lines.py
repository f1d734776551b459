"""One call from a short string to its words, or to its spaCy hashes.

numba takes longer to receive a dozen arrays than to segment a sentence, so these kernels get one array
that holds the others' addresses.
"""

from typing import Any

import numpy as np
from numba import carray

from spacy_cws.models.merged import Merged
from spacy_cws.models.predictor import new_scratch, predict_block
from spacy_cws.native.jit import inline, object_kernel, subroutine
from spacy_cws.native.python_api import as_ucs4, pointer, set_item
from spacy_cws.output.hashes import fill_tokens
from spacy_cws.output.strings import CHARACTER_STRINGS, cut_positions, word_list
from spacy_cws.text.batch import MARGIN, PAD
from spacy_cws.text.dictionary import DictionaryTables, mark_entries
from spacy_cws.text.rules import mark_gaps

# A longer text takes the usual way, which releases the GIL.
MAX_LINE_LENGTH = 2000
_RULES, _STRINGS, _DICTIONARY = range(len(Merged._fields), len(Merged._fields) + 3)


@inline
def _vector(table: np.ndarray, k: int, dtype: Any) -> np.ndarray:
    return carray(pointer(table[k, 0]), table[k, 1], dtype)


@inline
def _pairs(table: np.ndarray, k: int) -> np.ndarray:
    return carray(pointer(table[k, 0]), (table[k, 1], 2), np.int64)


@subroutine
def _merged(table: np.ndarray) -> Merged:
    return Merged(
        _vector(table, 0, np.uint16),
        _vector(table, 1, np.uint8),
        _vector(table, 2, np.int16),
        _vector(table, 3, np.uint16),
        _vector(table, 4, np.int64),
        _vector(table, 5, np.int16),
        _vector(table, 6, np.int16),
        _pairs(table, 7),
        _vector(table, 8, np.uint16),
        _vector(table, 9, np.int16),
    )


@object_kernel
def _cut_line(address: int, text: int, length: int, out: int, as_hashes: bool) -> None:
    """Set out[0] to the words, or out[0] and out[1] to the tokens' hashes and trailing spaces."""
    table = carray(pointer(address), (_DICTIONARY + 4, 2), np.int64)
    rules, n = _vector(table, _RULES, np.uint8), length + 2 * MARGIN
    codes, scratch = np.empty(n, np.uint32), new_scratch(n)
    gaps, cuts, bounds = np.empty(n, np.uint8), np.empty(n, np.uint8), np.empty(n, np.int32)
    for t in range(MARGIN):
        codes[t] = codes[n - 1 - t] = PAD
    as_ucs4(text, codes[MARGIN:].ctypes.data, length, 0)
    mark_gaps(rules, codes, cuts, gaps)
    if table[_DICTIONARY, 0]:
        bloom, forced = _vector(table, _DICTIONARY + 1, np.int64), _vector(table, _DICTIONARY + 2, np.int64)
        dictionary = DictionaryTables(
            _pairs(table, _DICTIONARY), bloom, table[_DICTIONARY + 3, 0] != 0, forced
        )
        mark_entries(dictionary, rules, codes, bounds[:0], bounds[:0], gaps)
    predict_block(_merged(table), codes, gaps, cuts, scratch)
    n_pieces = cut_positions(cuts, MARGIN, n - MARGIN, bounds)
    if as_hashes:
        succeeded = fill_tokens(rules, codes, bounds, n_pieces, out)
    else:
        words = word_list(rules, _vector(table, _STRINGS, np.intp), text, codes, bounds, n_pieces)
        succeeded = words != 0 and set_item(out, 0, words) == 0
    if not succeeded:
        raise MemoryError


class LineCutter:
    """Keeps alive the arrays whose addresses it hands out. Its texts must be of type str."""

    def __init__(self, merged: Merged, rules: np.ndarray, dictionary: DictionaryTables | None) -> None:
        self._arrays = [*merged, rules, CHARACTER_STRINGS]
        self._arrays += [dictionary.table, dictionary.bloom, dictionary.forced] if dictionary else []
        self._table = np.zeros((_DICTIONARY + 4, 2), np.int64)
        self._table[: len(self._arrays)] = [(array.ctypes.data, len(array)) for array in self._arrays]
        self._table[_DICTIONARY + 3, 0] = bool(dictionary and dictionary.has_singles)
        self._address = self._table.ctypes.data

    def words(self, text: str) -> list[str]:
        out: list = [None]
        _cut_line(self._address, id(text), len(text), id(out), False)
        return out[0]

    def tokens(self, text: str) -> list:
        """[hashes, spaces], the two arguments of a spaCy Doc."""
        out = [None, None]
        _cut_line(self._address, id(text), len(text), id(out), True)
        return out
