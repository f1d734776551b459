"""jieba's Tokenizer, as a list of soft entries and the Segmenter that was last made from them."""

import bisect
import re
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from spacy_cws.constraints.dictionary_file import read_entries
from spacy_cws.constraints.entries import MAX_ENTRY_LENGTH, Entries
from spacy_cws.errors import InputError
from spacy_cws.jieba.missing import missing_name
from spacy_cws.jieba.vocabulary import all_known_words, with_entries
from spacy_cws.loading import load
from spacy_cws.segmenter import Segmenter
from spacy_cws.text.arguments import checked_text

_MODEL = "coarse"
_WHITESPACE = re.compile(r"\r\n|.", re.DOTALL)
_Span = tuple[int, int]


def as_text(sentence: Any) -> str:
    """jieba takes bytes too, in UTF-8 or GBK."""
    if not isinstance(sentence, bytes):
        return checked_text(sentence)
    for encoding in ("utf-8", "gb18030"):
        try:
            return sentence.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("The bytes are neither UTF-8 nor GBK. Decode them first")


def _with_whitespace(text: str, spans: Iterable[_Span]) -> Iterator[_Span]:
    """Each character between the words is a token, except that CR LF is one."""
    done = 0
    for start, end in [*spans, (len(text), len(text))]:
        if done < start:
            yield from (match.span() for match in _WHITESPACE.finditer(text, done, start))
        if start < end:
            yield start, end
        done = max(done, end)


class Tokenizer:
    """`HMM` and `use_paddle` are accepted and change nothing: the model always recognises new words."""

    def __init__(self, dictionary: Any = None) -> None:
        """`dictionary` adds to the model's own words. It cannot replace them."""
        self._dictionary = dictionary
        self._entries = Entries({}, (), {})
        self._segmenter: Segmenter | None = None
        self._lock = threading.RLock()

    def __getattr__(self, name: str) -> Any:
        raise missing_name("The Tokenizer of spacy_cws.jieba", name)

    @property
    def segmenter(self) -> Segmenter:
        """It is made when a text comes, so that adding a word costs next to nothing."""
        if segmenter := self._segmenter:
            return segmenter
        with self._lock:
            main = read_entries(() if self._dictionary is None else self._dictionary)
            self._segmenter = with_entries(load(_MODEL), main.overridden_by(self._entries))
            return self._segmenter

    def initialize(self, dictionary: Any = None) -> None:
        if dictionary is not None:
            self.set_dictionary(dictionary)
        self.segmenter.cut("")

    def set_dictionary(self, dictionary_path: Any) -> None:
        with self._lock:
            self._dictionary, self._segmenter = dictionary_path, None

    def load_userdict(self, f: Any) -> None:
        entries = read_entries(f)
        with self._lock:
            self._entries, self._segmenter = self._entries.overridden_by(entries), None

    def add_word(self, word: str | bytes, freq: int | str | None = None, tag: str | None = None) -> None:
        """Without `freq`, the word gets a bonus with which it is whole at least by itself. 0 removes it."""
        text, count = as_text(word).strip(), None if freq is None else max(int(freq), 0)
        if len(text) > MAX_ENTRY_LENGTH or "\n" in text or "\r" in text:
            raise InputError(
                f"A word has at most {MAX_ENTRY_LENGTH} characters and no line break, unlike {text[:20]!r}"
            )
        if not text:
            return
        with self._lock:
            self._entries.words[text], self._segmenter = (), None
            if count is None:
                self._entries.counts.pop(text, None)
            else:
                self._entries.counts[text] = count

    def del_word(self, word: str | bytes) -> None:
        self.add_word(word, 0)

    def suggest_freq(self, segment: Any, tune: bool = False) -> int:
        """With `tune`, keep a word whole, or cut a sequence of words apart.

        The result is a count for `add_word`.
        """
        is_whole = isinstance(segment, str | bytes)
        word = as_text(segment) if is_whole else "".join(map(as_text, segment))
        count = max(self._entries.counts.get(word, 1), 1) if is_whole else 0
        if tune:
            self.add_word(word, None if is_whole else 0)
        return count

    def _search_spans(self, text: str) -> list[_Span]:
        """In jieba's order: each word comes after the words that end inside it, of which short ones come
        first.
        """
        words = list(_with_whitespace(text, self.segmenter.spans(text)))
        ends, whole = [end for _, end in words], set(words)
        spans = whole | {(start, end) for _, start, end in self.segmenter.cut_for_search(text)}
        return sorted(spans, key=lambda s: (bisect.bisect_left(ends, s[1]), s in whole, s[1] - s[0], s[0]))

    def lcut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        text = as_text(sentence)
        if not cut_all and sum(map(len, words := self.segmenter.cut(text))) == len(text):
            return words
        spans = all_known_words(self.segmenter, text) if cut_all else self.segmenter.spans(text)
        return [text[start:end] for start, end in _with_whitespace(text, spans)]

    def cut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[str]:
        yield from self.lcut(sentence, cut_all)

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        text = as_text(sentence)
        return [text[start:end] for start, end in self._search_spans(text)]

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
        spans = (
            _with_whitespace(text, self.segmenter.spans(text))
            if mode == "default"
            else self._search_spans(text)
        )
        yield from ((text[start:end], start, end) for start, end in spans)


dt = Tokenizer()
