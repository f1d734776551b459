"""Reading what `train` is given: corpora, raw text and outside word lists."""

import itertools
import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from spacy_cws.constraints.dictionary_file import numbered_lines, split_fields
from spacy_cws.corpora.reading import corpus_name, read_numbered, require_segmented
from spacy_cws.errors import InputError, InputTypeError
from spacy_cws.features.lexicon import Entry
from spacy_cws.files.reading import read_line_blocks
from spacy_cws.learn.folded_corpus import Sentences
from spacy_cws.text.batch import code_points

_MAX_COUNT = 10**9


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


def read_raw_text(raw: Any, encoding: str | None) -> np.ndarray:
    """In a list, a str is a text unless it names a file."""
    if isinstance(raw, bytes) or not (isinstance(raw, Iterable | os.PathLike)):
        raise InputTypeError(f"raw must be paths or a list of texts, not {type(raw).__name__}")
    is_single = isinstance(raw, str | os.PathLike) or hasattr(raw, "read")
    pieces = []
    items: Any = [raw] if is_single else raw
    for item in items:
        is_text = (
            not is_single and isinstance(item, str) and not item.isascii() and not os.path.exists(item[:1000])
        )
        blocks = [[item]] if is_text else read_line_blocks(item, encoding)
        pieces += [code_points("\n".join([*block, ""])) for block in blocks]
    if not any(len(piece) > 1 for piece in pieces):
        raise InputError("The raw text is empty")
    return np.concatenate(pieces)


def read_outside_words(source: Any, encoding: str | None) -> dict[str, Entry]:
    is_paths = isinstance(source, list | tuple) and all(
        isinstance(s, str) and os.path.isfile(s) for s in source
    )
    lines = itertools.chain.from_iterable(
        numbered_lines(s, encoding) for s in (source if is_paths else [source])
    )
    fields = (split_fields(line) for _, _, line in lines)
    words = {
        word: Entry(outside=min(max(count or 1, 1), _MAX_COUNT), tag=tag)
        for word, count, tag in fields
        if word
    }
    if not words:
        raise InputError("The outside lexicon is empty")
    return words
