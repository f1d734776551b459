"""What a model knows of a word before it sees any context: its classes in an outside list of words."""

import functools
import gzip
from typing import NamedTuple

import numpy as np
import safetensors.numpy

from spacy_cws.lazy import cached_property
from spacy_cws.native.arrays import Int64Rows, Int64s, Uint8s, Uint32s
from spacy_cws.native.jit import inline
from spacy_cws.native.prepared import prepared
from spacy_cws.native.table import SEED, extend_hash, make_table
from spacy_cws.native.vector import peek
from spacy_cws.storage.container import checked_array, gunzipped
from spacy_cws.text.alphabet import standard_folds
from spacy_cws.text.batch import PAD, code_points
from spacy_cws.text.kinds import LETTER, N_CODES, kind_table
from spacy_cws.text.words import Spans

# A word's three classes, of a byte each, where 0 is "unknown": what dictionaries say of it, its cluster of
# words with a like meaning, and its usual tags. In the table they stand below the word's number.
N_CLASSES, CLASS_BITS = 3, 8
NUMBER_SHIFT = N_CLASSES * CLASS_BITS
_LAST_CASED = 0x590  # Latin to Armenian


class ClassTables(NamedTuple):
    folds: Uint32s  # the plain form of each code point
    kinds: Uint8s
    classes: Int64Rows  # from a word's key to ((its number + 1) << NUMBER_SHIFT | its classes)


@inline
def word_key(folds: np.ndarray, codes: np.ndarray, start: int, end: int) -> int:
    key = SEED
    for t in range(start, end):
        key = extend_hash(key, peek(folds, peek(codes, t)))
    return key


@prepared
def _fill_keys(folds: Uint32s, codes: Uint32s, spans: Spans, keys: Int64s) -> None:
    for k in range(len(keys)):
        keys[k] = word_key(folds, codes, spans.starts[k], spans.ends[k])


def word_keys(folds: np.ndarray, codes: np.ndarray, spans: Spans) -> np.ndarray:
    keys = np.empty(len(spans.starts), np.int64)
    _fill_keys(folds, codes, spans, keys)
    return keys


def lines_as_words(text: str) -> tuple[np.ndarray, Spans]:
    """The code points of a text whose lines each end with a line feed, and the spans of those lines."""
    codes = code_points(text)
    ends = np.flatnonzero(codes == PAD).astype(np.int32)
    return codes, Spans(np.concatenate([np.zeros(1, np.int32), ends + 1])[:-1], ends)


def plain_folds() -> np.ndarray:
    """int32[n, 2]: a segmenter's folds of width and script, and then lower case."""
    small = {code: ord(chr(code).lower()[0]) for code in range(_LAST_CASED) if chr(code).isupper()}
    folds = small | {variant: small.get(plain, plain) for variant, plain in standard_folds().tolist()}
    return np.array(sorted(folds.items()), np.int32)


def zipped(arrays: dict[str, np.ndarray]) -> bytes:
    return gzip.compress(safetensors.numpy.save(arrays), 6, mtime=0)


class WordClasses:
    """The list's file, which has the commonest words first, and the tables that are made from it."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    @classmethod
    def of(cls, classes: dict[str, tuple[int, int, int]], folds: np.ndarray) -> "WordClasses":
        """`folds` is int32[n, 2]: a variant of a character, and its plain form."""
        words = np.frombuffer("".join(f"{word}\n" for word in classes).encode(), np.uint8)
        columns = np.array(list(classes.values()), np.uint8).reshape(-1, N_CLASSES).T.copy()
        return cls(zipped({"words": words, "classes": columns, "folds": folds}))

    @cached_property
    def _contents(self) -> tuple[ClassTables, np.ndarray, Spans]:
        arrays = safetensors.numpy.load(b"".join(gunzipped(self.data, "its list of words")))
        codes, spans = lines_as_words(str(checked_array(arrays, "words", np.uint8, (None,)).data, "utf-8"))
        pairs = checked_array(arrays, "folds", np.int32, (None, 2))
        if ((pairs < 0) | (pairs >= N_CODES)).any():
            raise ValueError("its folds hold numbers that are no characters")
        folds = np.arange(N_CODES, dtype=np.uint32)
        folds[pairs[:, 0]] = pairs[:, 1]
        values = np.arange(1, len(spans.starts) + 1)
        for column in checked_array(arrays, "classes", np.uint8, (N_CLASSES, len(values)))[::-1]:
            values = (values << CLASS_BITS) | column
        return (
            ClassTables(folds, kind_table(), make_table(word_keys(folds, codes, spans), values)),
            codes,
            spans,
        )

    @property
    def tables(self) -> ClassTables:
        return self._contents[0]

    def commonest(self, n: int) -> tuple[np.ndarray, Spans]:
        """The code points and the spans of up to so many words, none of which has a letter.

        Words that fold alike must have the same attributes here, and capitals are an attribute.
        """
        _, codes, spans = self._contents
        spans = spans.first(n)
        letters = np.flatnonzero(kind_table()[codes[: spans.ends.max(initial=0)]] == LETTER)
        return codes, spans.first(int(spans.ends.searchsorted(letters[0])) if len(letters) else n)


@functools.lru_cache(maxsize=2)
def shared_word_classes(data: bytes) -> WordClasses:
    """Most models have the same list, and so can have the same tables."""
    return WordClasses(data)
