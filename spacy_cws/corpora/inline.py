"""Corpora in which each word has its tag after it: word/TAG, word_TAG or word|TAG."""

import re
from collections.abc import Iterable

from spacy_cws.corpora.clues import TAG_MARKS, are_few, are_usual_tags, mostly, with_head
from spacy_cws.corpora.plain import PARAGRAPH_ID
from spacy_cws.corpora.sentence import ENTITY_TAG, Sentence
from spacy_cws.errors import InputError

_SAMPLE_TOKENS = 5000
_LATIN_TAG = r"[A-Za-z][A-Za-z0-9$!-]*"
_PRONUNCIATION = re.compile(r"(?<=.)\{[a-z]+[0-5]?\}$")  # People's Daily
_WORD_AND_TAG = re.compile(r"(.+)\|([A-Za-z$]+)")  # before an entity tag: 李明|NR|B-PER


def _first_tokens(sentences: Iterable[Sentence]) -> list[str]:
    head = [sentence.tokens for sentence in with_head(sentences)[0]]
    uncommented = [tokens for tokens in head if tokens[0] != "#"]
    return [token for tokens in uncommented or head for token in tokens[:200]][:_SAMPLE_TOKENS]


def find_mark(sentences: Iterable[Sentence], expects_tags: bool) -> str | None:
    """The mark between the words and their tags. Unless tags are expected, they must be plain to see."""
    tokens = _first_tokens(sentences)
    joined = "".join(tokens)
    counts = {mark: sum(mark in token[1:-1] for token in tokens) for mark in TAG_MARKS if mark in joined}
    mark = max(counts, key=counts.__getitem__, default="/")
    if expects_tags:
        return mark
    return mark if 2 * counts.get(mark, 0) > len(tokens) and _shows_tags(tokens, mark) else None


def _shows_tags(tokens: list[str], mark: str) -> bool:
    if _have_entity_tags(tokens, mark):
        return True
    words, _, tags = zip(*(token.rpartition(mark) for token in tokens), strict=True)
    if all(map(str.isascii, words)):  # TCP/IP and km/h look tagged too
        return False
    if mostly(tokens, re.compile(rf"(?!\w+://)[^{mark}]+[{mark}]{_LATIN_TAG}\]?\w*").fullmatch):
        return True
    have_one_mark = mostly(tokens, lambda token: token[1:-1].count(mark) == 1, 0.9)
    return have_one_mark and (are_usual_tags(tags) or are_few(tags, words))


def _have_entity_tags(tokens: list[str], mark: str) -> bool:
    return mostly(tokens, re.compile(rf".+[{mark}](?:{ENTITY_TAG.pattern})").fullmatch)


def split_tags(sentences: list[Sentence], mark: str) -> list[Sentence]:
    tokens = _first_tokens(sentences)
    has_entity_tags = _have_entity_tags(tokens, mark)
    if has_entity_tags:
        tag = rf"{ENTITY_TAG.pattern}|[BMIES]"
    elif mostly(tokens, re.compile(rf".+[{mark}][0-9]+").fullmatch):
        tag = rf"[^{mark}]+|[{mark}]"
    else:  # 1/2 is a word that lacks its tag, but the mark itself may be a tag, as in ·//
        tag = rf"(?![0-9]+$)[^{mark}]+|[{mark}]"
    simple = re.compile(rf"(.+)[{mark}]({tag})")
    closing = re.compile(rf"(.+?)[{mark}]({_LATIN_TAG})(?:\]/?[A-Za-z]*)+")  # [中央/n 电台/n]nt
    split = [
        _split(sentence, mark, simple, closing)
        for sentence in sentences
        if sentence.tokens and not _is_comment(sentence.tokens, simple)
    ]
    return list(map(_with_entity_tags, split)) if has_entity_tags else split


def _is_comment(tokens: list[str], tagged: re.Pattern[str]) -> bool:
    return tokens[0].startswith("#") and not any(map(tagged.fullmatch, tokens))


def _split(sentence: Sentence, mark: str, simple: re.Pattern[str], closing: re.Pattern[str]) -> Sentence:
    tokens = sentence.tokens[1:] if PARAGRAPH_ID.fullmatch(sentence.tokens[0]) else sentence.tokens
    words, tags, open_compounds, untagged = [], [], 0, None
    # From the right, since "[" opens a compound only if a later word closes one.
    for token in filter(None, reversed(tokens)):
        if "]" in token and (match := closing.fullmatch(token)):
            open_compounds += token.count("]", match.end(2))
        elif not (match := simple.fullmatch(token)):
            untagged = token
            continue
        word = match[1]
        while open_compounds and word.startswith("[") and len(word) > 1:
            word, open_compounds = word[1:], open_compounds - 1
        words.append(_PRONUNCIATION.sub("", word) if "{" in word else word)
        tags.append(match[2])
    if untagged:
        raise InputError(f"{sentence.place()}: {untagged!r:.40} has no tag, in a word{mark}TAG file.")
    return Sentence(sentence.origin, sentence.number, words[::-1], tags=tags[::-1])


def _with_entity_tags(sentence: Sentence) -> Sentence:
    matches = list(map(_WORD_AND_TAG.fullmatch, sentence.tokens))
    return sentence._replace(
        tokens=[match[1] if match else token for match, token in zip(matches, sentence.tokens, strict=True)],
        tags=[match[2] if match else tag for match, tag in zip(matches, sentence.tags, strict=True)],
        entity_tags=sentence.tags,
    )
