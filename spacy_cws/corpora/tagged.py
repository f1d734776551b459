"""Corpora of words with their parts of speech, from files, folders, Python objects and the Hub."""

import re
import warnings
from typing import Any, NamedTuple

from spacy_cws.corpora.records import Records, join_characters, sentence_text, with_spaces_of
from spacy_cws.corpora.sources import Choice, Docs, Part, corpus_name, parts_of
from spacy_cws.corpora.tagged_files import from_any_records, from_lines
from spacy_cws.corpora.tagged_records import KINDS, UNIVERSAL_TAGS, Candidate, Found, Sentence, from_docs
from spacy_cws.errors import CWSWarning, InputError, InputTypeError

_POSITION_AND_TAG = re.compile(r"[BMIES](?:[-_](\S+))?")


class TaggedWord(NamedTuple):
    word: str
    tag: str  # "" for a word that a treebank leaves unannotated
    universal: str = ""  # "" unless the corpus has both kinds of tag


class TaggedSentence(NamedTuple):
    words: list[TaggedWord]
    text: str  # as a segmenter should see it
    line: int


def read_tagged_corpus(
    source: Any,
    *,
    tags: str | None = None,
    encoding: str | None = None,
    split: str | None = None,
    column: str | None = None,
    usual_split: str = "train",
) -> list[list[TaggedWord]]:
    """The sentences of a corpus, none of them empty, and without any word that is only whitespace.

    `tags` is "xpos", "upos" or the name of a column. By default the fine tags are read if there are any.
    """
    choice = Choice(encoding, split, column, usual_split)
    return [sentence.words for sentence in read_tagged_sentences(source, tags, choice)]


def read_tagged_sentences(source: Any, tags: str | None, choice: Choice) -> list[TaggedSentence]:
    if tags is not None and not isinstance(tags, str):
        raise InputTypeError(f'tags must be "xpos", "upos" or the name of a column, not {tags!r:.40}.')
    tags = tags.lower() if tags and tags.lower() in KINDS else tags
    parts = parts_of(source, choice._replace(sentence_shape="a list of (word, tag)"))
    found = [tidy for part in parts if (tidy := _tidied(_read(part, tags))).sentences]
    if not found:
        raise InputError(f"{corpus_name(source)} is empty: it holds no sentences.")
    # One kind for all the files, or a model would learn a mixture of two tag sets.
    is_universal = tags == "upos" or tags is None and not all(_has_fine_tags(part) for part in found)
    return [sentence for part in found for sentence in _with_tags(part, is_universal, tags)]


def _read(part: Part, tags: str | None) -> Found:
    if isinstance(part, Docs):
        return from_docs(part)
    return from_any_records(part, tags) if isinstance(part, Records) else from_lines(part, tags)


def _tidied(found: Found) -> Found:
    """Without whitespace, and with words where the corpus tags characters, as in 音 B-NN, 乐 E-NN."""
    sentences = [
        Sentence(kept, text)
        for words, text in found.sentences
        if (kept := [word._replace(word=core) for word in words if (core := word.word.strip())])
    ]
    found = found._replace(sentences=sentences)
    words = _words(found)
    if len(words) > 2 and all(word.word.isdigit() for word in words[1:]):
        raise InputError(f"{found.name} holds only numbers where the words should be. Is a column missing?")
    if not all(len(word.word) == 1 and _POSITION_AND_TAG.fullmatch(word.fine) for word in words):
        return found
    if not any(word.fine[0] == "B" for word in words):
        return found
    return found._replace(sentences=[Sentence(_joined(chars, found), text) for chars, text in sentences])


def _joined(characters: list[Candidate], found: Found) -> list[Candidate]:
    words, start = [], 0
    for word in join_characters((found.place(char), char.word, char.fine) for char in characters):
        words.append(characters[start]._replace(word=word, fine=characters[start].fine[2:]))
        start += len(word)
    return words


def _words(found: Found) -> list[Candidate]:
    return [word for sentence in found.sentences for word in sentence.words]


def _has_fine_tags(found: Found) -> bool:
    words = _words(found)
    fine = sum(bool(word.fine) for word in words)
    return 2 * fine >= len(words) or not any(word.universal for word in words)


def _universal(word: Candidate) -> str:
    """A corpus with one kind of tag does not say which it is."""
    return word.universal or (word.fine if word.fine in UNIVERSAL_TAGS else "")


def _with_tags(found: Found, is_universal: bool, tags: str | None) -> list[TaggedSentence]:
    def tagged(word: Candidate) -> TaggedWord:
        has_both = word.fine and word.universal in UNIVERSAL_TAGS
        return TaggedWord(
            word.word, _universal(word) if is_universal else word.fine, word.universal if has_both else ""
        )

    words = _words(found)
    if untagged := [word for word in words if not (_universal(word) if is_universal else word.fine)]:
        _report(untagged, len(words), found, is_universal, tags)
    return [
        TaggedSentence(
            list(map(tagged, words)),
            sentence_text(with_spaces_of([word.word for word in words], text)),
            words[0].number,
        )
        for words, text in found.sentences
    ]


def _report(
    untagged: list[Candidate], total: int, found: Found, is_universal: bool, tags: str | None
) -> None:
    first = untagged[0]
    kind = "universal tag" if is_universal else "fine tag (xpos)" if first.universal else "tag"
    message = f"{found.place(first)}: {first.word!r:.40} has no {kind}"
    if 2 * len(untagged) > total:
        advice = ""
        if is_universal and first.fine:
            advice = (
                " Choose --tags xpos." if tags else " Another file has only those, and they cannot be mixed."
            )
        elif first.universal:
            advice = " Choose --tags upos."
        raise InputError(f"{message}, like {len(untagged):,} of the {total:,} words there.{advice}")
    if not found.has_blanks:
        raise InputError(message + ".")
    warnings.warn(
        f"{message}. Such words ({len(untagged):,} in all) are not learned or scored",
        CWSWarning,
        stacklevel=2,
    )
