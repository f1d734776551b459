"""`FREQ`, jieba's table of words and counts, as a view of the model's lexicon and the added words."""

from collections.abc import Iterator, MutableMapping
from typing import Protocol

from spacy_cws.annotator import engine_of
from spacy_cws.jieba.vocabulary import WHOLE_COUNT, plain_segmenter
from spacy_cws.lazy import cached
from spacy_cws.text.entries import Entries


@cached
def model_counts() -> dict[str, int]:
    """Each word's count in the corpus or in the outside word list, whichever is higher.

    Cutting needs none of this, and few programs ask for it.
    """
    counts: dict[str, int] = {}
    lexicon = engine_of(plain_segmenter()).model.lexicon
    for line in lexicon.data.decode("utf-8", "surrogatepass").split("\n")[1:-1]:
        word, in_corpus, _, outside, _ = line.split("\t")
        counts[word] = max(int(in_corpus or 1), int(outside or 1), counts.get(word, 1))
    return counts


@cached
def model_total() -> int:
    return sum(model_counts().values())


class AddedWords(Protocol):
    """What `Frequencies` needs of the Tokenizer that it belongs to."""

    def _read(self) -> Entries: ...

    def _take_back(self, word: str) -> bool: ...

    def add_word(self, word: str, freq: int) -> None: ...

    def del_word(self, word: str) -> None: ...


class Frequencies(MutableMapping[str, int]):
    """Setting a count adds the word. Deleting one takes an added word back, or removes one of the model's."""

    def __init__(self, dictionary: AddedWords) -> None:
        self._dictionary = dictionary

    def __getitem__(self, word: str) -> int:
        entries = self._dictionary._read()
        return entries.counts.get(word, WHOLE_COUNT) if word in entries.words else model_counts()[word]

    def __setitem__(self, word: str, count: int) -> None:
        self._dictionary.add_word(word, count)

    def __delitem__(self, word: str) -> None:
        if not self._dictionary._take_back(word):
            if word not in model_counts():
                raise KeyError(word)
            self._dictionary.del_word(word)

    def _added(self) -> list[str]:
        return [word for word in self._dictionary._read().words if word not in model_counts()]

    def __iter__(self) -> Iterator[str]:
        return iter([*model_counts(), *self._added()])

    def __len__(self) -> int:
        return len(model_counts()) + len(self._added())

    def clear(self) -> None:
        """Take back all the added words. The model's own stay."""
        for word in list(self._dictionary._read().words):
            self._dictionary._take_back(word)

    def copy(self) -> dict[str, int]:
        entries = self._dictionary._read()
        return model_counts() | dict.fromkeys(entries.words, WHOLE_COUNT) | entries.counts
