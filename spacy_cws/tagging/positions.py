"""From words to chains and their positions, in the same way for training and for predicting.

A chain is a sentence or a line. A tagger gives it a position for each word. An entity model gives it one for
each *piece* of a word, which is a Chinese character or a run of other characters, so that 来华 can hold a
place.
"""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.jit import inline, subroutine
from spacy_cws.native.vector import peek, poke
from spacy_cws.tagging.entity_states import OUTSIDE, continues_entity
from spacy_cws.text.kinds import DIGIT, HAN, LETTER, MARK, SYLLABLE
from spacy_cws.text.words import Spans

MAX_CHAIN_WORDS = 256  # so that buffers of a fixed size will do for any text
MAX_PIECES = 16  # in a word. The last takes all that is left.
STOPS = "。!?"  # after folding
RUN_KINDS = ("digit", "letter", "symbol")
NO_SPLIT = len(RUN_KINDS) ** 2
_FULL_STOP, _EXCLAMATION, _QUESTION = map(ord, STOPS)
_COMMA, _SEMICOLON, _LIST_COMMA, _BLANK = map(ord, ",;、 ")
_LINE_FEED, _CARRIAGE_RETURN, _NEXT_LINE, _LINE_SEPARATOR, _PARAGRAPH_SEPARATOR = 10, 13, 0x85, 0x2028, 0x2029
_LOOKAHEAD = 32  # words at the end of an unfinished chain, whose states may depend on what follows


class LayoutFlags(NamedTuple):
    """The `Layout` of layout.py, as kernels read it."""

    ends_at_lines: bool
    stops: int  # bit k is for STOPS[k]
    reads_gaps: bool
    splits: int  # a bit for each `split_number`


@inline
def is_stop(layout: LayoutFlags, folds: np.ndarray, code: int) -> bool:
    plain = peek(folds, code)
    return (
        layout.stops & ((plain == _FULL_STOP) + 2 * (plain == _EXCLAMATION) + 4 * (plain == _QUESTION))
    ) != 0


@inline
def has_line_break(codes: np.ndarray, start: int, end: int) -> bool:
    for t in range(start, end):
        code = peek(codes, t)
        if (_LINE_FEED <= code <= _CARRIAGE_RETURN) | (code == _NEXT_LINE):
            return True
        if _LINE_SEPARATOR <= code <= _PARAGRAPH_SEPARATOR:
            return True
    return False


@inline
def is_parted(kinds: np.ndarray, codes: np.ndarray, end: int, start: int) -> bool:
    """Whether no entity may cross the whitespace codes[end:start] between two words.

    One blank may stand in a name beside a letter or a digit, as in New York and 3 月.
    """
    if end == start:
        return False
    is_between_han = (peek(kinds, peek(codes, end - 1)) == HAN) & (peek(kinds, peek(codes, start)) == HAN)
    return (start > end + 1) | (peek(codes, end) != _BLANK) | is_between_han


@inline
def chain_end(
    layout: LayoutFlags, folds: np.ndarray, codes: np.ndarray, spans: Spans, first: int, limit: int
) -> tuple[int, bool]:
    """The number of the word after the chain that starts with word `first`, and whether it is finished.

    At `limit` the text ends. An unfinished chain has MAX_CHAIN_WORDS, and `words_to_keep` shortens it.
    """
    last_line = 0
    for k in range(first + 1, min(limit, first + MAX_CHAIN_WORDS + 1)):
        end = peek(spans.ends, k - 1)
        if is_stop(layout, folds, peek(codes, end - 1)):
            return k, True
        if has_line_break(codes, end, peek(spans.starts, k)):
            if layout.ends_at_lines:
                return k, True
            last_line = k
    if limit - first <= MAX_CHAIN_WORDS:
        return limit, True
    return (last_line, True) if last_line else (first + MAX_CHAIN_WORDS, False)


@subroutine
def words_to_keep(
    folds: np.ndarray,
    codes: np.ndarray,
    chain: Spans,
    word_starts: np.ndarray,
    states: np.ndarray,
    by_pieces: bool,
) -> int:
    """Where to end an unfinished chain, whose word k starts with states[word_starts[k]].

    That is after its last comma, or else between words that are in no entity, or else between two entities.
    """
    best, best_rank = MAX_CHAIN_WORDS, 0
    for k in range(1, MAX_CHAIN_WORDS - _LOOKAHEAD):
        before, after = states[word_starts[k] - 1], states[word_starts[k]]
        last = peek(folds, peek(codes, peek(chain.ends, k - 1) - 1))
        if by_pieces and continues_entity(after):
            continue
        if (last == _COMMA) | (last == _SEMICOLON) | (last == _LIST_COMMA):
            rank = 3
        elif not by_pieces or (before == OUTSIDE and after == OUTSIDE):
            rank = 2
        else:
            rank = 1
        if rank >= best_rank:
            best, best_rank = k, rank
    return best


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
def _run_kind(kind: int) -> int:
    return 0 if kind == DIGIT else 1 if (kind == LETTER) | (kind == SYLLABLE) else 2


@inline
def split_number(kinds: np.ndarray, codes: np.ndarray, t: int) -> int:
    """Which pair of RUN_KINDS meets before codes[t]. It is NO_SPLIT beside Chinese, and before an accent."""
    before, after = peek(kinds, peek(codes, t - 1)), peek(kinds, peek(codes, t))
    if (before == HAN) | (after == HAN) | (after == MARK):
        return NO_SPLIT
    return 3 * _run_kind(before) + _run_kind(after)


@inline
def regroup(
    layout: LayoutFlags, folds: np.ndarray, kinds: np.ndarray, codes: np.ndarray, spans: Spans, out: Spans
) -> int:
    """Write the words as the model reads them, with the layout's gaps and splits. Return how many."""
    n = 0
    for k in range(len(spans.starts)):
        start, end = peek(spans.starts, k), peek(spans.ends, k)
        gap = peek(spans.ends, k - 1) if k else start
        if (
            (gap < start) & layout.reads_gaps
            and is_parted(kinds, codes, gap, start)
            and not has_line_break(codes, gap, start)
            and not is_stop(layout, folds, peek(codes, gap - 1))
        ):
            poke(out.starts, n, gap)
            poke(out.ends, n, start)
            n += 1
        poke(out.starts, n, start)
        for t in range(start + 1, end if layout.splits else 0):
            if (layout.splits >> split_number(kinds, codes, t)) & 1:
                poke(out.ends, n, t)
                n += 1
                poke(out.starts, n, t)
        poke(out.ends, n, end)
        n += 1
    return n
