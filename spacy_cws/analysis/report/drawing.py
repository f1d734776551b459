"""A word cloud as SVG, with plain attributes and no style sheet, so that office programs draw it too."""

import html
import re
from collections.abc import Callable, Sequence

from spacy_cws.analysis.report.cloud import WIDE, Box, Canvas, cloud

_COLOURS = ("#17568c", "#b8452c", "#1d7a6c", "#34405a", "#96620c", "#6a4c9c")
_FONTS = "'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC', sans-serif"
_PIXELS = 4  # in a cell of the layout
_BASELINE = 0.37  # below the middle of a line, as a share of the font's size
_N_BOLD, _MARGIN = 20, 2
# Controls, what XML cannot hold, and the marks that would turn the direction of the text around them.
_UNSHOWN = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def escaped(value: object) -> str:
    return html.escape(_UNSHOWN.sub(" ", str(value)))


def _text(box: Box, rank: int) -> str:
    x, y = box.left + box.width / 2, box.top + box.height / 2 + _BASELINE * box.size
    place = f'x="{_PIXELS * x:.0f}" y="{_PIXELS * y:.0f}" font-size="{_PIXELS * box.size:.1f}"'
    look = f'fill="{_COLOURS[rank % len(_COLOURS)]}" font-weight="{700 if rank < _N_BOLD else 400}"'
    return f"<text {place} {look}>{escaped(box.word)}</text>"


def inline_cloud(
    counted: Sequence[tuple[str, int]], canvas: Canvas, name: str, link: Callable[[str, str], str]
) -> str:
    """An element of the class `name` for a page. link(word, markup) wraps each word."""
    boxes = cloud(counted, canvas)
    top, height = _extent([(box.top, box.height) for box in boxes])
    texts = "".join(link(box.word, _text(box, rank)) for rank, box in enumerate(boxes))
    view = f"0 {_PIXELS * top} {_PIXELS * canvas.width} {_PIXELS * height}"
    return f'<svg class="{name}" viewBox="{view}" text-anchor="middle">{texts}</svg>'


def cloud_file(counted: Sequence[tuple[str, int]]) -> str:
    """A whole file, cropped to its words, with no background."""
    boxes = cloud(counted, WIDE)
    left, width = (_PIXELS * n for n in _extent([(box.left, box.width) for box in boxes]))
    top, height = (_PIXELS * n for n in _extent([(box.top, box.height) for box in boxes]))
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        "<!-- spacy-cws -->",
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{left} {top} {width} {height}" xml:lang="zh" font-family="{_FONTS}" text-anchor="middle">',
        *(_text(box, rank) for rank, box in enumerate(boxes)),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _extent(ranges: list[tuple[int, int]]) -> tuple[int, int]:
    """The start and the length of a range that covers these, with a margin."""
    first = min((start for start, _ in ranges), default=0) - _MARGIN
    return first, max((start + length for start, length in ranges), default=0) + _MARGIN - first
