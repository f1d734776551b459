"""Repairing text from a PDF, a scan or an e-mail, whose layout has split its words.

strays.py     the characters to drop within a line
lines.py      the lines, and what their two ends look like
margin.py     the width at which they were wrapped, if they were
wrapping.py   which line breaks are only wraps
seams.py      whether a wrap stood for a space
"""

import numpy as np

from spacy_cws.text.arguments import checked_text
from spacy_cws.text.batch import code_points
from spacy_cws.text.repair.lines import lines_of
from spacy_cws.text.repair.margin import find_margin
from spacy_cws.text.repair.seams import seams_of
from spacy_cws.text.repair.strays import stray_spans
from spacy_cws.text.repair.wrapping import wrapped_lines


def repair_text(text: str) -> tuple[str, list[int]]:
    """The text without the line breaks, spaces and invisible characters that split its words, and offsets.

    offsets[i] is where character i stood in the input. Characters are only dropped, except that a line break
    between Latin words becomes a space. Paragraphs, headings and lists keep their lines.
    """
    codes = code_points(checked_text(text))
    is_kept = np.ones(len(codes), bool)
    for start, end in stray_spans(text):
        is_kept[start:end] = False
    lines = lines_of(text)
    if len(lines) > 1:
        margin = find_margin(lines, codes, is_kept)
        for seam in seams_of(text, lines, wrapped_lines(lines, margin), margin):
            is_kept[seam.start : seam.end] = False
            if seam.space_at is not None:
                is_kept[seam.space_at], codes[seam.space_at] = True, ord(" ")
    return codes[is_kept].tobytes().decode("utf-32-le", "surrogatepass"), np.flatnonzero(is_kept).tolist()
