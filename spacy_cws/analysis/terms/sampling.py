"""What the first pass keeps: a sample of the sentences in memory, and all the text on disk."""

import re
import tempfile
import zlib
from collections.abc import Iterator
from typing import Self

import numpy as np

from spacy_cws.analysis.collection import Portion
from spacy_cws.errors import InputError

SAMPLE_CHARACTERS = 3_000_000
_SENTENCE = re.compile(r"[^。！？；!?;\n]{2,1000}")
_BYTES_IN_MEMORY = 1 << 24
_CODEC = ("utf-8", "surrogatepass")


class Sample:
    """The distinct sentences whose hash is below a limit, which falls whenever there are too many.

    So the sample is spread evenly over a text of any length, and a notice on every page counts just once.
    """

    def __init__(self) -> None:
        self._hashes: dict[str, int] = {}
        self._limit, self._size = 1 << 32, 0

    def add(self, block: str) -> None:
        for sentence in _SENTENCE.findall(block):
            code = zlib.crc32(sentence.encode(*_CODEC))
            if code < self._limit and sentence not in self._hashes:
                self._hashes[sentence] = code
                self._size += len(sentence)
                while self._size > SAMPLE_CHARACTERS:
                    self._thin_out()

    def _thin_out(self) -> None:
        self._limit = self._limit * 4 // 5
        self._hashes = {sentence: code for sentence, code in self._hashes.items() if code < self._limit}
        self._size = sum(map(len, self._hashes))

    def sentences(self) -> list[str]:
        return list(self._hashes)


class Spool:
    """Blocks of lines that can be read again, though they came from a pipe or a generator."""

    def __enter__(self) -> Self:
        self._file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)
        self._sizes: list[int] = []
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, block: str) -> None:
        try:
            self._sizes.append(self._file.write(block.encode(*_CODEC)))
        except OSError as error:
            raise InputError(
                f"Cannot keep a temporary copy of the text: {error.strerror or error}. "
                "Set TMPDIR to a folder with more free space"
            ) from None

    def portions(self) -> Iterator[Portion]:
        """They say nothing of documents."""
        self._file.seek(0)
        for size in self._sizes:
            yield Portion(self._file.read(size).decode(*_CODEC), np.zeros(0, np.int64), [None])
