"""A text as jieba's tokens: its words, and each character of the whitespace between them. CR LF is one."""

import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from spacy_cws.annotator import engine_of
from spacy_cws.native.threads import map_on_threads
from spacy_cws.output.strings import WORDS, items_of
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.engine import WordEngine
from spacy_cws.text.batch import MARGIN, Batch
from spacy_cws.text.entries import MAX_ENTRY_LENGTH
from spacy_cws.text.words import Spans

Span = tuple[int, int]
_WHITESPACE = re.compile(r"\r\n|.", re.DOTALL)
_LONG_TEXT = 200  # from here on, arrays put the whitespace in sooner than a loop does
_PIECE = 1 << 15
_CONTEXT = MAX_ENTRY_LENGTH  # neither the model nor an entry sees further


def with_whitespace(text: str, spans: Iterable[Span]) -> Iterator[Span]:
    done = 0
    for start, end in [*spans, (len(text), len(text))]:
        if done < start:
            yield from (match.span() for match in _WHITESPACE.finditer(text, done, start))
        if start < end:
            yield start, end
        done = max(done, end)


def _cuts_on_threads(engine: WordEngine, text: str, n_threads: int) -> np.ndarray:
    """uint8[characters]. Pieces end at line ends and see what is around them, so threads change no cut."""
    edges = [0]
    while edges[-1] < len(text):
        edges.append(text.find("\n", edges[-1] + _PIECE) + 1 or len(text))

    def cut_piece(span: Span) -> np.ndarray:
        (start, end), first = span, max(span[0] - _CONTEXT, 0)
        cuts = engine.cuts(Batch.of_one(text[first : end + _CONTEXT]))
        return cuts[MARGIN + start - first : MARGIN + end - first]

    return np.concatenate(map_on_threads(cut_piece, list(itertools.pairwise(edges)), n_threads))


def tokens_of(segmenter: Segmenter, text: str, n_threads: int = 1) -> list[str]:
    if len(text) < _LONG_TEXT:
        words = segmenter.cut(text)
        if sum(map(len, words)) == len(text):
            return words
        return [text[start:end] for start, end in with_whitespace(text, segmenter.spans(text))]
    batch, cuts = Batch.of_one(text), _cuts_on_threads(engine_of(segmenter), text, n_threads)
    if "\r\n" in text:
        codes = batch.codes[MARGIN:-MARGIN]
        cuts[1:][(codes[:-1] == ord("\r")) & (codes[1:] == ord("\n"))] = 0
    edges = (np.append(np.flatnonzero(cuts), len(text)) + MARGIN).astype(np.int32)
    return items_of(WORDS, text, batch, Spans(edges[:-1], edges[1:]))
