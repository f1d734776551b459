"""More words for a search index, so that a query is found even where the text around it changes the cuts."""

import re

import numpy as np

from spacy_cws.constraints.bonuses import Bonuses
from spacy_cws.models.contents import Contents
from spacy_cws.output.search import search_words
from spacy_cws.output.spans import Spans, word_spans
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.kinds import SPACE, kind_table

LEAST_PROBABILITY = 0.015

_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏΑ-ωА-яＡ-Ｚａ-ｚ]"
_IS_CODE = re.compile(rf"{_LETTER}|\d[-/_－／]\d")
_PARTS = [re.compile(rf"(?:{_LETTER}|\d)+"), re.compile(rf"{_LETTER}+|\d+(?:[.．]\d+)*|[\u3400-\u9fff]+")]


def _parts_of_codes(text: str, words: Spans) -> list[tuple[int, int]]:
    """AB12-x3 has the parts AB12 and x3, and AB, 12, x and 3."""
    if not _IS_CODE.search(text):
        return []
    bounds = zip((words.starts - MARGIN).tolist(), (words.ends - MARGIN).tolist(), strict=True)
    codes = [(start, end) for start, end in bounds if _IS_CODE.search(text, start, end)]
    parts = (
        part for start, end in codes for pattern in _PARTS for part in pattern.finditer(text, start, end)
    )
    return [(part.start() + MARGIN, part.end() + MARGIN) for part in parts]


def overlapping_words(
    contents: Contents, text: str, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray
) -> Spans:
    """By start and end, for the batch of `text` alone."""
    pairs = np.concatenate(
        [
            np.stack(search_words(contents, batch, cuts), axis=1),
            contents.model.likely_words(batch, gaps, bonuses, LEAST_PROBABILITY),
            bonuses.possible_spans(gaps),
            np.array(_parts_of_codes(text, word_spans(batch.codes, cuts)), np.int64).reshape(-1, 2),
        ]
    )
    pairs = pairs[kind_table()[batch.codes[pairs[:, 0]]] != SPACE]
    starts, ends = np.divmod(np.unique(pairs[:, 0] * len(cuts) + pairs[:, 1]), len(cuts))
    return Spans(starts.astype(np.int32), ends.astype(np.int32))
