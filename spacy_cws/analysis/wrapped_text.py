"""A warning for text whose lines were wrapped at a margin, since a line break splits the word under it."""

import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from spacy_cws.analysis.collection import Portion
from spacy_cws.errors import CWSWarning

_SAMPLE_CHARACTERS = 2000
_LEAST_WRAPS, _LEAST_WIDTH = 3, 8
_LEAST_SHARE = 0.2  # of the sample's lines
# A look costs as much as counting some 30,000 characters, so after the first few they are rationed.
_FREE_LOOKS, _CHARACTERS_FOR_A_LOOK = 40, 1_000_000


def looks_wrapped(sample: str) -> bool:
    """Whether it is prose in which many full lines end between two Chinese characters."""
    from spacy_cws.text.batch import code_points
    from spacy_cws.text.repair.lines import lines_of
    from spacy_cws.text.repair.margin import find_margin
    from spacy_cws.text.repair.wrapping import wrapped_lines

    lines = lines_of(sample)
    if len(lines) <= _LEAST_WRAPS or "。" not in sample:
        return False
    margin = find_margin(lines, code_points(sample), np.ones(len(sample), bool))
    if margin.width < _LEAST_WIDTH:
        return False
    seams = (lines[k].content[-1] + lines[k + 1].content[0] for k in wrapped_lines(lines, margin))
    n_wraps = sum(seam.isalpha() and not seam.isascii() for seam in seams)
    return n_wraps >= max(_LEAST_WRAPS, _LEAST_SHARE * len(lines))


def _sample(text: str) -> str:
    """Whole lines from the middle, since a report starts with its cover and contents."""
    if len(text) <= _SAMPLE_CHARACTERS:
        return text
    start = (len(text) - _SAMPLE_CHARACTERS) // 2
    return text[start : start + _SAMPLE_CHARACTERS].partition("\n")[2].rpartition("\n")[0]


def warning_of_wraps(
    portions: Iterable[Portion], name_of: Callable[[int], str], remedy: str
) -> Iterator[Portion]:
    """The same portions, with one warning if any looks wrapped. `name_of` names a document by its number."""
    n_looks = n_characters = 0
    is_warned = False
    for portion in portions:
        n_characters += portion.n_characters
        if not is_warned and n_looks < _FREE_LOOKS + n_characters / _CHARACTERS_FOR_A_LOOK:
            texts = [portion.texts] if isinstance(portion.texts, str) else portion.texts
            breaks = [_sample(text).count("\n") for text in texts]
            if max(breaks, default=0) >= _LEAST_WRAPS:
                n_looks, k = n_looks + 1, breaks.index(max(breaks))
                if is_warned := looks_wrapped(_sample(texts[k])):
                    message = (
                        f"{name_of(int(portion.documents[k]))} looks wrapped at a margin, and a word that a "
                        f"line break splits is not counted. {remedy} to join the lines."
                    )
                    warnings.warn(message, CWSWarning, stacklevel=2)
        yield portion
