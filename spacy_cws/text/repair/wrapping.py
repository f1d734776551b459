"""Which line breaks are only wraps.

A break is a wrap if its line is full and the next line does not start something new. A full line that ends
a sentence may end its paragraph too, and there the text's own habits decide.
"""

import collections
import itertools
import math
import re
import statistics
from collections.abc import Iterator

from spacy_cws.text.repair.lines import CLOSERS, PAUSES, STOPS, Line
from spacy_cws.text.repair.margin import NARROW, NEAR, OVER, RightMargin

_UNBREAKABLE = re.compile(rf"[“‘「『（《]*(?:[!-~]+|.)[{STOPS}{PAUSES}{CLOSERS}]*")
_INNER_STOP = re.compile(rf"([{STOPS}])[{CLOSERS}]*\s*([^\s{STOPS}{CLOSERS}])")
_UP_TO_SPACE = re.compile(r"\S*?[A-Za-z0-9]-|\S+")
_NEVER_FIRST, _NEVER_LAST = "。｡！？；：，、”」』）】》", "“「『（【《"
_LEAST_ODDS = 2.0  # above 1, since a wrong join spoils two paragraphs and a wrong break only one
_WIDEST_SUBTITLE = 20
_WELL_ATTESTED = 3  # lines at the margin, or in a row


_Sign = tuple[str, object]


def _signs(mark: str, following: str, length: int) -> tuple[_Sign, ...]:
    """Whatever may tell if a sentence ends its paragraph, which has this length so far."""
    return (
        ("always", None),
        ("mark", mark),
        ("following", following),
        ("length", round(math.log(length, 1.4))),
    )


class _Breaks:
    """Break k is the one after line k."""

    def __init__(self, lines: list[Line], margin: RightMargin) -> None:
        self.lines, self.margin = lines, margin
        self.may_be_subtitles = margin.n_exact < _WELL_ATTESTED and margin.width < _WIDEST_SUBTITLE
        breaks = range(len(lines) - 1)
        self.is_full = [self._is_full(k) for k in breaks]
        # Programs made for English break only at spaces and hyphens, and leave Chinese lines very short.
        short = [k for k in breaks if not (self.is_full[k] or lines[k].stop or lines[k + 1].follows_blank)]
        pushed = list(filter(self._pushes_to_space, short))
        for k in pushed if len(pushed) > 0.6 * len(short) and margin.full_widths.size > 1 else ():
            self.is_full[k] = True
        carried_on = (lines[k + 1].indent for k in breaks if self.is_full[k] and lines[k].ends_in_phrase)
        self.usual_indent = min(statistics.multimode(carried_on), default=0)
        self.lengths = self._lengths_so_far()
        # The signs at a sentence's end: within a line, and where only a short line shows a paragraph's end.
        self.within: collections.Counter[_Sign] = collections.Counter()
        self.between: collections.Counter[_Sign] = collections.Counter()
        for k, line in enumerate(lines):
            for found in _INNER_STOP.finditer(line.content):
                length = self.lengths[k] - len(line.content) + found.end()
                self.within.update(_signs(found[1], found[2], length))
            if k in breaks and line.stop and not (self.is_full[k] or self._is_set_off(k)):
                self.between.update(self._signs_at(k))

    def _lengths_so_far(self) -> list[int]:
        """Of the paragraph at the end of each line, if every full line goes on."""
        lengths = [len(line.content) for line in self.lines]
        for k, is_full in enumerate(self.is_full):
            lengths[k + 1] += lengths[k] if is_full and not self._is_set_off(k) else 0
        return lengths

    def _signs_at(self, k: int) -> tuple[_Sign, ...]:
        return _signs(self.lines[k].stop, self.lines[k + 1].content[0], self.lengths[k])

    def _is_full(self, k: int) -> bool:
        """Whether the next line's first word would not have fitted on it."""
        margin, width, after = self.margin, self.margin.widths[k], self.lines[k + 1].content
        if max(width, margin.widths[k + 1]) > OVER * margin.width + 1:
            return False
        piece = _UNBREAKABLE.match(after)
        needed = margin.width_of(piece[0]) if piece else 1
        if margin.is_ragged:
            return width + needed - 1 >= min(NEAR * margin.width, margin.width - 2 * (margin.width >= NARROW))
        return width + needed > margin.width

    def _pushes_to_space(self, k: int) -> bool:
        """Whether line k could end at a space, and the text up to the next space would not have fitted."""
        margin, before, after = self.margin, self.lines[k].content, self.lines[k + 1].content
        piece = _UP_TO_SPACE.match(after)
        needed = margin.width_of(piece[0]) if piece else 0
        is_at_latin = before[-1].isascii() or after[0].isascii()
        return is_at_latin and margin.width - margin.widths[k] - 1 < needed <= margin.width

    def _is_indented(self, k: int) -> bool:
        return self.lines[k].indent >= self.usual_indent + 2

    def _has_blank(self, k: int) -> bool:
        return self.lines[k + 1].follows_blank and not self.margin.is_double_spaced

    def _is_set_off(self, k: int) -> bool:
        return self._has_blank(k) or self.lines[k + 1].starts_item or self._is_indented(k + 1)

    def _odds_of_going_on(self, k: int) -> float:
        """That the paragraph goes on after line k, which is full and ends a sentence.

        By naive Bayes, they are the odds that this mark is followed by more of its paragraph, times a ratio
        for each other sign, times the share of wrapped lines that are as wide. A last line has any width.
        """
        always, mark, *others = self._signs_at(k)
        odds = (self.within[mark] + 0.5) / (self.between[mark] + 0.01)
        usual = (self.within[always] + 1) / (self.within[always] + self.between[always] + 2)
        for sign in others:  # each counts as seen twice more, at the usual odds
            odds *= (self.within[sign] / usual + 2) / (self.between[sign] / (1 - usual) + 2)
        return odds * self.margin.share_as_wide(self.margin.widths[k])

    def _leads_to_an_end(self, k: int) -> bool:
        """Whether the full lines from k on end as a paragraph does, and not as subtitles or a list do."""
        limit = min(k + _WELL_ATTESTED, len(self.is_full))
        last = next((j for j in range(k, limit) if not self.is_full[j]), limit)
        is_remnant = self.margin.widths[last] <= min(2, self.margin.width / 2)
        return (
            is_remnant
            or any(line.stop for line in self.lines[k + 1 : last + 1])
            or last - k >= _WELL_ATTESTED
        )

    def is_wrap(self, k: int, opening: Line, is_in_quotation: bool) -> bool:
        """`opening` is the first line of the paragraph."""
        line, after = self.lines[k : k + 2]
        if self._has_blank(k) or line.stands_alone or after.stands_alone or not self.is_full[k]:
            return False
        if after.content[0] in _NEVER_FIRST:
            return True
        if self.may_be_subtitles and not self._leads_to_an_end(k):
            return False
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


def wrapped_lines(lines: list[Line], margin: RightMargin) -> list[int]:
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
