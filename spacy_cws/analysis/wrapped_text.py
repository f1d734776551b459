"""A warning for text whose lines were wrapped at a margin, since a line break splits the word under it."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from spacy_cws.analysis.collection import Portion
from spacy_cws.errors import CWSWarning
from spacy_cws.text.batch import code_points

_SAMPLE_CHARACTERS = 2000
_LEAST_WRAPS, _LEAST_WIDTH = 3, 8
_LEAST_SHARE = 0.2  # of the sample's lines
# A document gets one look, which takes as long as counting some 30,000 characters. So looks are rationed.
_FREE_LOOKS, _CHARACTERS_FOR_A_LOOK = 50, 200_000
_BREAK_IN_PHRASE = re.compile(r"\w ?\r?\n\s*\w")


def looks_wrapped(sample: str) -> bool:
    """Whether it is prose in which many full lines end between two Chinese characters."""
    if "。" not in sample or len(_BREAK_IN_PHRASE.findall(sample)) < _LEAST_WRAPS:
        return False
    from spacy_cws.text.repair.lines import lines_of
    from spacy_cws.text.repair.margin import find_margin
    from spacy_cws.text.repair.wrapping import wrapped_lines

    lines = lines_of(sample)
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
    allowance, last_document, is_warned = float(_FREE_LOOKS), -1, False
    for portion in portions:
        allowance += portion.n_characters / _CHARACTERS_FOR_A_LOOK
        if allowance >= 1 and not is_warned and len(portion.documents):
            texts = [portion.texts] if isinstance(portion.texts, str) else portion.texts
            k = max(range(len(texts)), key=lambda k: len(texts[k]) if "\n" in texts[k] else 0)
            document = int(portion.documents[k])
            if document != last_document and _sample(texts[k]).count("\n") >= _LEAST_WRAPS:
                allowance, last_document = allowance - 1, document
                is_warned = _warn_if_wrapped(_sample(texts[k]), name_of(document), remedy)
        yield portion


def _warn_if_wrapped(sample: str, name: str, remedy: str) -> bool:
    if not looks_wrapped(sample):
        return False
    message = f"{name} looks wrapped at a margin, and a word that a line break splits is not counted."
    warnings.warn(f"{message} {remedy} to join the lines.", CWSWarning, stacklevel=2)
    return True
