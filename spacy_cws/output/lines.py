"""One call from a short string to its words, or to its spaCy hashes.

numba takes longer to receive a dozen arrays than to segment a sentence, so these kernels get one array
that holds the others' addresses.
"""

import numpy as np

from spacy_cws.constraints.rules import mark_gaps
from spacy_cws.constraints.user_dictionary import DictionaryTables, mark_entries
from spacy_cws.models.compiled.predictor import new_scratch, predict_block
from spacy_cws.models.compiled.tables import Merged
from spacy_cws.native.jit import object_kernel
from spacy_cws.native.python_api import as_ucs4, set_item
from spacy_cws.native.vector import array_at
from spacy_cws.output.hashes import fill_tokens
from spacy_cws.output.strings import READY_STRINGS, cut_positions, word_list
from spacy_cws.text.batch import MARGIN, PAD

# A longer text takes the usual way, which releases the GIL.
MAX_LINE_LENGTH = 2000
_RULES, _STRINGS, _ENTRIES, _BLOOM, _FORCED, _HAS_SINGLES = range(
    len(Merged._fields), len(Merged._fields) + 6
)


@object_kernel
def _cut_line(address: int, text: int, length: int, out: int, as_hashes: bool) -> None:
    """Set out[0] to the words, or out[0] and out[1] to the tokens' hashes and trailing spaces."""
    table = array_at(address, (2, _HAS_SINGLES + 1), np.int64)
    at, sizes = table[0], table[1]
    merged = Merged(
        array_at(at[0], (sizes[0],), np.uint16),
        array_at(at[1], (sizes[1],), np.uint8),
        array_at(at[2], (sizes[2],), np.int16),
        array_at(at[3], (sizes[3],), np.uint16),
        array_at(at[4], (sizes[4],), np.int64),
        array_at(at[5], (sizes[5],), np.int16),
        array_at(at[6], (sizes[6],), np.int16),
        array_at(at[7], (sizes[7], 2), np.int64),
        array_at(at[8], (sizes[8],), np.uint16),
        array_at(at[9], (sizes[9],), np.int16),
    )
    rules, n = array_at(at[_RULES], (sizes[_RULES],), np.uint8), length + 2 * MARGIN
    codes, scratch = np.empty(n, np.uint32), new_scratch(n)
    gaps, cuts, bounds = np.empty(n, np.uint8), np.empty(n, np.uint8), np.empty(n, np.int32)
    for t in range(MARGIN):
        codes[t] = codes[n - 1 - t] = PAD
    as_ucs4(text, codes[MARGIN:].ctypes.data, length, 0)
    mark_gaps(rules, codes, cuts, gaps)
    if at[_ENTRIES]:
        dictionary = DictionaryTables(
            array_at(at[_ENTRIES], (sizes[_ENTRIES], 2), np.int64),
            array_at(at[_BLOOM], (sizes[_BLOOM],), np.int64),
            at[_HAS_SINGLES] != 0,
            array_at(at[_FORCED], (sizes[_FORCED],), np.int64),
        )
        mark_entries(dictionary, rules, codes, bounds[:0], bounds[:0], gaps)
    predict_block(merged, codes, gaps, cuts, scratch)
    n_pieces = cut_positions(cuts, MARGIN, n - MARGIN, bounds)
    if as_hashes:
        succeeded = fill_tokens(rules, codes, bounds, n_pieces, out)
    else:
        strings = array_at(at[_STRINGS], (sizes[_STRINGS],), np.int64)
        words = word_list(rules, strings, text, codes, bounds, n_pieces)
        succeeded = words != 0 and set_item(out, 0, words) == 0
    if not succeeded:
        raise MemoryError


class LineCutter:
    """Keeps alive the arrays whose addresses it hands out. Its texts must be of type str."""

    def __init__(self, merged: Merged, rules: np.ndarray, dictionary: DictionaryTables | None) -> None:
        self._arrays = [*merged, rules, READY_STRINGS]
        self._arrays += [dictionary.table, dictionary.bloom, dictionary.forced] if dictionary else []
        self._table = np.zeros((2, _HAS_SINGLES + 1), np.int64)
        self._table.T[: len(self._arrays)] = [(array.ctypes.data, len(array)) for array in self._arrays]
        self._table[0, _HAS_SINGLES] = bool(dictionary and dictionary.has_singles)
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
