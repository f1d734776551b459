"""The sentences of a text, without spaCy or a model.

Most sentences are *plain*: they end at 。, ！ or ？ or with their line, and no other mark in or after them
needs a judgement. One regular expression finds those. From the first sentence that is not plain, the rest of
the paragraph goes to the rules of sentence_ends.py, which would find the same plain sentences, only slower.
"""

import functools
import re

from spacy_cws.errors import InputError
from spacy_cws.text.arguments import checked_text
from spacy_cws.text.sentence_ends import (
    CLOSER_OF,
    CLOSERS,
    FINAL_MARKS,
    PAUSES,
    TRAILING_SIGNS,
    Paragraph,
)

_BREAKS = "\n\r\v\f\x85\u2028\u2029"
_BREAK = r"(?:\r\n|\r(?!\n)|[\n\v\f\x85\u2028])"
_COMMON_PAIRS = ("“”", "（）", "《》", "「」", "()")
_PLAIN, _REST = 1, 2  # the groups of the pattern


@functools.cache
def _pattern(line_breaks: bool) -> re.Pattern[str]:
    """A pattern for a plain sentence, or else the rest of a paragraph."""
    closers, openers = (re.escape("".join(sorted(marks))) for marks in (CLOSERS, CLOSER_OF))
    unmarked = f"[^{FINAL_MARKS}{openers}{closers}{_BREAKS}]*+"
    words = rf"{unmarked}(?:\.(?=[0-9A-Za-z]){unmarked})*+"  # with the dots of 3.14 and example.com
    pair = "|".join(words.join(map(re.escape, marks)) for marks in _COMMON_PAIRS)
    nothing_follows = rf"(?!\s*+[{FINAL_MARKS}{PAUSES}{closers}{TRAILING_SIGNS}\[])"
    last = rf"(?<=\S)[{FINAL_MARKS}]*+" + (f"(?![^{_BREAKS}])" if line_breaks else r"\Z")
    plain = rf"(?=[^{FINAL_MARKS}]){words}(?:(?:{pair}){words})*+(?:[。！？]{nothing_follows}|{last})"
    rest = f"[^{_BREAKS}]++"
    if not line_breaks:
        rest += f"(?:(?!{_BREAK}[ \t\u3000]*{_BREAK}){_BREAK}[^{_BREAKS}]*+)*+"
    return re.compile(rf"\s*+(?:({plain})|({rest})|\Z)")


def split_sentences(
    text: str, *, line_breaks: bool = True, max_quote_length: int = 100
) -> list[tuple[int, int]]:
    """(start, end) of each sentence, without the whitespace around it.

    With `line_breaks` each line break ends a sentence, and without it only a blank line does. A quotation or
    bracket of up to `max_quote_length` characters is not split.
    """
    if not isinstance(max_quote_length, int) or max_quote_length < 0:
        raise InputError(f"max_quote_length must be a whole number from 0 up, not {max_quote_length!r:.40}")
    spans = []
    for found in _pattern(bool(line_breaks)).finditer(checked_text(text)):
        if found.lastindex == _PLAIN:
            spans.append(found.span(_PLAIN))
        elif found.lastindex == _REST:
            offset = found.start(_REST)
            sentences = Paragraph(found[_REST], max_quote_length).sentences()
            spans += [(offset + start, offset + end) for start, end in sentences]
    return spans
