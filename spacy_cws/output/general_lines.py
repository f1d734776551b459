"""The single call for any model: the usual steps, but in arrays that are made once.

It takes the forms of lines.py that need no more than the cuts, and declines the others.
"""

from typing import Any

import numpy as np

from spacy_cws.constraints.bonuses import NO_BONUSES
from spacy_cws.constraints.rules import mark_gaps
from spacy_cws.models.contents import Contents
from spacy_cws.native.arrays import Float64s, Int64s, Object, Uint8s, Uint32s
from spacy_cws.native.prepared import prepared_with_gil
from spacy_cws.native.python_api import from_signed
from spacy_cws.output.forms import COUNT, DECLINED, TOKENS, LineCutter
from spacy_cws.output.hashes import token_lists
from spacy_cws.output.strings import NO_PROBABILITIES, READY_STRINGS, SPANS, WORDS, item_list
from spacy_cws.output.workspace import MAX_LINE_LENGTH
from spacy_cws.text.batch import MARGIN, Batch, copy_texts
from spacy_cws.text.words import Spans, list_words

_FORMS = frozenset((WORDS, SPANS, TOKENS, COUNT))
_ROOM = MAX_LINE_LENGTH + 2 * MARGIN


class _Room:
    """One thread at a time has it."""

    def __init__(self, codes: np.ndarray | None = None, spans: Spans | None = None) -> None:
        self.codes = np.empty(_ROOM, np.uint32) if codes is None else codes
        self.spans = spans or Spans.with_room(_ROOM)
        self.kinds, self._gaps, self._cuts = np.empty((3, _ROOM), np.uint8)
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


_idle_rooms: list[_Room] = []


def general_line_cutter(contents: Contents, **own_arrays: Any) -> LineCutter:
    """As `lines.line_cutter`."""
    rooms, model, rules = [] if own_arrays else _idle_rooms, contents.model, contents.rules.table
    decoders, has_dictionary = model.idle_decoders, bool(contents.dictionary or contents.soft_dictionary)
    copy, mark, words_as = copy_texts.ready, mark_gaps.ready, _words_as.ready

    def cut_line(text: str, form: int) -> Any:
        length = len(text)
        if length > MAX_LINE_LENGTH or form not in _FORMS:
            return DECLINED
        try:
            room = rooms.pop()
        except IndexError:
            room = _Room(**own_arrays)
        try:  # as `borrowed`, which would take a tenth of a call
            decoder = decoders.pop()
        except IndexError:
            decoder = model.decoder()
        batch, gaps, cuts = room.views.get(length) or room.add_views(length)
        codes, bonuses = batch.codes, NO_BONUSES
        copy([text], batch.starts, codes)
        if has_dictionary:
            gaps, bonuses = contents.constraints(batch)
        else:
            mark(rules, codes, room.kinds, gaps)
        decoder.write_cuts(batch, gaps, bonuses, cuts)
        result = words_as(form, rules, READY_STRINGS, text, codes, cuts, room.spans, NO_PROBABILITIES)
        rooms.append(room)
        decoders.append(decoder)
        return result

    return cut_line
