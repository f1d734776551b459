"""The half of jieba's Tokenizer that keeps its words: soft entries, and the Segmenter made from them."""

import io
import math
import os
import threading
from collections.abc import Mapping
from typing import IO, Any

from spacy_cws.errors import InputError
from spacy_cws.forking import awaited_by_forks
from spacy_cws.jieba._compat import strdecode
from spacy_cws.jieba.frequencies import Frequencies, model_counts, model_total
from spacy_cws.jieba.recent_changes import RecentChanges
from spacy_cws.jieba.vocabulary import WHOLE_COUNT, plain_segmenter
from spacy_cws.jieba.word_lists import read_dictionary
from spacy_cws.segmenter import Segmenter
from spacy_cws.segmenting.features.lexicon_table import MAX_WORD_LENGTH
from spacy_cws.text.entries import MAX_ENTRY_LENGTH, Entries


def _absolute(dictionary: Any) -> Any:
    """The program may change its directory before the file is read."""
    is_path = isinstance(dictionary, str | os.PathLike)
    return os.path.abspath(os.path.expanduser(dictionary)) if is_path else dictionary


class Dictionary:
    def __init__(self, dictionary: Any = None) -> None:
        """`dictionary` is read when first needed. It adds to the model's words, and cannot replace them."""
        self.lock = awaited_by_forks(threading.RLock())
        self.user_word_tag_tab: dict[str, str] = {}
        self.tmp_dir = self.cache_file = None  # programs set these, but there is no cache of a dictionary
        self._start_from(_absolute(dictionary))

    def _start_from(self, dictionary: Any) -> None:
        self.dictionary, self.initialized = dictionary, False
        self._entries, self._changes = Entries({}, (), {}), RecentChanges()
        self._dictionary_tags: dict[str, str] = {}
        self._added_total = 0
        self._segmenter: Segmenter | None = None  # of all the entries, unless they have changed since

    def __getstate__(self) -> dict[str, Any]:
        """Plain data with all the words, so that whoever opens it needs none of the files."""
        with self.lock:
            entries = self._read()
            return {
                "dictionary": self.dictionary if isinstance(self.dictionary, str) else None,
                "entries": (dict(entries.words), entries.patterns, dict(entries.counts)),
                "dictionary_tags": dict(self._dictionary_tags),
                "user_tags": dict(self.user_word_tag_tab),
                "added_total": self._added_total,
                "others": {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES},
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Dictionary.__init__(self, state["dictionary"])
        vars(self).update(state["others"])
        self._merge(Entries(*state["entries"]))
        self._dictionary_tags, self.user_word_tag_tab = state["dictionary_tags"], state["user_tags"]
        self._added_total, self.initialized = state["added_total"], True

    def _read(self) -> Entries:
        """The entries. If a program has set `initialized` to False, they start anew, as in jieba."""
        if not self.initialized:
            with self.lock:
                if not self.initialized:
                    entries, tags = read_dictionary(() if self.dictionary is None else self.dictionary)
                    self._start_from(self.dictionary)
                    self._merge(entries)
                    self._dictionary_tags, self.initialized = tags, True
        return self._entries

    def _remove(self, word: str) -> None:
        self._segmenter = None
        if word in self._entries.words:
            if self._entries.words.pop(word):
                self._changes.forget_build()
            self._entries.counts.pop(word, None)

    def _put(self, word: str, cuts: tuple[int, ...], count: int | None) -> None:
        """The entry goes last, so that it also overrides an entry in another case or script."""
        self._remove(word)
        self._entries.words[word] = cuts
        if count is not None:
            self._entries.counts[word] = count
        self._added_total += WHOLE_COUNT if count is None else count
        self._changes.note(word, cuts)

    def _merge(self, entries: Entries) -> None:
        for word, cuts in entries.words.items():
            self._put(word, cuts, entries.counts.get(word))
        patterns = tuple(dict.fromkeys(self._entries.patterns + entries.patterns))
        if patterns != self._entries.patterns:
            self._entries, self._segmenter = self._entries._replace(patterns=patterns), None
            self._changes.forget_build()

    def _take_back(self, word: str) -> bool:
        """Return whether the word had been added."""
        with self.lock:
            if was_added := word in self._read().words:
                self._remove(word)
                self._changes.note(word)
            return was_added

    @property
    def segmenter(self) -> Segmenter:
        """A Segmenter with all the words so far."""
        with self.lock:
            entries = self._read()
            if self._segmenter is None:
                # A Segmenter never changes, so it gets entries of its own.
                own = entries._replace(words=dict(entries.words), counts=dict(entries.counts))
                self._segmenter = self._changes.build(plain_segmenter(), own)
            return self._segmenter

    def _segmenter_for(self, text: str) -> Segmenter:
        if self.initialized and (segmenter := self._segmenter):
            return segmenter
        with self.lock:
            entries = self._read()
            if self._segmenter or self._changes.is_build_due(entries, text):
                return self.segmenter
            return self._changes.segmenter_for(text, plain_segmenter(), entries)

    def initialize(self, dictionary: Any = None) -> None:
        with self.lock:
            if dictionary is not None and not (self.initialized and self.dictionary == _absolute(dictionary)):
                self.set_dictionary(dictionary)
            self._segmenter_for("").cut("")

    def check_initialized(self) -> None:
        if not self.initialized:
            self.initialize()

    def set_dictionary(self, dictionary_path: Any) -> None:
        """The file must exist, and is read when first needed. As in jieba, words added earlier are gone."""
        dictionary = _absolute(dictionary_path)
        if isinstance(dictionary, str) and not os.path.exists(dictionary):
            raise InputError(f"The dictionary's file does not exist: {dictionary}")
        with self.lock:
            self._start_from(dictionary)

    def load_userdict(self, f: Any) -> None:
        entries, tags = read_dictionary(f, is_user_dictionary=True)
        with self.lock:
            self._read()
            self._merge(entries)
            self.user_word_tag_tab.update(tags)

    def add_word(self, word: str | bytes, freq: int | str | None = None, tag: str | None = None) -> None:
        """Without `freq`, the word gets a bonus with which it is whole at least by itself. 0 removes it."""
        text, count = strdecode(word).strip(), None if freq is None else max(int(freq), 0)
        if len(text) > MAX_ENTRY_LENGTH or "\n" in text or "\r" in text:
            raise InputError(
                f"A word has at most {MAX_ENTRY_LENGTH} characters and no line break, unlike {text[:20]!r}"
            )
        if not text:
            return
        with self.lock:
            self._read()
            self._put(text, (), count)
            if tag:
                self.user_word_tag_tab[text] = tag

    def del_word(self, word: str | bytes) -> None:
        self.add_word(word, 0)

    def suggest_freq(self, segment: Any, tune: bool = False) -> int:
        """A count with which `add_word` keeps a word whole, or cuts a sequence of words apart.

        With `tune`, the count is put to use at once.
        """
        pieces = [strdecode(segment)] if isinstance(segment, str | bytes) else list(map(strdecode, segment))
        word = "".join(pieces)
        count = max(self._read().counts.get(word, 0), WHOLE_COUNT) if len(pieces) == 1 else 0
        if tune:
            self.add_word(word, count)
        return count

    @property
    def FREQ(self) -> Frequencies:
        return Frequencies(self)

    @FREQ.setter
    def FREQ(self, counts: Mapping[str, int]) -> None:
        """The added words become those whose counts are not the model's. jieba gives mere beginnings a 0."""
        with self.lock:
            wanted, own = dict(counts.copy() if isinstance(counts, Frequencies) else counts), self.FREQ
            own.clear()
            own.update({word: count for word, count in wanted.items() if count and own.get(word) != count})

    @property
    def total(self) -> int:
        """The sum of the model's counts and of all that were ever added, as in jieba. It changes no cut."""
        self._read()
        return model_total() + self._added_total

    @total.setter
    def total(self, total: int) -> None:
        self._added_total += total - self.total

    @staticmethod
    def gen_pfdict(f: Any) -> tuple[dict[str, int], int]:
        """The counts in a dictionary file, with 0 for the beginnings of its words, and their sum."""
        entries, _ = read_dictionary(f)
        counts = dict.fromkeys(entries.words, WHOLE_COUNT) | entries.counts
        beginnings = {word[:end]: 0 for word in counts for end in range(1, len(word))}
        return beginnings | counts, sum(counts.values())

    def get_dict_file(self) -> IO[bytes]:
        """The file of `set_dictionary`, or else the model's words with their counts. Their tags are all x."""
        if isinstance(self.dictionary, str):
            return open(self.dictionary, "rb")
        lines = (f"{word} {count} x\n" for word, count in model_counts().items())
        return io.BytesIO("".join(lines).encode("utf-8", "surrogatepass"))

    def get_DAG(self, sentence: str) -> dict[int, list[int]]:
        """For each position, where the words of FREQ that start there have their last characters."""
        counts, graph = self.FREQ, {}
        for start in range(len(sentence)):
            lasts = range(start, min(start + MAX_WORD_LENGTH, len(sentence)))
            graph[start] = [last for last in lasts if counts.get(sentence[start : last + 1])] or [start]
        return graph

    def calc(self, sentence: str, DAG: dict[int, list[int]], route: dict[int, tuple[float, int]]) -> None:
        """Fill `route` with each position's likeliest rest by the counts alone, and its first word's end."""
        counts, log_total = self.FREQ, math.log(self.total)
        route[len(sentence)] = (0, 0)
        for start in reversed(range(len(sentence))):
            ways = []
            for last in DAG[start]:
                count = counts.get(sentence[start : last + 1]) or 1
                ways.append((math.log(count) - log_total + route[last + 1][0], last))
            route[start] = max(ways)


_OWN_ATTRIBUTES = frozenset(vars(Dictionary()))  # a pickle keeps what a subclass has beside these
