"""More words for a search index, so that a query is found even where the text around it changes the cuts."""

import operator
import re
from collections.abc import Callable

import numpy as np

from spacy_cws.constraints.bonuses import Bonuses
from spacy_cws.models.contents import Contents
from spacy_cws.output.search import LEAST_PROBABILITY, search_words
from spacy_cws.text.batch import Batch
from spacy_cws.text.kinds import SPACE, kind_table
from spacy_cws.text.words import Spans

_Found = list[tuple[str, int, int]]
_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏΑ-ωА-яＡ-Ｚａ-ｚ]"
_IS_CODE = re.compile(rf"{_LETTER}|\d[-/_－／]\d")
_PARTS = [re.compile(rf"(?:{_LETTER}|\d)+"), re.compile(rf"{_LETTER}+|\d+(?:[.．]\d+)*|[\u3400-\u9fff]+")]


def with_parts_of_codes(text: str, found: _Found, spans_of: Callable[[str], list[tuple[int, int]]]) -> _Found:
    """AB12-x3 has the parts AB12 and x3, and AB, 12, x and 3. `spans_of` finds a text's words."""
    if not _IS_CODE.search(text):
        return found
    codes = [(start, end) for start, end in spans_of(text) if _IS_CODE.search(text, start, end)]
    parts = (
        part for start, end in codes for pattern in _PARTS for part in pattern.finditer(text, start, end)
    )
    return sorted({*found, *((part[0], *part.span()) for part in parts)}, key=operator.itemgetter(1, 2))


def overlapping_words(
    contents: Contents, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray
) -> Spans:
    """By start and end, for a batch of one text, and without the parts of codes."""
    pairs = np.concatenate(
        [
            np.stack(search_words(contents, batch, cuts), axis=1),
            contents.model.likely_words(batch, gaps, bonuses, LEAST_PROBABILITY),
            bonuses.possible_spans(gaps),
        ]
    )
    pairs = pairs[kind_table()[batch.codes[pairs[:, 0]]] != SPACE]
    starts, ends = np.divmod(np.unique(pairs[:, 0] * len(cuts) + pairs[:, 1]), len(cuts))
    return Spans(starts.astype(np.int32), ends.astype(np.int32))
