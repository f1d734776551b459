"""Laying a collection's names over the entities of the first pass.

Unlike a user's list, these names give way to longer entities. And they need not be whole words, since a
segmenter that does not know 张飞 may well join it to the verb that follows.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from spacy_cws.tagging.embedded import embedded_word_classes
from spacy_cws.tagging.labelling import NOT_A_NAME, OVERLONG
from spacy_cws.tagging.listed import NOT_LISTED, Listed
from spacy_cws.tagging.new_names.occurrences import classes_of
from spacy_cws.tagging.overlays import Found, are_within, first_reaching
from spacy_cws.text.entries import MAX_ENTRY_LENGTH
from spacy_cws.text.kinds import HAN, kind_table
from spacy_cws.text.list_folds import list_fold
from spacy_cws.text.words import Spans, Words

_DISTINCTIVE = 3  # characters, which seldom spell an unknown name by chance


def _are_known(codes: np.ndarray, spans: Spans) -> np.ndarray:
    return np.asarray(classes_of(embedded_word_classes().tables, codes, spans) > 0)


def _cut_words(words: Words, names: Spans) -> np.ndarray:
    """Whether each name starts or ends inside a run of letters or digits, or by chance in a known word."""
    codes, edges = words.batch.codes, np.concatenate(names)
    around = first_reaching(Spans(edges, edges), words.spans)
    inner, cuts = np.flatnonzero(around.starts < edges), np.zeros(len(names.starts), bool)
    if len(inner):
        owners = inner % len(names.starts)
        own = Spans(names.starts[owners], names.ends[owners])
        is_run = (kind_table()[codes[edges[inner] - 1]] != HAN) & (kind_table()[codes[edges[inner]]] != HAN)
        may_be_chance = (own.ends - own.starts < _DISTINCTIVE) | _are_known(codes, own)
        is_in_known = _are_known(codes, Spans(around.starts[inner], around.ends[inner]))
        cuts[owners[is_run | may_be_chance & is_in_known]] = True
    return cuts


class NewNameList:
    def __init__(self, names: Mapping[str, str], labels: Sequence[str]) -> None:
        numbers = {label: k for k, label in enumerate(labels)}
        denied = {string: 0 for string, label in names.items() if label in (NOT_A_NAME, OVERLONG)}
        self._denied = Listed(denied, list_fold())
        self._names = Listed(
            {name: numbers[label] for name, label in names.items() if name not in denied}, list_fold()
        )

    def corrected(self, words: Words, found: Found) -> Found:
        if not len(words.spans.starts):
            return found
        codes, offsets = words.batch.codes, np.arange(words.spans.ends[-1] + 1, dtype=np.int32)
        matches = self._names.matches(codes, Spans(offsets[:-1], offsets[1:]), MAX_ENTRY_LENGTH)
        starts = np.flatnonzero(matches.numbers != NOT_LISTED).astype(np.int32)
        if not len(starts) and not len(found.numbers):
            return found
        names = Found(Spans(starts, matches.lasts[starts] + 1), matches.numbers[starts])

        starts, ends = names.spans
        fits = are_within(names.spans, found.spans) | ~_cut_words(words, names.spans)
        found = found.where(self._denied.matches(codes, found.spans).numbers == NOT_LISTED)
        for edges in (starts, ends - 1):
            rivals = first_reaching(Spans(edges, ends), found.spans)
            fits &= (rivals.starts >= ends) | (rivals.ends - rivals.starts <= ends - starts)
        return found.overlaid_by(names.where(fits))
