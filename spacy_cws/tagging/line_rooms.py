"""Arrays that are made once, in which a short text is cut and labelled without any step through NumPy."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spacy_cws.models.contents import Contents
from spacy_cws.output.forms import LineCutter
from spacy_cws.output.lines import line_cutter
from spacy_cws.output.workspace import workspace
from spacy_cws.tagging.model import ChainModel
from spacy_cws.tagging.predictor import Scratch, predict
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.words import Spans, Words


class LineRoom(NamedTuple):
    """One thread at a time has a room.

    `cut` leaves a text's words in `words`, unless it declines. `predict` then fills `states` and `pieces`.
    """

    cut: LineCutter
    predict: Callable[[], int]
    words: Words
    firsts: np.ndarray  # 0, and the number of words
    states: np.ndarray
    pieces: Spans

    @classmethod
    def of(cls, contents: Contents, model: ChainModel) -> "LineRoom":
        shared, scratch = workspace(), Scratch.for_model(model.predictor)
        codes, spans = np.empty_like(shared.codes), Spans.with_room(len(shared.spans.starts))
        firsts, states, pieces = (
            np.zeros(2, np.int64),
            np.empty(len(codes), np.int32),
            Spans.with_room(len(codes)),
        )
        return cls(
            line_cutter(contents, codes=codes, spans=spans),
            functools.partial(predict.ready, model.predictor, scratch, codes, spans, firsts, pieces, states),
            Words(Batch(codes, np.array([MARGIN, len(codes)])), spans),
            firsts,
            states,
            pieces,
        )
