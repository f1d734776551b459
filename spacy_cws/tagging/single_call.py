"""Arrays that are made once, in which a short text is cut and labelled without any step through NumPy."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.single_call.compiled import single_call
from spacy_cws.segmenting.single_call.forms import SingleCall
from spacy_cws.segmenting.single_call.scratch import line_scratch
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.predictor import ChainScratch, predict
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.words import Spans, Words


class LabellingCall(NamedTuple):
    """The single call of a tagger or an entity finder, with its scratch, for one thread at a time.

    `cut` leaves a text's words in `words`, unless it declines. `predict` then fills `states` and `pieces`.
    """

    cut: SingleCall
    predict: Callable[[], int]
    words: Words
    firsts: np.ndarray  # 0, and the number of words
    states: np.ndarray
    pieces: Spans

    @classmethod
    def of(cls, engine: WordEngine, model: ChainModel) -> "LabellingCall":
        shared, scratch = line_scratch(), ChainScratch.for_model(model.predictor)
        codes, spans = np.empty_like(shared.codes), Spans.with_capacity(len(shared.spans.starts))
        firsts, out = np.zeros(2, np.int64), model.buffers(len(codes))
        return cls(
            single_call(engine, codes=codes, spans=spans),
            functools.partial(predict.ready, model.predictor, scratch, codes, spans, firsts, out),
            Words(Batch(codes, np.array([MARGIN, len(codes)])), spans),
            firsts,
            out.states,
            out.pieces,
        )
