"""From words to chains and their positions, in the same way for training and for predicting.

A chain is a sentence. A tagger gives it a position for each word. An entity model gives it one for each
*piece* of a word, which is a Chinese character or a run of other characters, so that 来华 can hold a place.
"""

import numpy as np

from spacy_cws.native.jit import inline
from spacy_cws.native.vector import peek, poke
from spacy_cws.text.kinds import HAN, MARK
from spacy_cws.text.words import Spans

MAX_CHAIN_WORDS = 256  # so that a fixed amount of room will do for any text
MAX_PIECES = 16  # in a word. The last takes all that is left.
_STOP, _EXCLAMATION, _QUESTION = map(ord, "。!?")
_BLANK = ord(" ")


@inline
def chain_end(folds: np.ndarray, codes: np.ndarray, spans: Spans, first: int, limit: int) -> int:
    """The number of the word after the chain that starts with word `first`. At `limit` the text ends."""
    limit = min(limit, first + MAX_CHAIN_WORDS)
    for k in range(first, limit):
        last = peek(folds, peek(codes, peek(spans.ends, k) - 1))
        if (last == _STOP) | (last == _EXCLAMATION) | (last == _QUESTION):
            return k + 1
    return limit


@inline
def list_pieces(kinds: np.ndarray, codes: np.ndarray, start: int, end: int, out: Spans, n: int) -> int:
    """Write the pieces of the word codes[start:end] after the first n spans. Return the new count."""
    last = n + MAX_PIECES - 1
    poke(out.starts, n, start)
    for t in range(start + 1, end):
        kind = peek(kinds, peek(codes, t))
        if (n < last) & ((kind == HAN) | ((peek(kinds, peek(codes, t - 1)) == HAN) & (kind != MARK))):
            poke(out.ends, n, t)
            n += 1
            poke(out.starts, n, t)
    poke(out.ends, n, end)
    return n + 1


@inline
def is_parted(kinds: np.ndarray, codes: np.ndarray, end: int, start: int) -> bool:
    """Whether no entity may cross the whitespace codes[end:start] between two words.

    One blank may stand in a name beside a letter or a digit, as in New York and 3 月.
    """
    if end == start:
        return False
    is_between_han = (peek(kinds, peek(codes, end - 1)) == HAN) & (peek(kinds, peek(codes, start)) == HAN)
    return (start > end + 1) | (peek(codes, end) != _BLANK) | is_between_han
