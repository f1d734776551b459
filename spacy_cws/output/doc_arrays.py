"""Sentences, tags and entities as the arrays of spaCy's `Doc.from_array`, for many Docs at once.

Each kernel reads the Docs' `Tokens`, and writes a row of `out` for each token. Strings are spaCy's hashes.
"""

from typing import NamedTuple

from spacy_cws.native.arrays import Int32s, Int64Rows, Int64s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.text.words import Spans

_IDX, _LENGTH = 0, 1
_STARTS, _UNDECIDED, _GOES_ON = 1, 0, -1  # spaCy's values of SENT_START
_INSIDE, _OUTSIDE, _BEGINS = 1, 2, 3  # and of ENT_IOB


class Tokens(NamedTuple):
    """Doc d has the rows firsts[d] to firsts[d + 1] - 1. Each row starts with IDX and LENGTH."""

    rows: Int64Rows
    firsts: Int64s


@inline
def _end_of(tokens: Tokens, i: int) -> int:
    return tokens.rows[i, _IDX] + tokens.rows[i, _LENGTH]


@prepared
def mark_sentences(tokens: Tokens, starts: Int64Rows, out: Int64Rows) -> int:
    """Rows go on with IS_SPACE and SENT_START. `starts` are (Doc, offset), and `out` is (SENT_START).

    A sentence starts at the first word from its offset on, and a mark that is set already stays.
    Return how many marks were set, apart from those of the Docs' first tokens.
    """
    rows, k, n_set = tokens.rows, 0, 0
    for doc in range(len(tokens.firsts) - 1):
        while k < len(starts) and starts[k, 0] < doc:
            k += 1
        for i in range(tokens.firsts[doc], tokens.firsts[doc + 1]):
            mark = _STARTS if i == tokens.firsts[doc] else _GOES_ON
            while (
                not rows[i, 2] and k < len(starts) and starts[k, 0] == doc and starts[k, 1] <= rows[i, _IDX]
            ):
                mark, k = _STARTS, k + 1
            out[i, 0] = mark if rows[i, 3] == _UNDECIDED else rows[i, 3]
            n_set += rows[i, 3] != _UNDECIDED and i > tokens.firsts[doc]
    return n_set


@prepared
def list_word_tokens(tokens: Tokens, origins: Int64s, out: Spans) -> int:
    """Rows go on with IS_SPACE. Write the other tokens' spans, in which Doc d starts at origins[d].

    Return how many there are.
    """
    count = 0
    for doc in range(len(tokens.firsts) - 1):
        for i in range(tokens.firsts[doc], tokens.firsts[doc + 1]):
            if not tokens.rows[i, 2]:
                out.starts[count] = origins[doc] + tokens.rows[i, _IDX]
                out.ends[count] = origins[doc] + _end_of(tokens, i)
                count += 1
    return count


class Tags(NamedTuple):
    """Word k has the tag ids[numbers[k]], and whitespace has the last of `ids`."""

    numbers: Int32s
    ids: Int64s


@prepared
def mark_tags(tokens: Tokens, own: Tags, universal: Tags, out: Int64Rows) -> None:
    """Rows go on with IS_SPACE, ORTH and LEMMA, and `out` is (TAG, POS, LEMMA).

    Chinese words are not inflected, so a token without a lemma gets its text.
    """
    rows, word = tokens.rows, 0
    for i in range(len(rows)):
        if rows[i, 2]:
            out[i, 0], out[i, 1] = own.ids[len(own.ids) - 1], universal.ids[len(universal.ids) - 1]
        else:
            out[i, 0], out[i, 1] = own.ids[own.numbers[word]], universal.ids[universal.numbers[word]]
            word += 1
        out[i, 2] = rows[i, 4] if rows[i, 4] else rows[i, 3]


@inline
def _is_taken(tokens: Tokens, i: int) -> bool:
    """By an earlier component's entity. A token that it has blocked begins an entity without a label."""
    return tokens.rows[i, 2] == _BEGINS or tokens.rows[i, 2] == _INSIDE


@prepared
def mark_entities(tokens: Tokens, entities: Int64Rows, out: Int64Rows, inner_edges: Int64Rows) -> int:
    """Rows go on with ENT_IOB and ENT_TYPE, as `out` does. `entities` are (Doc, start, end, label), in order.

    An entity takes all the tokens that it touches, unless one of them is taken already. Write (Doc, offset)
    for each edge that lies inside a token that was free, which holds two an entity, and return how many.
    """
    rows, first, count = tokens.rows, 0, 0
    for i in range(len(rows)):
        out[i, 0], out[i, 1] = rows[i, 2] if _is_taken(tokens, i) else _OUTSIDE, rows[i, 3]
    for k in range(len(entities)):
        doc, start, end = entities[k, 0], entities[k, 1], entities[k, 2]
        first, limit = max(first, tokens.firsts[doc]), tokens.firsts[doc + 1]
        while first < limit and _end_of(tokens, first) <= start:
            first += 1
        last, is_free = first, True
        while last < limit and rows[last, _IDX] < end:
            is_free &= out[last, 0] == _OUTSIDE
            last += 1
        if first == last:
            continue
        if rows[first, _IDX] < start and not _is_taken(tokens, first):
            inner_edges[count, 0], inner_edges[count, 1], count = doc, start, count + 1
        if end < _end_of(tokens, last - 1) and not _is_taken(tokens, last - 1):
            inner_edges[count, 0], inner_edges[count, 1], count = doc, end, count + 1
        if is_free:
            for i in range(first, last):
                out[i, 0], out[i, 1] = _BEGINS if i == first else _INSIDE, entities[k, 3]
    return count
