"""Checks on what callers hand to the public functions."""

import operator
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from spacy_cws.errors import CWSWarning, InputError, InputTypeError
from spacy_cws.files.frames import is_missing, is_table
from spacy_cws.text.batch import MARGIN, MAX_TEXT_LENGTH, too_long

MAX_THREADS = 1024
_PORTION = 1 << 15


def checked_text(text: Any, what: str = "The text") -> str:
    if not isinstance(text, str):
        raise InputTypeError(f"{what} must be a str, not {type(text).__name__}{_advice_for(text)}")
    if len(text) > MAX_TEXT_LENGTH:
        raise too_long(what)
    return text


def checked_threads(n_threads: Any, what: str = "n_threads") -> int:
    if isinstance(n_threads, bool):  # as in tag_batch(texts, True), which was meant for `universal`
        message = f"{what} is {n_threads}, where a number of threads belongs. Give other options by name"
        warnings.warn(message, CWSWarning, stacklevel=4)
    return checked_count(n_threads, what, MAX_THREADS)


def _advice_for(value: Any) -> str:
    if isinstance(value, bytes | bytearray):
        return ". Decode it first"
    if is_missing(value):
        is_nan = isinstance(value, float | np.floating)
        return (
            f". It is a missing value ({'NaN' if is_nan else value}). Use cut_arrow(column), tag_arrow or "
            'find_arrow, which keep missing values, or replace them first, as with column.fillna("")'
        )
    return ""


def in_portions(texts: Any) -> list[list[str]]:
    """The texts in lists of some thousand characters, whose arrays stay in the processor's cache."""
    if is_table(texts):
        raise InputTypeError(
            f"Expected a list of str, not a whole {type(texts).__name__}. "
            'Give its column of text, such as table["text"]'
        )
    if isinstance(texts, str | bytes | Mapping) or not isinstance(texts, Iterable):
        raise InputTypeError(
            f"Expected a list of str, not {type(texts).__name__}. For one text, write [text]"
        )
    texts = list(texts)
    try:
        lengths = np.fromiter(map(str.__len__, texts), np.int64, len(texts))
    except TypeError:
        lengths = np.array([MAX_TEXT_LENGTH + 1])
    if lengths.max(initial=0) > MAX_TEXT_LENGTH:
        for k, text in enumerate(texts):
            checked_text(text, f"Text {k}")
    ends, portions, first = (lengths + MARGIN).cumsum(), [], 0
    while first < len(texts):
        last = max(int(ends.searchsorted(ends[first] - lengths[first] + _PORTION)), first + 1)
        portions.append(texts[first:last])
        first = last
    return portions


def checked_count(value: Any, name: str, limit: int) -> int:
    if not isinstance(value, int | np.integer):
        raise InputTypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if not 1 <= value <= limit:
        raise InputError(f"{name} must be from 1 to {limit:,}, not {value}")
    return int(value)


def checked_boundaries(boundaries: Any, text: str) -> np.ndarray:
    """As sorted positions in the text's batch."""
    try:
        offsets = sorted(set(map(operator.index, boundaries)))
    except TypeError:
        raise InputTypeError(
            "boundaries must be a list of whole numbers, each an offset in the text"
        ) from None
    for offset in offsets[:1] + offsets[-1:]:
        if not 0 <= offset <= len(text):
            raise InputError(f"The boundary {offset} is outside the text, whose offsets are 0 to {len(text)}")
    return np.array(offsets, np.int32) + MARGIN
