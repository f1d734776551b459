"""The known words inside long words, which a search index wants as well."""

import numpy as np

from spacy_cws.features.lexicon import MAX_WORD_LENGTH, find_words
from spacy_cws.models.contents import Contents
from spacy_cws.text.batch import JOIN, MARGIN, Batch
from spacy_cws.text.kinds import HAN, kind_table


def inner_words(contents: Contents, batch: Batch, cuts: np.ndarray) -> set[tuple[int, int]]:
    """The spans of known words of two or more characters. None splits a rule's run."""
    lexicon, is_open = contents.model.lexicon, contents.rules.gaps(batch.codes) != JOIN
    word_number, han_before = np.cumsum(cuts), np.cumsum(kind_table()[batch.codes] == HAN)
    starts, lengths = find_words(lexicon.table, lexicon.alphabet.encode(batch.codes))[:, :2].T
    ends = starts + lengths
    # The lexicon knows letters and digits only by their kind, so a match without Han says nothing.
    kept = (lengths > 1) & (word_number[starts] == word_number[ends - 1]) & is_open[starts] & is_open[ends]
    kept &= han_before[ends - 1] > han_before[starts - 1]
    spans = set(zip((starts[kept] - MARGIN).tolist(), (ends[kept] - MARGIN).tolist(), strict=True))
    if contents.dictionary:
        text, entries, bounds = batch.text(0), contents.dictionary.entries.words, np.flatnonzero(cuts)
        for k in np.flatnonzero(np.diff(bounds) > 2):
            gaps = (np.flatnonzero(is_open[bounds[k] : bounds[k + 1] + 1]) + bounds[k] - MARGIN).tolist()
            for g, start in enumerate(gaps):
                following = gaps[g + 1 : g + 1 + MAX_WORD_LENGTH]
                spans.update(
                    (start, end)
                    for end in following
                    if end - start > 1 and entries.get(text[start:end]) == ()
                )
    return spans
