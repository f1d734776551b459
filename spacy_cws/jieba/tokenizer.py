"""jieba's Tokenizer: the ways to cut a text with the words of a Dictionary."""

import bisect
from collections.abc import Iterator
from typing import Any

from spacy_cws.errors import InputError
from spacy_cws.jieba._compat import strdecode
from spacy_cws.jieba.dictionary import Dictionary
from spacy_cws.jieba.tokens import Span, tokens_of, with_whitespace
from spacy_cws.jieba.vocabulary import all_known_words
from spacy_cws.segmenter import Segmenter


def _search_spans(segmenter: Segmenter, text: str) -> list[Span]:
    """In jieba's order: each word comes after the words that end inside it, the short ones first."""
    words = list(with_whitespace(text, segmenter.spans(text)))
    ends, whole = [end for _, end in words], set(words)
    spans = whole | {(start, end) for _, start, end in segmenter.cut_for_search(text)}
    return sorted(spans, key=lambda s: (bisect.bisect_left(ends, s[1]), s in whole, s[1] - s[0], s[0]))


class Tokenizer(Dictionary):
    """`HMM` and `use_paddle` are accepted and change nothing: the model always recognises new words.

    Stored pickles name this class.
    """

    _n_threads = 1

    def __repr__(self) -> str:
        return f"<Tokenizer dictionary={self.dictionary!r}>"

    def _cut(self, sentence: Any, cut_all: bool) -> list[str]:
        text = strdecode(sentence)
        segmenter = self._segmenter_for(text)
        if not cut_all:
            return tokens_of(segmenter, text, self._n_threads)
        return [text[start:end] for start, end in with_whitespace(text, all_known_words(segmenter, text))]

    def lcut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        return self._cut(sentence, cut_all)

    def cut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[str]:
        yield from self._cut(sentence, cut_all)

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        text = strdecode(sentence)
        return [text[start:end] for start, end in _search_spans(self._segmenter_for(text), text)]

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        yield from self.lcut_for_search(sentence)

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """(word, start, end). Any mode but "default" is the search mode."""
        text = unicode_sentence
        if not isinstance(text, str):
            raise InputError(
                f"The text must be a str, not {type(text).__name__}, for offsets to mean anything"
            )
        segmenter = self._segmenter_for(text)
        is_default = mode == "default"
        spans = with_whitespace(text, segmenter.spans(text)) if is_default else _search_spans(segmenter, text)
        yield from ((text[start:end], start, end) for start, end in spans)


dt = Tokenizer()
