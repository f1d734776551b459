"""Turning paragraphs into the lines of raw/: short, Chinese, each only once, and none from a test set."""

import re
from collections.abc import Iterable, Iterator

from spacy_cws.text.alphabet import standard_folds

HAN = re.compile("[〇\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
LINE_LENGTH = 200  # a single sentence that is longer stays whole
MIN_HAN_SHARE = 0.55
MIN_HAN_CHARACTERS = 4
_SENTENCE = re.compile(r".+?(?:[。！？!?]+[”’」』）)]*|$)")


def _sentences(paragraph: str) -> list[str]:
    return _SENTENCE.findall(" ".join(paragraph.split()))


def _packed(sentences: Iterable[str]) -> Iterator[str]:
    line = ""
    for sentence in sentences:
        if line and len(line) + len(sentence) > LINE_LENGTH:
            yield line.strip()
            line = ""
        line += sentence
    yield line.strip()


def _is_chinese(line: str) -> bool:
    return len(HAN.findall(line)) >= max(MIN_HAN_CHARACTERS, MIN_HAN_SHARE * len(line))


class LineMaker:
    """One of these serves every source, so that a line that two sources share is kept only once."""

    def __init__(self, held_out: Iterable[str], present: Iterable[str]) -> None:
        self._folds = dict(standard_folds().tolist())
        self._held_out = {self._key(sentence) for text in held_out for sentence in _sentences(text)} - {""}
        self._seen = set(present)

    def _key(self, sentence: str) -> str:
        """Corpora change a sentence's script, spacing and punctuation, so none of these may hide it."""
        return "".join(HAN.findall(sentence.translate(self._folds)))

    def lines(self, paragraphs: Iterable[str]) -> Iterator[str]:
        for paragraph in paragraphs:
            kept = (
                sentence for sentence in _sentences(paragraph) if self._key(sentence) not in self._held_out
            )
            for line in _packed(kept):
                if _is_chinese(line) and line not in self._seen:
                    self._seen.add(line)
                    yield line
