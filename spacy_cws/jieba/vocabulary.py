"""The two things that jieba does with its dictionary and a Segmenter does not."""

import dataclasses

import numpy as np

from spacy_cws.constraints.entries import Entries
from spacy_cws.constraints.soft_dictionary import SoftDictionary
from spacy_cws.features.trie import IS_COMMON, spans_of_words
from spacy_cws.output.search import KnownWords
from spacy_cws.segmenter import Segmenter, contents_of
from spacy_cws.text.batch import JOIN, MARGIN, Batch, segmented_batch
from spacy_cws.text.kinds import HAN

_SURPLUS = 2.0  # by so much log probability a word wins when it stands alone


def with_entries(segmenter: Segmenter, entries: Entries) -> Segmenter:
    """jieba promises that a word without a count is whole by itself, so such a word gets what it lacks for
    that.
    """
    if not any(entries):
        return segmenter
    plain = contents_of(segmenter)
    contents, extra = plain.with_soft_entries(entries), {}
    promised = [word for word, cuts in entries.words.items() if not cuts and word not in entries.counts]
    for word, words in zip(promised, Segmenter(contents).cut_batch(promised), strict=True):
        if len(words) > 1:
            (batch, whole), apart = segmented_batch([[word]]), contents.cuts(Batch.of([word]))
            gaps, bonuses = contents.constraints(batch)
            as_whole, as_parts = contents.model.rate(batch, gaps, np.array([whole, apart]), bonuses)
            extra[word] = as_parts - as_whole + _SURPLUS
    if extra and (old := contents.soft_dictionary):
        soft = SoftDictionary(entries, plain.model.lexicon.alphabet.folds, old.strength, old.familiar, extra)
        contents = dataclasses.replace(plain, soft_dictionary=soft)
    return Segmenter(contents)


def all_known_words(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """jieba's full mode: all words of two or more characters, and the single characters that none covers."""
    contents, batch = contents_of(segmenter), Batch.of([text])
    known, (gaps, bonuses) = KnownWords.of(contents), contents.constraints(batch)
    others_before = np.cumsum(known.kinds[batch.codes] != HAN)
    # The word lists have much that is hardly a word, so only their common words count.
    starts, ends = spans_of_words(known.lexicon, known.symbol_of[batch.codes], IS_COMMON).T
    kept = (
        (others_before[ends - 1] == others_before[starts - 1]) & (gaps[starts] != JOIN) & (gaps[ends] != JOIN)
    )
    listed = np.concatenate([np.stack([starts, ends], axis=1)[kept], bonuses.possible_spans(gaps)])
    removed = bonuses.possible_spans(gaps, -1)
    spans = {*map(tuple, (listed - MARGIN).tolist())} - {*map(tuple, (removed - MARGIN).tolist())}
    words = segmenter.spans(text)
    longer = {(start, end) for start, end in [*spans, *words] if end - start > 1}
    covered = {position for start, end in longer for position in range(start, end)}
    return sorted(longer | {(start, end) for start, end in words if start not in covered})
