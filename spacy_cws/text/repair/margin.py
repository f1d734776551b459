"""The width at which a text was wrapped.

A line that ends in the middle of a phrase is a *witness*. In wrapped text the witnesses crowd at one width,
and in other text, where they are headings and items, they do not. Programs count widths in different ways,
so each way is tried, and the one is taken in which most witnesses agree.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_cws.text.repair.lines import PAUSES, STOPS, Line

# As shares of the margin: a full line is from NEAR to OVER. Lines from _FAR to NEAR show how many
# witnesses would be near it by chance.
_FAR, NEAR, OVER = 0.55, 0.8, 1.15
_MOST_TEXT_OVER = 0.25  # the share of the text that may be in wider lines
_NARROWEST, NARROW, _LONGEST_VERSE = 4, 12, 18  # in Chinese characters
_FIRST_WIDE, _FIRST_SIGN = 0x2E80, 0x2010  # some programs give “ and … two columns, and some give them one


class RightMargin(NamedTuple):
    widths: list[float]  # of each line, in Chinese characters
    letter: float  # the width of a Latin letter
    width: float  # 0 if the text is not wrapped
    full_widths: np.ndarray  # those of the witnesses that are full, sorted
    is_ragged: bool  # many wrapped lines fall short of the margin
    is_double_spaced: bool  # a blank line follows each line

    @property
    def n_exact(self) -> int:
        """How many witnesses end right at the margin."""
        return round(len(self.full_widths) * self.share_as_wide(self.width))

    def width_of(self, piece: str) -> float:
        return sum(self.letter if character.isascii() else 1 for character in piece)

    def share_as_wide(self, width: float) -> float:
        """Of the wrapped lines, the share that is as wide as this, to within half a character."""
        low, high = self.full_widths.searchsorted([width - 0.5, width + 0.51])
        return float(high - low) / max(len(self.full_widths), 1)


def _ways_to_measure(
    lines: list[Line], codes: np.ndarray, is_kept: np.ndarray
) -> Iterator[tuple[np.ndarray, float]]:
    """Each line's width, and a letter's: by characters or columns, with or without the stray characters."""
    starts, ends, _, lasts = np.array([line[:4] for line in lines], np.int64).reshape(-1, 4).T
    for first_wide in (0, _FIRST_SIGN, _FIRST_WIDE):
        columns = 1 + (codes >= first_wide).astype(np.uint8)
        for counted, until in ((columns, ends), (columns * is_kept, lasts)):
            before = np.concatenate([np.zeros(1, np.int32), counted.cumsum(dtype=np.int32)])
            yield (before[until] - before[starts]) / 2, 0.5 if first_wide else 1.0


def _crowded_width(witnesses: np.ndarray, widths: np.ndarray) -> float:
    """The usual width in the band of widths that holds most of the witnesses' text. Both are sorted."""
    text_so_far = widths.cumsum()
    least = widths[text_so_far.searchsorted((1 - _MOST_TEXT_OVER) * text_so_far[-1])] / OVER
    witnesses = witnesses[witnesses >= max(least, _NARROWEST)]
    if not len(witnesses):
        return 0.0
    lows = witnesses.searchsorted(NEAR * witnesses)
    top = int(np.argmax((np.arange(1, len(witnesses) + 1) - lows) * witnesses))
    return float(witnesses[(lows[top] + top + 1) // 2])


def _margin_of(
    widths: np.ndarray, letter: float, witnesses: np.ndarray, is_double_spaced: bool
) -> RightMargin:
    seen = np.sort(widths[witnesses])
    width = _crowded_width(seen, np.sort(widths)) if len(seen) else 0.0
    far, near, exact, over = seen.searchsorted([_FAR * width, NEAR * width, width - 0.5, OVER * width + 0.01])
    by_chance = near - far
    is_ragged = exact - near >= 1.5 * by_chance
    full = seen[near if is_ragged else exact : over]
    is_spike = np.count_nonzero(full == width) > 2 + 4 * by_chance / max((NEAR - _FAR) * width, 1)
    is_crowd = is_spike or len(full) >= max(2 * by_chance - 2, 1)
    # Most wrapped lines are witnesses. If most lines of this width are not, they are whole paragraphs.
    if not is_crowd or len(full) < np.count_nonzero(widths[:-1] >= full.min(initial=width)) / 4:
        width, full = 0.0, full[:0]
    return RightMargin(widths.tolist(), letter, width, full, bool(is_ragged), is_double_spaced)


def _is_unfinished(line: Line) -> bool:
    """A line of verse may end at a comma, but is short."""
    return line.ends_in_phrase or (line.content[-1] in PAUSES and len(line.content) > _LONGEST_VERSE)


def find_margin(lines: list[Line], codes: np.ndarray, is_kept: np.ndarray) -> RightMargin:
    """`codes` are the text's code points, and `is_kept` is false for the stray ones."""
    pairs = list(itertools.pairwise(lines))
    is_open = np.array([_is_unfinished(line) and not after.starts_item for line, after in pairs], bool)
    has_blank = np.array([after.follows_blank for _, after in pairs], bool)
    # Some scanners leave a blank line after every line. Then most blank lines follow an unfinished phrase.
    is_double_spaced = bool(len(pairs) > 3 and has_blank.all() and is_open.mean() > 0.5)
    witnesses = np.flatnonzero(is_open & (is_double_spaced | ~has_blank))
    margin = max(
        (_margin_of(*way, witnesses, is_double_spaced) for way in _ways_to_measure(lines, codes, is_kept)),
        key=lambda margin: margin.n_exact,
    )
    # Names of one length are no prose. That has punctuation, or else one short last line.
    is_prose = any(mark in line.content for line in lines for mark in STOPS + PAUSES) or (
        0 < len(margin.full_widths) == len(pairs) and margin.widths[-1] <= margin.width / 2
    )
    is_narrow = margin.width < NARROW
    is_sharp = margin.n_exact >= max(3, len(witnesses) / 2)
    is_doubtful = (
        (is_narrow or not is_prose or not is_sharp) if is_double_spaced else (is_narrow and not is_prose)
    )
    if is_doubtful:
        return margin._replace(width=0.0, is_double_spaced=False)
    return margin
