"""The two things that jieba does with its dictionary and a Segmenter does not."""

import dataclasses

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.loading import load
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.constraints.soft_dictionary import SoftDictionary
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.features.trie import IS_COMMON, spans_of_words
from spacy_cws.segmenting.search import KnownWords
from spacy_cws.text.batch import JOIN, MARGIN, Batch, segmented_batch
from spacy_cws.text.entries import Entries
from spacy_cws.text.kinds import HAN
from spacy_cws.text.list_folds import list_fold

_SURPLUS = 2.0  # by so much log probability a word wins when it stands alone
_FEW = 20  # so many words are cut sooner one by one than as a batch
WHOLE_COUNT = 1000  # what suggest_freq gives for a word that is to be whole
MODEL = "coarse"


def plain_segmenter() -> Segmenter:
    return load(MODEL)


def _shortfall(engine: WordEngine, word: str) -> float:
    """By how much log probability the word by itself loses to its parts."""
    (batch, whole), apart = segmented_batch([[word]]), engine.cuts(Batch.of([word]))
    gaps, bonuses = engine.constraints(batch)
    as_whole, as_parts = engine.model.rate(batch, gaps, np.array([whole, apart]), bonuses)
    return as_parts - as_whole


def with_entries(segmenter: Segmenter, entries: Entries) -> Segmenter:
    """jieba promises that a word is whole by itself if it has no count, or the one that `suggest_freq` gave.

    Such a word gets what it lacks for that.
    """
    if not any(entries):
        return segmenter
    plain = engine_of(segmenter)
    engine, extra = plain.with_soft_entries(entries), {}
    first_try = Segmenter(engine)
    promised = [
        word
        for word, cuts in entries.words.items()
        if not cuts and entries.counts.get(word, WHOLE_COUNT) >= WHOLE_COUNT
    ]
    alone = first_try.cut_batch(promised) if len(promised) > _FEW else map(first_try.cut, promised)
    broken = [word for word, words in zip(promised, alone, strict=True) if len(words) > 1]
    if broken:  # but a later entry in another case or script overrides an earlier one
        latest = set(list_fold().by_form({word: word for word in entries.words}).values())
        extra = {word: _shortfall(engine, word) + _SURPLUS for word in broken if word in latest}
    if extra and (old := engine.soft_dictionary):
        soft = SoftDictionary(entries, old.list_fold, old.strength, old.familiar, old.certain, extra)
        return Segmenter(dataclasses.replace(plain, soft_dictionary=soft))
    return first_try


def all_known_words(segmenter: Segmenter, text: str) -> list[tuple[int, int]]:
    """jieba's full mode: all words of two or more characters, and the single characters that none covers."""
    engine, batch = engine_of(segmenter), Batch.of([text])
    known, (gaps, bonuses) = KnownWords.of(engine), engine.constraints(batch)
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
