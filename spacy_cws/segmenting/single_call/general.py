"""The single call for any model: the usual steps, but in arrays that are made once.

It takes the forms of compiled.py that need no more than the cuts, and declines the others.
"""

import functools
from typing import Any

import numpy as np

from spacy_cws.native.arrays import Float64s, Int64s, Object, Uint8s, Uint32s
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import from_signed
from spacy_cws.output.hashes import token_lists
from spacy_cws.output.strings import NO_PROBABILITIES, READY_STRINGS, SPANS, WORDS, item_list
from spacy_cws.pool import Pool
from spacy_cws.segmenting.constraints.bonuses import NO_BONUSES
from spacy_cws.segmenting.constraints.rules import mark_gaps
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.single_call.forms import COUNT, DECLINED, TOKENS, SingleCall
from spacy_cws.segmenting.single_call.scratch import MAX_LINE_LENGTH
from spacy_cws.text.batch import MARGIN, Batch, copy_texts
from spacy_cws.text.words import Spans, list_words

_FORMS = frozenset((WORDS, SPANS, TOKENS, COUNT))
_CAPACITY = MAX_LINE_LENGTH + 2 * MARGIN


class _GeneralScratch:
    """One thread at a time has it."""

    def __init__(self, codes: np.ndarray | None = None, spans: Spans | None = None) -> None:
        self.codes = np.empty(_CAPACITY, np.uint32) if codes is None else codes
        self.spans = spans or Spans.with_capacity(_CAPACITY)
        self.kinds, self._gaps, self._cuts = np.empty((3, _CAPACITY), np.uint8)
        self.views: dict[int, tuple[Batch, np.ndarray, np.ndarray]] = {}

    def add_views(self, length: int) -> tuple[Batch, np.ndarray, np.ndarray]:
        """The batch, gaps and cuts for a text of this length, kept since slicing takes a tenth of a call."""
        n = length + 2 * MARGIN
        batch = Batch(self.codes[:n], np.array([MARGIN, n], np.int64))
        return self.views.setdefault(length, (batch, self._gaps[:n], self._cuts[:n]))


@prepared_with_gil
def _words_as(
    form: int,
    kinds: Uint8s,
    ready: Int64s,
    text: Object,
    codes: Uint32s,
    cuts: Uint8s,
    spans: Spans,
    no_probabilities: Float64s,
) -> Object:
    count = list_words(kinds, codes, cuts, MARGIN, len(codes) - MARGIN, spans)
    if form == COUNT:
        return from_signed(count)
    if form == TOKENS:
        return token_lists(codes, spans, count)
    return item_list(form, ready, text, codes, spans, count, no_probabilities)


_SHARED_SCRATCH = Pool[_GeneralScratch]()


def general_single_call(engine: WordEngine, **own_arrays: Any) -> SingleCall:
    """As `compiled.single_call`."""
    scratches = Pool[_GeneralScratch]() if own_arrays else _SHARED_SCRATCH
    model, rules, new_scratch = (
        engine.model,
        engine.rules.table,
        functools.partial(_GeneralScratch, **own_arrays),
    )
    decoders, has_dictionary = model.decoders, bool(engine.dictionary or engine.soft_dictionary)
    copy, mark, words_as = copy_texts.ready, mark_gaps.ready, _words_as.ready

    def call(text: str, form: int) -> Any:
        length = len(text)
        if length > MAX_LINE_LENGTH or form not in _FORMS:
            return DECLINED
        scratch, decoder = scratches.take(new_scratch), decoders.take(model.decoder)
        batch, gaps, cuts = scratch.views.get(length) or scratch.add_views(length)
        codes, bonuses = batch.codes, NO_BONUSES
        copy([text], batch.starts, codes)
        if has_dictionary:
            gaps, bonuses = engine.constraints(batch)
        else:
            mark(rules, codes, scratch.kinds, gaps)
        decoder.write_cuts(batch, gaps, bonuses, cuts)
        result = words_as(form, rules, READY_STRINGS, text, codes, cuts, scratch.spans, NO_PROBABILITIES)
        scratches.give(scratch)
        decoders.give(decoder)
        return result

    return call
