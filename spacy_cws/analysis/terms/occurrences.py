"""Runs of words, known by their folded characters whatever the cuts inside them."""

from collections.abc import Iterable

import numpy as np

from spacy_cws.analysis.collection import Portion, stream_words
from spacy_cws.analysis.numbering import span_keys
from spacy_cws.segmenter import Segmenter
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.list_folds import list_fold
from spacy_cws.text.words import Spans, Words

MOST_WORDS = 4  # in a term


def plain_codes(batch: Batch) -> np.ndarray:
    return list_fold().table.take(batch.codes)


def run_spans(spans: Spans, firsts: np.ndarray, length: int) -> Spans:
    """The spans of the runs of so many words that start at these words."""
    return Spans(spans.starts[firsts], spans.ends[firsts + length - 1])


def count_occurrences(
    segmenter: Segmenter, portions: Iterable[Portion], terms: list[str], n_threads: int
) -> list[int]:
    """How often each term stands in the text as one whole word or several."""
    if not terms:
        return []
    batch = Batch.of(terms)
    codes, starts = plain_codes(batch), batch.starts.astype(np.int32)
    keys = span_keys(codes, Spans(starts[:-1], starts[1:] - MARGIN))
    order = keys.argsort()
    sorted_keys = keys[order]
    # Most runs are ruled out by their first and last characters, which is cheaper than their keys.
    is_outline = np.zeros(1 << 22, bool)
    is_outline[_outlines(codes, Spans(starts[:-1], starts[1:] - MARGIN))] = True

    def found_in(words: Words) -> np.ndarray:
        codes, (starts, ends), found = plain_codes(words.batch), words.spans, []
        for length in range(1, MOST_WORDS + 2):  # a term may be cut finer here than in the sample
            runs = Spans(starts[: max(len(starts) - length + 1, 0)], ends[length - 1 :])
            firsts = np.flatnonzero(is_outline[_outlines(codes, runs)])
            run_keys = span_keys(codes, run_spans(words.spans, firsts, length))
            places = sorted_keys.searchsorted(run_keys).clip(max=len(terms) - 1)
            found.append(order[places[sorted_keys[places] == run_keys]])
        return np.concatenate(found)

    counts = np.zeros(len(terms), np.int64)
    stream_words(segmenter, portions, found_in, lambda _, found: np.add.at(counts, found, 1), n_threads)
    return counts.tolist()


def _outlines(codes: np.ndarray, spans: Spans) -> np.ndarray:
    return (codes.take(spans.starts) & 0x7FF) << 11 | codes.take(spans.ends - 1) & 0x7FF
