"""Counting how some strings occur in a text: how often, in which neighbourhood, and in which entities."""

from typing import NamedTuple

import numpy as np

from spacy_cws.native.arrays import Int32Rows, Int32s, Int64Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, get, make_table
from spacy_cws.native.vector import peek
from spacy_cws.tagging.new_names.characters import NOT_HAN, PLAIN, SPEECH, roles
from spacy_cws.tagging.word_classes import CLASS_BITS, ClassTables, lines_as_words, word_key, word_keys
from spacy_cws.text.list_folds import exact_fold
from spacy_cws.text.words import Spans


class Occurrences(NamedTuple):
    """Of one string. Each number after the first counts some of its occurrences."""

    total: int
    enclosed: int  # inside a longer entity
    aligned: int  # it starts and ends where words do
    opens: int  # after punctuation, as a subject often is
    speaks: int  # before a verb of speech
    same_before: int  # after the same character as the last time, so it may be the end of a longer name
    same_after: int  # before the same character as the last time

    @property
    def is_fragment(self) -> bool:
        """Whether one character nearly always stands beside it."""
        return self.total >= 3 and max(self.same_before, self.same_after) >= _SAME_SHARE * (self.total - 1)


# The columns that the kernel fills: those of Occurrences, and then code points.
_TOTAL, _ENCLOSED, _ALIGNED, _OPENS, _SPEAKS, _SAME_BEFORE, _SAME_AFTER = range(7)
_LAST_BEFORE, _LAST_AFTER, _USUAL_BEFORE, _USUAL_AFTER = range(7, 11)
UNKNOWN, LISTED, COMMON = range(3)
_SAME_SHARE = 0.7  # as when one neighbour has 85% of the occurrences
_PREFIX = 1  # in the table: a string that only begins others


class Annotations(NamedTuple):
    """What the first pass says of each character of a batch."""

    is_edge: Uint8s  # whether a word starts or ends before it
    entity_of: Int32s  # the number of its entity, or -1
    entities: Spans

    @classmethod
    def of(cls, n_codes: int, words: Spans, entities: Spans) -> "Annotations":
        is_edge, changes = np.zeros(n_codes, np.uint8), np.zeros(n_codes, np.int32)
        is_edge[words.starts] = is_edge[words.ends] = 1
        numbers = np.arange(1, len(entities.starts) + 1, dtype=np.int32)
        changes[entities.starts] += numbers
        changes[entities.ends] -= numbers
        return cls(is_edge, changes.cumsum(dtype=np.int32) - 1, entities)


@prepared
def _count(
    strings: Int64Rows, is_first: Uint8s, roles: Uint8s, codes: Uint32s, notes: Annotations, out: Int32Rows
) -> None:
    """`strings` has the key of each string, with its row of `out` + 2, and those of their prefixes."""
    for start in range(1, len(codes) - 1):
        if not peek(is_first, peek(codes, start) & 0xFFFF):
            continue
        key = extend_hash(SEED, peek(codes, start))
        for end in range(start + 2, len(codes)):
            key = extend_hash(key, peek(codes, end - 1))
            found = get(strings, key)
            if not found:
                break
            if found == _PREFIX:
                continue
            row, entity = out[found - 2], peek(notes.entity_of, start)
            before, after = peek(codes, start - 1), peek(codes, end)
            row[_TOTAL] += 1
            if entity >= 0:
                first, last = peek(notes.entities.starts, entity), peek(notes.entities.ends, entity)
                row[_ENCLOSED] += (last >= end) & (last - first > end - start)
            row[_ALIGNED] += peek(notes.is_edge, start) & peek(notes.is_edge, end)
            row[_OPENS] += peek(roles, before) == NOT_HAN
            row[_SPEAKS] += peek(roles, after) == SPEECH
            if (before == row[_LAST_BEFORE]) & (peek(roles, before) == PLAIN):
                row[_SAME_BEFORE], row[_USUAL_BEFORE] = row[_SAME_BEFORE] + 1, before
            if (after == row[_LAST_AFTER]) & (peek(roles, after) == PLAIN):
                row[_SAME_AFTER], row[_USUAL_AFTER] = row[_SAME_AFTER] + 1, after
            row[_LAST_BEFORE], row[_LAST_AFTER] = before, after


@prepared
def _look_up(tables: ClassTables, codes: Uint32s, spans: Spans, out: Int64s) -> None:
    for k in range(len(out)):
        out[k] = get(tables.classes, word_key(tables.folds, codes, spans.starts[k], spans.ends[k]))


def classes_of(tables: ClassTables, codes: np.ndarray, spans: Spans) -> np.ndarray:
    """Each word's value in `tables.classes`, which is 0 if the list lacks it."""
    classes = np.empty(len(spans.starts), np.int64)
    _look_up(tables, codes, spans, classes)
    return classes


def familiarities(strings: list[str], tables: ClassTables) -> list[int]:
    """UNKNOWN, LISTED or COMMON for each, by a model's list of words. Only common words have usual tags."""
    classes = classes_of(tables, *lines_as_words("".join(f"{string}\n" for string in strings)))
    usual = (classes >> (2 * CLASS_BITS)) & ((1 << CLASS_BITS) - 1)
    return np.where(usual > 0, COMMON, np.where(classes > 0, LISTED, UNKNOWN)).tolist()


def count_occurrences(
    strings: list[str], codes: np.ndarray, notes: Annotations
) -> tuple[np.ndarray, np.ndarray]:
    """For different strings of two or more characters: their Occurrences, and their usual neighbours.

    The neighbours are int32[strings, 2]: the code points that nearly always stand before and after, or 0.
    """
    own, spans = lines_as_words("".join(f"{string}\n" for string in strings))
    n_prefixes = spans.ends - spans.starts - 2
    starts = spans.starts.repeat(n_prefixes)
    lengths = np.arange(len(starts)) - (n_prefixes.cumsum() - n_prefixes).repeat(n_prefixes) + 2
    both = Spans(np.append(starts, spans.starts), np.append(starts + lengths, spans.ends).astype(np.int32))
    values = np.append(np.full(len(starts), _PREFIX), np.arange(len(strings)) + 2)  # the later ones win
    table = make_table(word_keys(exact_fold().table, own, both), values)
    is_first, out = np.zeros(1 << 16, np.uint8), np.zeros((len(strings), _USUAL_AFTER + 1), np.int32)
    is_first[own[spans.starts] & 0xFFFF] = 1
    _count(table, is_first, roles(), codes, notes, out)
    is_usual = out[:, [_SAME_BEFORE, _SAME_AFTER]] >= _SAME_SHARE * (out[:, [_TOTAL]] - 1)
    return out[:, : len(Occurrences._fields)], out[:, [_USUAL_BEFORE, _USUAL_AFTER]] * is_usual
