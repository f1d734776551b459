"""The words that a model knows."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from spacy_cws.errors import ModelError
from spacy_cws.lazy import cached_property
from spacy_cws.segmenting.features.lexicon_table import (
    COUNT,
    Index,
    classify,
    make_index,
)
from spacy_cws.segmenting.features.lexicon_tree import Tree, grow_tree
from spacy_cws.segmenting.features.trie import Trie, make_trie
from spacy_cws.text.alphabet import Alphabet
from spacy_cws.text.batch import code_points

HEADER = "word\tcount\tauxiliary_count\toutside_count\toutside_tag\n"
NEW_WORD_COUNT = 1  # a discovered word is trusted as far as one seen once in training
_PIECE_BYTES = 1 << 17


@dataclasses.dataclass(frozen=True)
class Entry:
    count: int = 0
    auxiliary: int = 0
    outside: int = 0
    tag: str = ""


class Lexicon:
    """The lexicon file's bytes (UTF-8, one word a line after HEADER), and a table of its folded words.

    Lines whose words fold alike add their counts. Tags are numbered in order of first appearance, so a
    lexicon may grow at its end without any class changing its meaning.

    `data` may be a function that gives the bytes in pieces. Nothing is read or built before it is needed,
    since an embedded model that finds its finished tables in the cache needs none of it.
    """

    def __init__(self, data: bytes | Callable[[], Iterable[bytes]], alphabet: Alphabet) -> None:
        self._source, self.alphabet = data, alphabet

    @classmethod
    def of(cls, entries: Mapping[str, Entry], alphabet: Alphabet) -> "Lexicon":
        return cls(HEADER.encode() + lexicon_lines(entries), alphabet)

    @cached_property
    def data(self) -> bytes:
        return b"".join(self._source()) if callable(self._source) else self._source

    def _whole_lines(self) -> Iterator[str]:
        """The lines after the header, some thousand at a time."""
        pieces = self._source() if callable(self._source) else [self._source]
        waiting, has_header = bytearray(), False
        for piece in pieces:
            for start in range(0, len(piece), _PIECE_BYTES):
                waiting += piece[start : start + _PIECE_BYTES]
                if not has_header and waiting.startswith(HEADER.encode()):
                    waiting, has_header = waiting[len(HEADER) :], True
                end = waiting.rfind(b"\n", -_PIECE_BYTES) + 1
                if has_header and end:
                    yield waiting[:end].decode("utf-8", "surrogatepass")
                    del waiting[:end]
        if waiting or not has_header:
            raise ModelError("the lexicon lacks its header line or its end")

    def _text(self) -> str:
        return "".join(self._whole_lines())

    def tree(self) -> Tree:
        return grow_tree(self._whole_lines(), self.alphabet)

    @cached_property
    def trie(self) -> Trie:
        return make_trie(self.tree())

    @cached_property
    def index(self) -> Index:
        return make_index(self._text(), self.alphabet)

    @property
    def table(self) -> np.ndarray:
        return self.index.table

    def table_without(self, lines: np.ndarray, counts: np.ndarray, column: int) -> np.ndarray:
        """The table as it would be had these lines' words been seen so many times less."""
        columns, table = self.index.columns.copy(), self.table.copy()
        columns[lines, column] -= counts
        classify(table, self.index.slots, columns)
        return table

    def entries(self) -> dict[str, Entry]:
        """A word that stands on several lines gets the sums of their counts, and the first tag."""
        entries: dict[str, Entry] = {}
        for word, *numbers, tag in (line.split("\t") for line in self._text().split("\n")[:-1]):
            count, auxiliary, outside = (int(number or 0) for number in numbers)
            if old := entries.get(word):
                count, auxiliary, outside = (
                    old.count + count,
                    old.auxiliary + auxiliary,
                    old.outside + outside,
                )
                tag = old.tag or tag
            entries[word] = Entry(count, auxiliary, outside, tag)
        return entries

    @cached_property
    def words(self) -> Sequence[str]:
        """By line."""
        return [line.partition("\t")[0] for line in self._text().split("\n")[:-1]]

    @cached_property
    def training_words(self) -> frozenset[str]:
        return frozenset(self.words[line] for line in np.flatnonzero(self.index.columns[:, COUNT]).tolist())

    def __len__(self) -> int:
        return self._n_words

    @cached_property
    def _n_words(self) -> int:
        return len({line.partition(b"\t")[0] for line in self.data.split(b"\n")[1:-1]})

    def equals(self, other: "Lexicon") -> bool:
        return self.data == other.data and np.array_equal(self.alphabet.table, other.alphabet.table)

    def with_words(self, words: Iterable[str], count: int) -> "Lexicon":
        """With these new words, as if each had been seen `count` times in training."""
        new = dict.fromkeys(words, Entry(count))
        # A character needs a symbol of its own before a word with it can match.
        return Lexicon(self.data + lexicon_lines(new), self.alphabet.extended(code_points("".join(new))))


def lexicon_lines(entries: Mapping[str, Entry]) -> bytes:
    lines = (
        f"{w}\t{e.count or ''}\t{e.auxiliary or ''}\t{e.outside or ''}\t{e.tag}\n" for w, e in entries.items()
    )
    return "".join(lines).encode("utf-8", "surrogatepass")
