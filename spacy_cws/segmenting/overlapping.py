"""More words for a search index, so that a query is found even where the text around it changes the cuts."""

import bisect
import operator
import re
from collections.abc import Callable

import numpy as np

from spacy_cws.segmenting.constraints.bonuses import Bonuses
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.segmenting.search import LEAST_PROBABILITY, search_words
from spacy_cws.text.batch import Batch
from spacy_cws.text.kinds import SPACE, kind_table
from spacy_cws.text.words import Spans

_Found = list[tuple[str, int, int]]
_LETTERS, _LINKS = "A-Za-zÀ-ÖØ-öø-ɏΑ-ωА-яＡ-Ｚａ-ｚ", r"\-/_－／"
_IS_CODE = re.compile(rf"[{_LETTERS}]|\d[{_LINKS}]\d")
_MAY_BE_CODE = re.compile(f"[{_LETTERS}{_LINKS}][{_LETTERS}{_LINKS}]*")  # `re` finds this much faster
_PARTS = [re.compile(rf"[{_LETTERS}\d]+"), re.compile(rf"[{_LETTERS}]+|\d+(?:[.．]\d+)*|[\u3400-\u9fff]+")]
_END, _PLACE = operator.itemgetter(1), operator.itemgetter(1, 2)


def with_parts_of_codes(text: str, found: _Found, spans_of: Callable[[str], list[tuple[int, int]]]) -> _Found:
    """AB12-x3 has the parts AB12 and x3, and AB, 12, x and 3. `spans_of` finds a text's words."""
    if not _MAY_BE_CODE.search(text):
        return found
    words, suspects = spans_of(text), set()
    for run in _MAY_BE_CODE.finditer(text):
        first = bisect.bisect_right(words, run.start(), key=_END)
        suspects.update(words[first : bisect.bisect_left(words, (run.end(),), first)])
    codes = (span for span in suspects if _IS_CODE.search(text, *span))
    parts = {part.span() for span in codes for pattern in _PARTS for part in pattern.finditer(text, *span)}
    merged: _Found = []
    done = 0
    for start, end in sorted(parts):
        place = bisect.bisect_left(found, (start, end), done, key=_PLACE)
        merged += found[done:place]
        done = place
        if place == len(found) or _PLACE(found[place]) != (start, end):
            merged.append((text[start:end], start, end))
    return merged + found[done:]


def overlapping_words(
    engine: WordEngine, batch: Batch, gaps: np.ndarray, bonuses: Bonuses, cuts: np.ndarray
) -> Spans:
    """By start and end, for a batch of one text, and without the parts of codes."""
    pairs = np.concatenate(
        [
            np.stack(search_words(engine, batch, cuts), axis=1),
            engine.model.likely_words(batch, gaps, bonuses, LEAST_PROBABILITY),
            bonuses.possible_spans(gaps),
        ]
    )
    pairs = pairs[kind_table()[batch.codes[pairs[:, 0]]] != SPACE]
    starts, ends = np.divmod(np.unique(pairs[:, 0] * len(cuts) + pairs[:, 1]), len(cuts))
    return Spans(starts.astype(np.int32), ends.astype(np.int32))
