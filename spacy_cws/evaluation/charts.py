"""The report's charts, as inline SVG that its style sheet colours."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_WIDTH, _HEIGHT = 440, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 424, 22, 212


class Bar(NamedTuple):
    label: str
    share: float | None
    value: str  # written above the bar
    note: str  # written below the label


def bar_chart(title: str, bars: Sequence[Bar], x_label: str) -> str:
    slot = (_RIGHT - _LEFT) / len(bars)
    marks = []
    for index, bar in enumerate(bars):
        x, top = _LEFT + slot * (index + 0.5), _y(bar.share or 0)
        marks += [
            f'<rect x="{x - slot * 0.32:.1f}" y="{top:.1f}" width="{slot * 0.64:.1f}" '
            f'height="{_BOTTOM - top:.1f}" rx="2"/>',
            _text(x, top - 6, bar.value, "value"),
            _text(x, _BOTTOM + 17, bar.label, "value"),
            _text(x, _BOTTOM + 32, bar.note),
        ]
    return _frame(title, marks, x_label)


def calibration_chart(title: str, points: Sequence[tuple[float, float, int]]) -> str:
    """Points of (stated probability, observed precision, words), against the diagonal."""
    most = max(words for _, _, words in points)
    line = " ".join(f"{_x(stated):.1f},{_y(observed):.1f}" for stated, observed, _ in points)
    marks = [
        f'<line class="ideal" x1="{_LEFT}" y1="{_BOTTOM}" x2="{_RIGHT}" y2="{_TOP}"/>',
        f'<polyline points="{line}"/>',
        *(_text(_x(step / 4), _BOTTOM + 17, f"{25 * step}%") for step in range(5)),
        *(
            f'<circle cx="{_x(stated):.1f}" cy="{_y(observed):.1f}" '
            f'r="{2.5 + 6 * (words / most) ** 0.5:.1f}">'
            f"<title>{words:,} words: stated {stated:.1%}, correct {observed:.1%}</title></circle>"
            for stated, observed, words in points
        ),
    ]
    return _frame(title, marks, "Stated probability")


def _frame(title: str, marks: list[str], x_label: str) -> str:
    grid = "".join(
        f'<line x1="{_LEFT}" x2="{_RIGHT}" y1="{_y(step / 4)}" y2="{_y(step / 4)}"/>'
        + _text(_LEFT - 8, _y(step / 4) + 4, f"{25 * step}%", "tick")
        for step in range(5)
    )
    caption = _text((_LEFT + _RIGHT) / 2, _HEIGHT - 5, x_label)
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(title)}">'
        f"{grid}{''.join(marks)}{caption}</svg>"
    )


def _text(x: float, y: float, text: str, kind: str = "note") -> str:
    return f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>'


def _x(share: float) -> float:
    return _LEFT + share * (_RIGHT - _LEFT)


def _y(share: float) -> float:
    return _BOTTOM - share * (_BOTTOM - _TOP)
