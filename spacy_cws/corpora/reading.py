"""Reading a corpus as words, as tags or as entities. docs/files.md describes the sources and the formats.

Each function takes the fields of `Choice` as keywords: encoding, split, column and so on.
"""

import contextlib
import gc
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from spacy_cws.corpora.entity_view import entities_of, warn_of_look_alike_labels
from spacy_cws.corpora.formats import parse
from spacy_cws.corpora.parts import TAG_KINDS, Choice, Lines, Part, RecordOptions
from spacy_cws.corpora.sentence import Annotated, Sentence, TaggedSentence, TaggedWord, trimmed
from spacy_cws.corpora.sentence import sentence_text as sentence_text
from spacy_cws.corpora.sources import corpus_name, parts_of
from spacy_cws.corpora.tag_view import tagged_of
from spacy_cws.corpora.word_view import require_segmented as require_segmented
from spacy_cws.corpora.word_view import require_text, with_words, words_of
from spacy_cws.errors import InputError, InputTypeError

_COUNT_AND_TAG = re.compile(r"(?: [0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?){0,2}(?: [A-Za-z]{1,5})?")


def _parsed(source: Any, choice: Choice) -> Iterator[tuple[Part, Iterable[Sentence]]]:
    return ((part, parse(part, choice)) for part in parts_of(source, choice))


@contextlib.contextmanager
def _gc_paused() -> Iterator[None]:
    """A file of text becomes many small lists and no cycles, which the collector would search in vain."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def read_corpus(source: Any, **options: Any) -> list[list[str]]:
    """The sentences of a corpus, each a non-empty list of non-empty words."""
    return read_numbered(source, **options)[0]


def read_numbered(source: Any, **options: Any) -> tuple[list[list[str]], list[int]]:
    """The sentences, and for each the line (or row) of its own file on which it starts."""
    choice = Choice(**options)
    sentences: list[list[str]] = []
    numbers = []
    for part, parsed in _parsed(source, choice):
        start = len(sentences)
        with _gc_paused() if isinstance(part, Lines) else contextlib.nullcontext():
            for sentence in with_words(parsed):
                if words := words_of(sentence):
                    sentences.append(words)
                    numbers.append(sentence.number)
        if isinstance(part, Lines) and not choice.is_word_list:
            require_text(sentences[start:], part.name)
    if not sentences:
        raise InputError(f"{corpus_name(source)} is empty: it holds no sentences.")
    return sentences, numbers


def read_words(source: Any, encoding: str | None = None) -> set[str]:
    """The distinct words of a word list, with or without counts and tags, or of any corpus."""
    if isinstance(source, set | frozenset):
        return set(source)
    sentences = read_corpus(source, encoding=encoding, is_word_list=True)
    if sum(map(_is_entry, sentences)) >= 0.9 * len(sentences):
        sentences = [fields[:1] if _is_entry(fields) else fields for fields in sentences]
    return set(itertools.chain.from_iterable(sentences))


def _is_entry(fields: list[str]) -> bool:
    return len(fields) <= 4 and bool(_COUNT_AND_TAG.fullmatch(" ".join(["", *fields[1:]])))


def read_tagged_corpus(source: Any, **options: Any) -> list[list[TaggedWord]]:
    """The sentences of a corpus, none of them empty, and without any word that is only whitespace."""
    return [sentence.words for sentence in read_tagged_sentences(source, **options)]


def read_tagged_sentences(source: Any, tags: str | None = None, **options: Any) -> list[TaggedSentence]:
    """`tags` is "xpos", "upos" or the name of a column. By default, the fine tags if there are any."""
    if tags is not None and not isinstance(tags, str):
        raise InputTypeError(f'tags must be "xpos", "upos" or the name of a column, not {tags!r:.40}.')
    tags = tags.lower() if tags and tags.lower() in TAG_KINDS else tags
    parts = _parsed(source, Choice(view="tags", tags=tags, **options))
    if sentences := tagged_of([list(with_words(parsed)) for _, parsed in parts], tags):
        return sentences
    raise InputError(f"{corpus_name(source)} is empty: it holds no sentences.")


def read_entity_corpus(source: Any, **options: Any) -> list[Annotated]:
    """The texts that are not blank. Their entities are sorted, distinct and trimmed, but may overlap."""
    texts = [
        Annotated(text, sorted({core for entity in entities if (core := trimmed(entity, text))}), place)
        for text, entities, place in read_entity_file(source, **options)
        if text.strip()
    ]
    if not texts:
        raise InputError(f"{corpus_name(source)} is empty: it holds no texts.")
    warn_of_look_alike_labels(texts)
    return texts


def read_entity_file(
    source: Any, encoding: str | None = None, record_options: RecordOptions | None = None, **options: Any
) -> list[Annotated]:
    """Every text, with its entities just as they are written."""
    choice = Choice(encoding, view="entities", record_options=record_options or RecordOptions(), **options)
    return [text for part, parsed in _parsed(source, choice) for text in entities_of(list(parsed), part.name)]
