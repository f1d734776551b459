"""Which line breaks are only wraps.

A break is a wrap if its line is full and the next line does not start something new. A full line that ends
a sentence may end its paragraph too, and there the text's own habits decide.
"""

import collections
import itertools
import re
import statistics
from collections.abc import Iterator

from spacy_cws.text.repair.lines import CLOSERS, PAUSES, STOPS, Line
from spacy_cws.text.repair.margin import NARROW, NEAR, OVER, Margin

_UNBREAKABLE = re.compile(rf"[“‘「『（《]*(?:[!-~]+|.)[{STOPS}{PAUSES}{CLOSERS}]*")
_INNER_STOP = re.compile(rf"([{STOPS}])[{CLOSERS}]*\s*([^\s{STOPS}{CLOSERS}])")
_UP_TO_SPACE = re.compile(r"\S*?[A-Za-z0-9]-|\S+")
_NEVER_FIRST, _NEVER_LAST = "。｡！？；：，、”」』）】》", "“「『（【《"
_LEAST_ODDS = 1.5  # above 1, since a wrong join spoils two paragraphs and a wrong break only one
_WELL_ATTESTED = 3  # lines at the margin


class _Breaks:
    """Break k is the one after line k."""

    def __init__(self, lines: list[Line], margin: Margin) -> None:
        self.lines, self.margin = lines, margin
        breaks = range(len(lines) - 1)
        self.is_full = [self._is_full(k) for k in breaks]
        # Programs made for English break only at spaces and hyphens, and leave Chinese lines very short.
        short = [k for k in breaks if not (self.is_full[k] or lines[k].stop or lines[k + 1].follows_blank)]
        pushed = list(filter(self._pushes_to_space, short))
        for k in pushed if len(pushed) > 0.6 * len(short) and margin.full_widths.size > 1 else ():
            self.is_full[k] = True
        carried_on = (lines[k + 1].indent for k in breaks if self.is_full[k] and lines[k].ends_in_phrase)
        self.usual_indent = min(statistics.multimode(carried_on), default=0)
        # What stands on each side of a sentence's end: within a line, and where nothing but a short line
        # shows that a paragraph ends.
        within = [pair for line in lines for pair in _INNER_STOP.findall(line.content)]
        between = [
            (lines[k].stop, lines[k + 1].content[0])
            for k in breaks
            if lines[k].stop and not (self.is_full[k] or self._is_set_off(k))
        ]
        self.stops = [collections.Counter(stop for stop, _ in pairs) for pairs in (within, between)]
        self.openers = [collections.Counter(first for _, first in pairs) for pairs in (within, between)]
        self.totals = len(within), len(between)

    def _is_full(self, k: int) -> bool:
        """Whether the next line's first word would not have fitted on it."""
        margin, width, after = self.margin, self.margin.widths[k], self.lines[k + 1].content
        if max(width, margin.widths[k + 1]) > OVER * margin.width + 1:
            return False
        piece = _UNBREAKABLE.match(after)
        room = margin.width_of(piece[0]) if piece else 1
        if margin.is_ragged:
            return width + room - 1 >= min(NEAR * margin.width, margin.width - 2 * (margin.width >= NARROW))
        return width + room > margin.width

    def _pushes_to_space(self, k: int) -> bool:
        """Whether line k could end at a space, and the text up to the next space would not have fitted."""
        margin, before, after = self.margin, self.lines[k].content, self.lines[k + 1].content
        piece = _UP_TO_SPACE.match(after)
        room = margin.width_of(piece[0]) if piece else 0
        is_at_latin = before[-1].isascii() or after[0].isascii()
        return is_at_latin and margin.width - margin.widths[k] - 1 < room <= margin.width

    def _is_indented(self, k: int) -> bool:
        return self.lines[k].indent >= self.usual_indent + 2

    def _has_blank(self, k: int) -> bool:
        return self.lines[k + 1].follows_blank and not self.margin.is_double_spaced

    def _is_set_off(self, k: int) -> bool:
        return self._has_blank(k) or self.lines[k + 1].starts_item or self._is_indented(k + 1)

    def _odds_of_going_on(self, k: int) -> float:
        """That the paragraph goes on after line k, which is full and ends a sentence.

        They are the odds that this mark is followed by more of its paragraph, times the same ratio for the
        next character, times the share of wrapped lines that have this width. A last line has any width.
        """
        stop, first = self.lines[k].stop, self.lines[k + 1].content[0]
        (stops_within, stops_between), (within, between) = self.stops, self.openers
        odds = (stops_within[stop] + 0.5) / (stops_between[stop] + 0.01)
        usual = (self.totals[0] + 1) / (sum(self.totals) + 2)  # a rare character counts as two usual ones
        odds *= (within[first] / usual + 2) / (between[first] / (1 - usual) + 2)
        return odds * self.margin.share_as_wide(self.margin.widths[k])

    def is_wrap(self, k: int, opening: Line, is_in_quotation: bool) -> bool:
        """`opening` is the first line of the paragraph."""
        line, after = self.lines[k : k + 2]
        if self._has_blank(k) or line.stands_alone or after.stands_alone or not self.is_full[k]:
            return False
        if after.content[0] in _NEVER_FIRST:
            return True
        if line.starts_item and self.margin.widths[k] < NARROW:  # a heading
            return False
        if line.stop:
            return not self._is_set_off(k) and (is_in_quotation or self._odds_of_going_on(k) > _LEAST_ODDS)
        is_sure = len(self.margin.full_widths) >= _WELL_ATTESTED
        if after.starts_item:  # or a wrap that falls before 三、 in 二、三、四
            return is_sure and not opening.starts_item and self.margin.widths[k] >= self.margin.width
        is_hanging = opening.starts_item and after.indent > opening.indent
        return is_hanging or not self._is_indented(k + 1)


def _at_other_margins(lines: list[Line], widths: list[float]) -> Iterator[int]:
    """The wraps in an abstract, a quotation or a note that is wider or narrower than most of the text.

    It is a run of lines that are equally wide, mostly end within a phrase, and lead to a sentence's end.
    """
    first = 0
    for k, (line, after) in enumerate(itertools.pairwise(lines)):
        slack = 1 + widths[first] / 20
        is_parted = after.follows_blank or after.starts_item or after.stands_alone or line.stands_alone
        if is_parted or after.indent > line.indent + 1 or widths[k + 1] > widths[first] + slack:
            first = k + 1
        elif widths[k + 1] < widths[first] - slack:
            run = range(first, k + 1)
            n_witnesses = sum(lines[j].ends_in_phrase for j in run)
            is_attested = n_witnesses > max(1 if widths[first] == widths[k] else 2, len(run) / 2)
            if after.stop and widths[first] >= NARROW and is_attested:
                yield from (j for j in run if not lines[j].stop)
            first = k + 1


def wrapped_lines(lines: list[Line], margin: Margin) -> list[int]:
    """The numbers, in order, of the lines that go on in the next one."""
    wrapped = set(_at_other_margins(lines, margin.widths))
    for k, (line, after) in enumerate(itertools.pairwise(lines)):
        is_torn = line.content[-1] in _NEVER_LAST or after.content[0] in _NEVER_FIRST
        if is_torn and not (after.follows_blank or line.stands_alone or line.stop):
            wrapped.add(k)
    if margin.width:
        breaks, opening, n_open_marks = _Breaks(lines, margin), lines[0], 0
        for k, line in enumerate(lines[:-1]):
            if k - 1 not in wrapped:
                opening, n_open_marks = line, 0
            n_open_marks += sum(map(line.content.count, "“「（")) - sum(map(line.content.count, "”」）"))
            if breaks.is_wrap(k, opening, n_open_marks > 0):
                wrapped.add(k)
    return sorted(wrapped)
