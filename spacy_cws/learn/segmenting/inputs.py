"""Reading what `train` is given: corpora, raw text and outside word lists."""

import itertools
import os
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from spacy_cws.corpora.reading import corpus_name, read_numbered, require_segmented
from spacy_cws.corpora.word_lists.dictionary import read_word_list
from spacy_cws.errors import CWSWarning, InputError, InputTypeError
from spacy_cws.files.reading import read_line_blocks
from spacy_cws.files.source_kinds import is_file
from spacy_cws.learn.segmenting.folded_corpus import Sentences
from spacy_cws.segmenting.features.lexicon import Entry
from spacy_cws.text.batch import code_points

_MAX_COUNT = 10**9
_LONGEST_PATH = 1000
_FILE_NAME = re.compile(r"(?i)[^\s，。：]+\.(?:txt|text|utf8|gz|csv|tsv|jsonl?)")


def _sources(source: Any) -> list[Any]:
    return list(source) if isinstance(source, list | tuple) else [] if source is None else [source]


def paths_in(*sources: Any) -> list[str]:
    """The paths and addresses among these corpora, leaving out sentences given in Python."""
    items = itertools.chain.from_iterable(map(_sources, sources))
    return [os.fspath(item) for item in items if isinstance(item, str | os.PathLike)]


def read_sentences(source: Any, **options: Any) -> Sentences:
    sentences = read_numbered(source, **options)[0]
    require_segmented(sentences, corpus_name(source))
    return sentences


def _names_a_file(text: str) -> bool:
    """A pipe counts too, but not a folder: "." and "/" may well be texts."""
    return len(text) < _LONGEST_PATH and os.path.exists(text) and not os.path.isdir(text)


def _looks_like_a_file_name(text: str) -> bool:
    return len(text) < _LONGEST_PATH and bool(_FILE_NAME.fullmatch(text))


def _texts_among(items: list[Any]) -> set[str]:
    """The strings that name no file, unless none of them is Chinese text: then they are mistyped paths."""
    texts = {item for item in items if isinstance(item, str) and not _names_a_file(item)}
    doubtful = set(filter(_looks_like_a_file_name, texts))
    if all(text.isascii() for text in texts - doubtful):
        return set()
    if doubtful:
        warnings.warn(
            f"There is no file {min(doubtful)!r}, so that item of raw is taken as a text",
            CWSWarning,
            stacklevel=4,
        )
    return texts


def read_raw_text(raw: Any, encoding: str | None) -> np.ndarray:
    """The code points of a file, or of a list of files and texts."""
    if isinstance(raw, bytes) or not (isinstance(raw, Iterable | os.PathLike)):
        raise InputTypeError(f"raw must be paths or a list of texts, not {type(raw).__name__}")
    is_single = is_file(raw)
    items: list[Any] = list(raw) if isinstance(raw, Iterable) and not is_single else [raw]
    texts = set() if is_single else _texts_among(items)
    pieces = []
    for item in items:
        blocks = [[item]] if isinstance(item, str) and item in texts else read_line_blocks(item, encoding)
        pieces += [code_points("\n".join([*block, ""])) for block in blocks]
    if not any(len(piece) > 1 for piece in pieces):
        raise InputError("The raw text is empty")
    return np.concatenate(pieces)


def read_outside_words(source: Any, encoding: str | None) -> dict[str, Entry]:
    words = {
        word: Entry(outside=min(max(count or 1, 1), _MAX_COUNT), tag=tag)
        for word, count, tag in read_word_list(source, encoding)
    }
    if not words:
        raise InputError("The outside lexicon is empty")
    return words
