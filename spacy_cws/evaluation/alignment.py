"""Lining up a segmentation with the gold one, by character offsets that ignore whitespace."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import NDArray

from spacy_cws.errors import InputError, InputTypeError

Sentences = Sequence[Sequence[str]]

# Beyond this many differing characters in a line, the matcher may skip the commonest ones to stay fast.
_EXACT_MATCH_CHARS = 2000


@dataclass(frozen=True)
class Alignment:
    """Offsets count the characters of all gold sentences, joined."""

    words: list[str]  # the gold words of all sentences
    edges: NDArray[np.int64]  # word i runs from edges[i] to edges[i + 1]
    found: NDArray[np.bool_]  # for each gold word, whether it was predicted
    right: NDArray[np.bool_]  # for each predicted word, whether it is in the gold
    cuts: NDArray[np.bool_]  # for each offset, whether the prediction cuts there
    counts: NDArray[np.int64]  # for each sentence: correct, predicted and gold words
    differing: list[int]  # indices of the sentences whose characters are not the gold's
    shared: float  # the share of characters that the two texts have in common


def align(gold: Sentences, predicted: Sentences) -> Alignment:
    if len(gold) != len(predicted):
        raise InputError(f"The gold has {len(gold):,} sentences, but the prediction has {len(predicted):,}.")
    gold, predicted = list(map(squeeze, gold)), list(map(squeeze, predicted))
    words = list(itertools.chain.from_iterable(gold))
    if not words:
        raise InputError("The gold is empty: it holds no words.")
    edges = _edges(words)
    guessed_edges = _edges(list(itertools.chain.from_iterable(predicted)))
    in_gold, is_edge, differing = _map_characters(gold, predicted, int(guessed_edges[-1]), int(edges[-1]))

    starts, ends = in_gold[guessed_edges[:-1]], in_gold[guessed_edges[1:] - 1] + 1
    unmatched_before = np.concatenate([[0], np.cumsum(in_gold < 0)])
    intact = (np.diff(unmatched_before[guessed_edges]) == 0) & (ends - starts == np.diff(guessed_edges))
    gold_index = np.minimum(np.searchsorted(edges, starts), len(words) - 1)
    right = intact & (edges[gold_index] == starts) & (edges[gold_index + 1] == ends)
    found = np.zeros(len(words), bool)
    found[gold_index[right]] = True
    is_edge[starts[starts >= 0]] = is_edge[ends] = True

    gold_counts = np.array([len(sentence) for sentence in gold])
    sentence_of_word = np.repeat(np.arange(len(gold)), gold_counts)
    correct = np.bincount(sentence_of_word[found], minlength=len(gold))
    counts = np.column_stack([correct, [len(sentence) for sentence in predicted], gold_counts])
    shared = np.count_nonzero(in_gold >= 0) / max(len(in_gold), int(edges[-1]))
    return Alignment(words, edges, found, right, is_edge, counts, differing, float(shared))


def crossings(alignment: Alignment) -> NDArray[np.bool_]:
    """For each gold word, whether the prediction cuts inside it and also misses one of its two edges."""
    starts, ends, cuts = alignment.edges[:-1], alignment.edges[1:], alignment.cuts
    cuts_up_to = np.cumsum(cuts)
    cut_inside = cuts_up_to[ends - 1] > cuts_up_to[starts]
    return cut_inside & ~(cuts[starts] & cuts[ends])


def squeeze(words: Sequence[str]) -> list[str]:
    """The words without any whitespace, less those that were nothing else."""
    if isinstance(words, str):
        raise InputTypeError("Expected each sentence as a list of words, not as a string.")
    return [squeezed for word in words if (squeezed := "".join(word.split()))]


def _edges(words: list[str]) -> NDArray[np.int64]:
    return np.cumsum(np.fromiter(itertools.chain([0], map(len, words)), np.int64, len(words) + 1))


def _map_characters(
    gold: Sentences, predicted: Sentences, predicted_chars: int, gold_chars: int
) -> tuple[NDArray[np.int64], NDArray[np.bool_], list[int]]:
    """Each predicted character's gold offset (-1 if none), the gold's sentence edges, and what differs."""
    in_gold = np.full(predicted_chars, -1, np.int64)
    is_edge = np.zeros(gold_chars + 1, bool)
    differing = []
    gold_start = start = 0
    for index, (gold_text, text) in enumerate(zip(map("".join, gold), map("".join, predicted), strict=True)):
        if text != gold_text:
            differing.append(index)
        for gold_at, at, size in _common_runs(gold_text, text):
            in_gold[start + at : start + at + size] = np.arange(size) + (gold_start + gold_at)
        is_edge[gold_start] = is_edge[gold_start + len(gold_text)] = True
        gold_start += len(gold_text)
        start += len(text)
    return in_gold, is_edge, differing


def _common_runs(a: str, b: str) -> list[tuple[int, int, int]]:
    if a == b:
        return [(0, 0, len(a))]
    head = len(os.path.commonprefix([a, b]))
    tail = len(os.path.commonprefix([a[head:][::-1], b[head:][::-1]]))
    middle_a, middle_b = a[head : len(a) - tail], b[head : len(b) - tail]
    matcher = SequenceMatcher(None, middle_a, middle_b, autojunk=len(middle_b) > _EXACT_MATCH_CHARS)
    middle = [(head + i, head + j, size) for i, j, size in matcher.get_matching_blocks()]
    return [(0, 0, head), *middle, (len(a) - tail, len(b) - tail, tail)]
