"""The layout of a word cloud. Each word gets a box that it fits in any font, and no two boxes overlap."""

import math
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SMALLEST, _LARGEST = 4.6, 26.0  # font sizes, in cells
_LINE_HEIGHT, _GAP = 1.12, 1.2
_FILLED = 0.62  # the share of the area that the boxes should take


class Canvas(NamedTuple):
    width: int  # in cells, which the page scales to the space that it has
    height: int
    n_words: int


WIDE, NARROW = Canvas(240, 150, 150), Canvas(120, 130, 60)


class Box(NamedTuple):
    word: str
    size: float
    left: int
    top: int
    width: int
    height: int


def _most_ems(word: str) -> float:
    """A width that the usual fonts stay within."""

    def ems(character: str) -> float:
        if character in "mwMW@%&":
            return 1.05
        if character.isascii():
            return 0.8 if character.isupper() else 0.66
        return 1.35 if unicodedata.category(character) == "So" else 1.0

    return sum(map(ems, word))


def _sizes(counts: np.ndarray, ems: np.ndarray, canvas: Canvas) -> np.ndarray:
    """They grow with the square root of the count, and as far as the space allows."""
    roots = np.sqrt(counts)
    shares = (roots - roots.min()) / (np.ptp(roots)) if np.ptp(roots) else np.full(len(roots), 0.5)
    for largest in np.linspace(_LARGEST, _SMALLEST, 30):
        sizes = np.minimum(_SMALLEST + shares * (largest - _SMALLEST), 0.9 * canvas.width / ems)
        if (
            (sizes * ems + _GAP) * (sizes * _LINE_HEIGHT + 0.5)
        ).sum() < _FILLED * canvas.width * canvas.height:
            break
    return sizes


def cloud(counted: Sequence[tuple[str, int]], canvas: Canvas) -> list[Box]:
    """Each word in turn takes the free place nearest to the middle. One that finds none is left out."""
    if not counted:
        return []
    words, counts = zip(*counted[: canvas.n_words], strict=True)
    ems = np.array(list(map(_most_ems, words)))
    sizes, boxes = _sizes(np.array(counts), ems, canvas), []
    is_taken = np.zeros((canvas.height + 1, canvas.width + 1), np.int32)  # after a row and a column of zeros
    for word, size, em in zip(words, sizes.tolist(), ems.tolist(), strict=True):
        width, height = math.ceil(size * em + _GAP), math.ceil(size * _LINE_HEIGHT)
        sums = is_taken.cumsum(0).cumsum(1)
        covered = (
            sums[height:, width:] - sums[:-height, width:] - sums[height:, :-width] + sums[:-height, :-width]
        )
        tops, lefts = np.nonzero(covered == 0)
        if len(tops) and size >= _SMALLEST:
            distances = np.hypot(
                (tops + height / 2) / canvas.height - 0.5, (lefts + width / 2) / canvas.width - 0.5
            )
            top, left = int(tops[distances.argmin()]), int(lefts[distances.argmin()])
            is_taken[top + 1 : top + 1 + height, left + 1 : left + 1 + width] = 1
            boxes.append(Box(word, size, left, top, width, height))
    return boxes
