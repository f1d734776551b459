"""Segmented corpora from files, folders, Python objects and the Hub."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

from spacy_cws.corpora import formats as corpus_formats
from spacy_cws.corpora.formats import FORMATS
from spacy_cws.corpora.records import Numbered, Records, doc_sentences, sentence_text, words_of_records
from spacy_cws.corpora.sources import HAN, Choice, Docs, Part, corpus_name, parts_of
from spacy_cws.errors import InputError

__all__ = ["corpus_name", "read_corpus", "read_numbered", "read_words", "require_segmented", "sentence_text"]

_CLAUSE_END = re.compile("[，。！？；]")
_COUNT_AND_TAG = re.compile(r"(?: [0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?){0,2}(?: [A-Za-z]{1,5})?")


def read_corpus(
    source: Any,
    *,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    format: str | None = None,
) -> list[list[str]]:
    """The sentences of a corpus, each a non-empty list of non-empty words. See docs/files.md."""
    return read_numbered(source, encoding=encoding, split=split, column=column, format=format)[0]


def read_numbered(
    source: Any,
    *,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    format: str | None = None,
    usual_split: str = "train",
) -> tuple[list[list[str]], list[int]]:
    """The sentences, and for each the line (or row) of its own file on which it starts."""
    if format is not None and format not in FORMATS:
        raise InputError(f"Unknown corpus format {format!r}. Choose among: {', '.join(FORMATS)}.")
    is_docbin = None if format is None else format == "spacy"
    return _collect(source, Choice(encoding, split, column, usual_split, is_docbin), format)


def _collect(
    source: Any, choice: Choice, format: str | None = None, is_word_list: bool = False
) -> tuple[list[list[str]], list[int]]:
    sentences, numbers = [], []
    for part in parts_of(source, choice):
        for number, words in _read(part, format, is_word_list):
            if words:
                sentences.append(words)
                numbers.append(number)
    if not sentences:
        raise InputError(f"{corpus_name(source)} is empty: it holds no sentences.")
    return sentences, numbers


def read_words(source: Any, encoding: str | None = None) -> set[str]:
    """The distinct words of a word list, with or without counts and tags, or of any corpus."""
    if isinstance(source, set | frozenset):
        return set(source)
    sentences, _ = _collect(source, Choice(encoding), is_word_list=True)
    if sum(map(_is_entry, sentences)) >= 0.9 * len(sentences):
        sentences = [fields[:1] if _is_entry(fields) else fields for fields in sentences]
    return set(itertools.chain.from_iterable(sentences))


def _is_entry(fields: list[str]) -> bool:
    return (
        len(fields) == 1 or len(fields) <= 4 and bool(_COUNT_AND_TAG.fullmatch(" ".join(["", *fields[1:]])))
    )


def require_segmented(sentences: Sequence[Sequence[str]], name: str) -> None:
    """Refuse raw text, and text cut into single characters, which a model would learn without complaint."""
    sample = sentences[:: max(1, len(sentences) // 2000)]
    sized = [(len(HAN.findall(word)), word, len(words)) for words in sample for word in words]
    total = sum(size for size, _, _ in sized)
    # A few long names can fill a tiny corpus, but not a larger one.
    too_long = 8 if total >= 200 else 16
    unsegmented = [
        (size, word)
        for size, word, neighbours in sized
        if size >= too_long or size >= 5 and neighbours == 1 or size >= 2 and _CLAUSE_END.search(word)
    ]
    advice = "Put spaces between the words, or use one of the tagged formats."
    if sum(size for size, _ in unsegmented) > total / 2:
        example = max(unsegmented)[1][:20]
        raise InputError(f"{name} is not segmented: {example!r} stands as one word. {advice}")
    if len(sentences) >= 20 and all(len(words) == 1 for words in sentences):
        raise InputError(f"{name} is not segmented: no line has more than one word. {advice}")
    if total >= 200 and all(len(word) == 1 for words in sentences for word in words if not word.isascii()):
        raise InputError(f"{name} is not segmented into words: every character stands alone. {advice}")


def _read(part: Part, format: str | None, is_word_list: bool) -> Numbered:
    if isinstance(part, Records):
        return words_of_records(part)
    if isinstance(part, Docs):
        return ((number, words) for number, doc in part.numbered for words in doc_sentences(doc))
    sentences = corpus_formats.parse(part.lines, part.name, format, part.column)
    return sentences if is_word_list else _with_text(sentences, part.name)


def _with_text(sentences: Numbered, name: str) -> Numbered:
    """Refuse a file of ids or numbers alone, on which any segmenter would score full marks."""
    held = []
    for number, words in sentences:
        if words:
            held.append((number, words))
        may_be_a_header = len(held) == len(words) == 1
        if not may_be_a_header and any(
            char.isalpha() and not char.isascii() for word in words for char in word
        ):
            break
    else:
        words = [word for _, sentence in held for word in sentence]
        with_digits = sum(any(map(str.isdigit, word)) for word in words)
        is_ascii_column = len(words) == len(held) > 1 and words[0].isascii()
        if words and words[-1].isascii() and (is_ascii_column or with_digits >= len(words) / 2):
            raise InputError(
                f"{name} holds no Chinese text, only ids, numbers or the like, such as {words[-1]!r:.40}. "
                "If it is a table, its column of text is missing, or --column must name it."
            )
    yield from held
    yield from sentences
