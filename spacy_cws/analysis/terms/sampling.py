"""What the first pass keeps: a sample of the sentences."""

import re
import zlib

SAMPLE_CHARACTERS = 3_000_000
_SENTENCE = re.compile(r"[^。！？；!?;\n]{2,1000}")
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
