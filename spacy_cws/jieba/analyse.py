"""jieba.analyse's keywords."""

import os
from collections.abc import Sequence
from typing import Any

from spacy_cws.files.reading import read_lines
from spacy_cws.jieba.missing import TAGGING, MissingOption, missing_name
from spacy_cws.jieba.tokenizer import as_text, dt
from spacy_cws.text.batch import MAX_TEXT_LENGTH

_stop_words: set[str] = set()


def extract_tags(
    sentence: str | bytes,
    topK: int | None = 20,
    withWeight: bool = False,
    allowPOS: Sequence[str] = (),
    withFlag: bool = False,
) -> list:
    """The keywords, the best first, or (word, weight) for each. Without `topK`, all of them."""
    if allowPOS:
        raise MissingOption(
            f"allowPOS needs part-of-speech tags, which spacy_cws.jieba does not give. {TAGGING}"
        )
    weighted = dt.segmenter.keywords(as_text(sentence), MAX_TEXT_LENGTH)
    kept = [(word, weight) for word, weight in weighted if word.lower() not in _stop_words][: topK or None]
    return kept if withWeight else [word for word, _ in kept]


tfidf = extract_tags


def set_stop_words(stop_words_path: str | os.PathLike[str]) -> None:
    """Leave the words of this file, one a line, out of the keywords too."""
    _stop_words.update(line.strip().lower() for line in read_lines(stop_words_path))


def __getattr__(name: str) -> Any:
    raise missing_name(__name__, name)
